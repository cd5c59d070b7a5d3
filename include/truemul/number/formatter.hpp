// The formatters that {fmt} and std::format share.
#pragma once

#include <memory>

#include <truemul/dotnet/nullable.hpp>
#include <truemul/ground/plainest.hpp>
#include <truemul/text/layout.hpp>

namespace truemul::detail {

struct formatter_state {
  layout_spec spec;
  int width_argument = -1;
  int places_argument = -1;
};

}  // namespace truemul::detail

namespace truemul::detail::inline TRUEMUL_TARGET {

/// Reads and follows [[fill]align][sign][0][width][.precision][f]. `Library` supplies `error` and
/// `visit`, which is all that {fmt} and std::format spell differently.
template <class Library>
class formatting {
 public:
  template <class Context>
  static constexpr auto parse(formatter_state& state, Context& context) {
    layout_spec& spec = state.spec;
    cursor in{{context.begin(), context.end()}};
    const bool aligned = read_alignment(in, spec);
    if (in.peek() == '+' || in.peek() == '-' || in.peek() == ' ') spec.sign = in.text[in.at++];
    if (in.take(U'0') && !aligned) spec = {"0", '=', spec.sign};
    read_count(in, context, spec.width, state.width_argument);
    if (in.take(U'.') && !read_count(in, context, spec.places, state.places_argument)) {
      fail("truemul: the precision has no digits");
    }
    if (!in.take(U'f')) in.take(U'F');
    if (!in.done() && in.peek() != '}') {
      fail("truemul: expected [[fill]align][sign][0][width][.precision][f]");
    }
    return context.begin() + static_cast<std::ptrdiff_t>(in.at);
  }

  template <class T, class Context>
  static auto format(const formatter_state& state, const T& value, Context& context) {
    layout_spec spec = state.spec;
    if (state.width_argument >= 0) spec.width = count_from(context, state.width_argument);
    if (state.places_argument >= 0) spec.places = count_from(context, state.places_argument);
    auto out = context.out();
    for (const char c : lay_out(value, spec)) *out++ = c;
    return out;
  }

 private:
  [[noreturn]] static void fail(const char* why) { throw_or_abort<typename Library::error>(why); }

  static constexpr int checked_count(word count) {
    if (count > 1'000'000) fail("truemul: a width or precision is from 0 to 1000000");
    return static_cast<int>(count);
  }

  static constexpr bool read_alignment(cursor& in, layout_spec& spec) {
    if (in.done() || in.peek() == '}') return false;
    const auto lead_ones = std::countl_one(static_cast<unsigned char>(in.peek()));
    for (const std::size_t fill_size : {static_cast<std::size_t>(larger(lead_ones, 1)), in.at}) {
      const char align = fill_size < in.text.size() ? in.text[fill_size] : '\0';
      if (align != '<' && align != '>' && align != '^') continue;
      if (fill_size != 0) spec.fill = in.text.substr(0, fill_size);
      spec.align = align;
      in.at = fill_size + 1;
      return true;
    }
    return false;
  }

  /// Reads a count, or the argument that will supply it: {} or {1}.
  template <class Context>
  static constexpr bool read_count(cursor& in, Context& context, int& count, int& argument) {
    const bool nested = in.take(U'{');
    word number = 0;
    const bool written = in.take_count(number);
    if (!nested) {
      if (written) count = checked_count(number);
      return written;
    }
    if (!in.take(U'}')) fail("truemul: expected {} or {index} for a width or precision");
    argument = written ? checked_count(number) : static_cast<int>(context.next_arg_id());
    if (written) context.check_arg_id(static_cast<decltype(context.next_arg_id())>(argument));
    return true;
  }

  template <class Context>
  static int count_from(Context& context, int argument) {
    const auto to_count = []<class Value>(Value value) {
      if constexpr (word_integer<Value>) return checked_count(to_word(value));
      fail("truemul: a width or precision must be an integer");
      return 0;
    };
    return Library::visit(to_count, context, argument);
  }
};

/// The integers that the libraries print as numbers.
template <class T>
using printed_as = std::conditional_t<integer<T> && sizeof(T) < sizeof(int), int, T>;

/// `Base` is the library's formatter of the value.
template <number_type Number, class Base>
struct number_formatter : Base {
  template <class Context>
  auto format(Number x, Context& context) const {
    return Base::format(printed_as<typename Number::value_type>{x.value()}, context);
  }
};

/// A null prints as nothing, as in C#.
template <class T, class Base>
struct nullable_formatter : Base {
  template <class Context>
  auto format(const dotnet::nullable<T>& x, Context& context) const {
    return x.has_value() ? Base::format(*x, context) : context.out();
  }
};

/// The formatter of one of our own types.
template <displayable T, class Library>
class basic_formatter {
 public:
  // Clearing the state here would put vector code in the library's own function, so `parse` writes
  // it. For the same reason each specialisation has a constructor, and this one is no constant.
  constexpr basic_formatter() noexcept : is_parsed_(pinned(word{0}) != 0), none_{} {}

  template <class Context>
  constexpr auto parse(Context& context) {
    is_parsed_ = true;
    if (!std::is_constant_evaluated()) return call_plainest<&start<Context>>(&state_, context);
    return start(&state_, context);
  }

  template <class Context>
  auto format(const T& value, Context& context) const {
    return call_plainest<&finish<Context>>(is_parsed_ ? &state_ : nullptr, value, context);
  }

 private:
  template <class Context>
  TRUEMUL_NOINLINE static constexpr auto start(formatter_state* state, Context& context) {
    return formatting<Library>::parse(*std::construct_at(state), context);
  }

  template <class Context>
  TRUEMUL_NOINLINE static auto finish(const formatter_state* state, const T& value,
                                      Context& context) {
    return formatting<Library>::format(state != nullptr ? *state : formatter_state{}, value,
                                       context);
  }

  bool is_parsed_;
  union {
    char none_;
    formatter_state state_;
  };
};

}  // namespace truemul::detail::inline TRUEMUL_TARGET
