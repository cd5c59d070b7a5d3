// Width, precision and sign: what streams, {fmt} and std::format have in common.
#pragma once

#include <truemul/text.hpp>
#include <truemul/vocabulary/rounding.hpp>

namespace truemul::detail::inline TRUEMUL_TARGET {

struct layout_spec {
  std::string_view fill = " ";
  char align = '>';  // '<', '>', '^', or '=' for between the sign and the digits
  char sign = '-';   // what a value that is not negative shows: '+', ' ', or '-' for nothing
  int width = 0;
  int places = -1;  // the value's own scale if negative
};

/// A number at `places` places, rounded in its type's native way or padded with zeros.
template <printable T>
std::string text_at_places(const T& value, int places) {
  if constexpr (data_type_of<T>.is_number()) {
    if (places >= 0) {
      auto x = to_exact(value);
      if (x.scale > places) {
        x.magnitude = round_digits(x.magnitude, x.scale - places, false, x.negative,
                                   mode_for<rounding::native, T>)
                          .magnitude;
        x.scale = places;
      }
      char buffer[max_text_size];
      std::string text(buffer, write_number(buffer, x));
      if (x.scale <= 0 && places > 0) text += '.';
      return text.append(static_cast<std::size_t>(places - larger(x.scale, 0)), '0');
    }
  }
  return to_string(value);
}

template <printable T>
std::string lay_out(const T& value, const layout_spec& spec) {
  std::string text = text_at_places(value, spec.places);
  if (spec.sign != '-' && is_digit(text[0])) text.insert(text.begin(), spec.sign);
  const int room = larger(spec.width - static_cast<int>(text.size()), 0);
  const int before = spec.align == '^' ? room / 2 : room * int{spec.align != '<'};
  const std::size_t kept_in_front = spec.align == '=' && text[0] < '0' ? 1 : 0;
  std::string padded = text.substr(0, kept_in_front);
  for (int i = 0; i < before; ++i) padded += spec.fill;
  padded.append(text, kept_in_front);
  for (int i = before; i < room; ++i) padded += spec.fill;
  return padded;
}

/// A formatter for [[fill]align][sign][0][width][.precision][f]. `Library` supplies `error` and
/// `visit`, which is all that {fmt} and std::format spell differently.
template <printable T, class Library>
class basic_formatter {
 public:
  template <class Context>
  constexpr auto parse(Context& context) {
    cursor in{{context.begin(), context.end()}};
    const bool aligned = read_alignment(in);
    if (in.peek() == '+' || in.peek() == '-' || in.peek() == ' ') spec_.sign = in.text[in.at++];
    if (in.take(U'0') && !aligned) spec_ = {"0", '=', spec_.sign};
    read_count(in, context, spec_.width, width_argument_);
    if (in.take(U'.') && !read_count(in, context, spec_.places, places_argument_)) {
      fail("truemul: the precision has no digits");
    }
    if (!in.take(U'f')) in.take(U'F');
    if (!in.done() && in.peek() != '}') {
      fail("truemul: expected [[fill]align][sign][0][width][.precision][f]");
    }
    return context.begin() + static_cast<std::ptrdiff_t>(in.at);
  }

  template <class Context>
  auto format(const T& value, Context& context) const {
    layout_spec spec = spec_;
    if (width_argument_ >= 0) spec.width = count_from(context, width_argument_);
    if (places_argument_ >= 0) spec.places = count_from(context, places_argument_);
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

  constexpr bool read_alignment(cursor& in) {
    if (in.done() || in.peek() == '}') return false;
    const auto lead_ones = std::countl_one(static_cast<unsigned char>(in.peek()));
    for (const std::size_t fill_size : {static_cast<std::size_t>(larger(lead_ones, 1)), in.at}) {
      const char align = fill_size < in.text.size() ? in.text[fill_size] : '\0';
      if (align != '<' && align != '>' && align != '^') continue;
      if (fill_size != 0) spec_.fill = in.text.substr(0, fill_size);
      spec_.align = align;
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

  layout_spec spec_;
  int width_argument_ = -1;
  int places_argument_ = -1;
};

}  // namespace truemul::detail::inline TRUEMUL_TARGET
