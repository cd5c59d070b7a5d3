// Turning a failed outcome into an exception that names the operands and the type.
#pragma once

#include <truemul/text.hpp>

namespace TRUEMUL_DETAIL {

template <printable T>
struct message_form<T> {
  static void write(const message_sink& out, const T& value) {
    char text[max_text_size];
    out.write(text, to_chars(text, text + max_text_size, value).ptr);
  }
};

template <class T>
  requires two_word_integer<T>
struct message_form<T> {
  static void write(const message_sink& out, T value) {
    char text[usual_text_size];
    out.write(text, write_number(text, to_exact(value)));
  }
};

template <string_like T>
struct message_form<T> : message_form<std::string_view> {};

/// What is wrong with a subject, as in "13 * 10 overflows int8".
struct complaint {
  message_parts subject;
  error_kind error;
  data_type type;
};

template <>
struct message_form<complaint> {
  static void write(const message_sink& out, const complaint& about) {
    const char* verb = " overflows ";
    if (about.error == error_kind::inexact) verb = " is not exact in ";
    if (about.error == error_kind::not_finite) verb = ": NaN and infinity have no value in ";
    if (about.error == error_kind::division_by_zero) verb = " divides by zero in ";
    if (about.error == error_kind::bad_argument) verb = " is refused as a ";
    out.write(about.subject);
    out.write({verb, shown(about.type)});
  }
};

TRUEMUL_ON_DEMAND
TRUEMUL_COLD inline failure failure_about(message_parts subject, error_kind error, data_type type,
                                          std::size_t row = no_row) {
  return fail(info_of(error, row), {shown(complaint{subject, error, type})});
}

TRUEMUL_ON_DEMAND
[[noreturn]] TRUEMUL_RAISES void raise_about(message_parts subject, error_kind error,
                                             data_type type, std::size_t row = no_row) {
  raise_error(info_of(error, row), {shown(complaint{subject, error, type})});
}

template <class Result, operation Operator, class A, class B>
[[noreturn]] TRUEMUL_COLD void raise_operation(A a, B b, error_kind error) {
  constexpr char between[] = {' ', static_cast<char>(Operator), ' ', '\0'};
  raise_about({shown(a), between, shown(b)}, error, data_type_of<Result>);
}

template <class Result, class From>
[[noreturn]] TRUEMUL_COLD void raise_conversion(From from, error_kind error) {
  raise_about({shown(from)}, error, data_type_of<Result>);
}

/// The value of `a Operator b`, or its error raised.
template <operation Operator, class T, class A, class B>
TRUEMUL_INLINE constexpr T value_or_raise(const outcome<T>& computed, const A& a, const B& b) {
  if (computed.error != error_kind::none) [[unlikely]] {
    raise_operation<T, Operator>(pinned_copy(a), pinned_copy(b), computed.error);
  }
  return computed.value;
}

/// The value of a conversion, or its error raised.
template <class T, class From>
TRUEMUL_INLINE constexpr T value_or_raise(const outcome<T>& converted, const From& from) {
  if (converted.error != error_kind::none) [[unlikely]] {
    raise_conversion<T>(from, converted.error);
  }
  return converted.value;
}

}  // namespace TRUEMUL_DETAIL
