// The start of a specification of {fmt} or std::format:
// [[fill]align][sign][#][0][width][.precision].
#pragma once

#include <truemul/detail/core/text/layout.hpp>

namespace TRUEMUL_DETAIL {

template <class Library>
class format_spec {
 public:
  std::string_view flags;  // all that stands before the width
  bool is_alternate = false;

  [[noreturn]] static void fail(const char* why) {
#if TRUEMUL_EXCEPTIONS
    throw typename Library::error(join({"truemul: ", why}));
#else
    raise_bad_argument({why});
#endif
  }

  /// Returns the place where it stopped.
  template <class Context>
  constexpr cursor read(Context& context) {
    cursor in{{context.begin(), context.end()}};
    const bool aligned = read_alignment(in);
    if (in.peek() == '+' || in.peek() == '-' || in.peek() == ' ') layout_.sign = in.text[in.at++];
    is_alternate = in.take(U'#');
    if (in.take(U'0') && !aligned) layout_ = {"0", '=', layout_.sign};
    flags = in.text.substr(0, in.at);
    read_count(in, context, layout_.width, width_);
    if (in.take(U'.') && !read_count(in, context, layout_.places, places_)) {
      fail("the precision has no digits");
    }
    return in;
  }

  /// Whether no count comes from an argument.
  [[nodiscard]] constexpr bool is_literal() const noexcept {
    return !width_.is_given() && !places_.is_given();
  }

  template <class Context>
  layout_spec resolved(Context& context) const {
    layout_spec layout = layout_;
    if (width_.is_given()) layout.width = count_from(context, width_);
    if (places_.is_given()) layout.places = count_from(context, places_);
    return layout;
  }

 private:
  struct argument {
    int index = -1;
    std::string_view name;

    [[nodiscard]] constexpr bool is_given() const noexcept { return index >= 0 || !name.empty(); }
  };

  static constexpr int checked_count(word count) {
    if (count > 1'000'000) fail("a width or precision is from 0 to 1000000");
    return static_cast<int>(count);
  }

  constexpr bool read_alignment(cursor& in) {
    if (in.done() || in.peek() == '}') return false;
    const auto lead_ones = std::countl_one(static_cast<unsigned char>(in.peek()));
    for (const std::size_t fill_size : {static_cast<std::size_t>(larger(lead_ones, 1)), in.at}) {
      const char align = fill_size < in.text.size() ? in.text[fill_size] : '\0';
      if (align != '<' && align != '>' && align != '^') continue;
      if (fill_size != 0) layout_.fill = in.text.substr(0, fill_size);
      layout_.align = align;
      in.at = fill_size + 1;
      return true;
    }
    return false;
  }

  /// Reads a count, or the argument that will supply it: {}, {1}, or in {fmt} a {name}.
  template <class Context>
  static constexpr bool read_count(cursor& in, Context& context, int& count, argument& source) {
    const bool nested = in.take(U'{');
    word number = 0;
    const bool written = in.take_count(number);
    if (!nested) {
      if (written) count = checked_count(number);
      return written;
    }
    if (Library::has_names && !written) {
      source.name = in.text.substr(in.at, in.text.find('}', in.at) - in.at);
      in.at += source.name.size();
    }
    if (!in.take(U'}')) fail("expected {} or {index} for a width or precision");
    if (written) {
      source.index = checked_count(number);
      context.check_arg_id(static_cast<decltype(context.next_arg_id())>(source.index));
    } else if (source.name.empty()) {
      source.index = static_cast<int>(context.next_arg_id());
    }
    return true;
  }

  template <class Context>
  static int count_from(Context& context, const argument& source) {
    const auto to_count = []<class Value>(Value value) {
      if constexpr (word_integer<Value>) return checked_count(to_word(value));
      fail("a width or precision must be an integer argument");
      return 0;
    };
    if constexpr (Library::has_names) {
      if (!source.name.empty()) {
        return visit_argument(to_count, context.arg({source.name.data(), source.name.size()}));
      }
    }
    return visit_argument(to_count,
                          context.arg(static_cast<typename Library::index>(source.index)));
  }

  template <class Visitor, class Argument>
  static int visit_argument(Visitor visitor, Argument given) {
    if constexpr (requires { given.visit(visitor); }) {
      return given.visit(visitor);
    } else {
      return visit_format_arg(visitor, given);
    }
  }

  layout_spec layout_;
  argument width_;
  argument places_;
};

template <class Context>
auto copy_out(std::string_view text, Context& context) {
  auto out = context.out();
  for (const char c : text) *out++ = c;
  return out;
}

}  // namespace TRUEMUL_DETAIL
