// Turning a failed outcome into an exception that names the operands and the type.
#pragma once

#include <truemul/text.hpp>

namespace truemul::detail::inline TRUEMUL_TARGET {

/// A type that has no `to_string` specialises this with `of`, to appear in messages.
template <class T>
struct message_form;

template <class T>
std::string show(const T& value) {
  if constexpr (printable<T>) {
    return to_string(value);
  } else if constexpr (string_like<T>) {
    return quote(value);
  } else if constexpr (one_of<T, printed_float<float>, printed_float<double>>) {
    return show(value.value);
  } else if constexpr (integer<T>) {
    char buffer[max_text_size];
    return {buffer, write_number(buffer, to_exact(value))};
  } else {
    return message_form<T>::of(value);
  }
}

TRUEMUL_ON_DEMAND
TRUEMUL_COLD inline failure failure_about(std::initializer_list<std::string_view> subject,
                                          error_kind error, data_type type,
                                          std::size_t row = no_row) {
  const char* complaint = " overflows ";
  if (error == error_kind::inexact) complaint = " is not exact in ";
  if (error == error_kind::not_finite) complaint = ": NaN and infinity have no value in ";
  if (error == error_kind::division_by_zero) complaint = " divides by zero in ";
  return fail(info_of(error, row), {join(subject), complaint, to_string(type)});
}

template <class Result, char Operator, class A, class B>
[[noreturn]] TRUEMUL_COLD void raise_operation(A a, B b, error_kind error) {
  constexpr char between[] = {' ', Operator, ' ', '\0'};
  raise_error(failure_about({show(a), between, show(b)}, error, data_type_of<Result>));
}

template <class Result, class From>
[[noreturn]] TRUEMUL_COLD void raise_conversion(From from, error_kind error) {
  raise_error(failure_about({show(from)}, error, data_type_of<Result>));
}

/// The value of `a Operator b`, or its error raised.
template <char Operator, class T, class A, class B>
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

}  // namespace truemul::detail::inline TRUEMUL_TARGET
