// The shortest decimal digits that read back as a float.
#pragma once

#include <truemul/floating/real.hpp>
#include <truemul/text/messages.hpp>

namespace truemul::detail::inline TRUEMUL_TARGET {

/// By trying every length, for constant expressions. The float is finite and not zero.
template <floating F>
constexpr exact<1> search_shortest(F value) noexcept {
  const real x(to_factor(value));
  // 1233 / 4096 is log10(2): this scale leaves no digit at all.
  for (int scale = -((bit_length(x.magnitude) + x.exponent) * 1233 >> 12) - 2;; ++scale) {
    // Just above a power of two the gaps differ, so the further neighbour may be the one.
    for (const rounding_mode mode :
         {rounding_mode::tie_to_even, rounding_mode::ceiling, rounding_mode::floor}) {
      const exact<1> digits{resize<1>(round_at(x, scale, mode).magnitude), scale, x.negative};
      const F read_back = round_to_float<F>(real(digits), rounding_mode::tie_to_even).value;
      if (bits_of(read_back) == bits_of(value)) return digits;
    }
  }
}

/// Under flush-to-zero, `std::to_chars` may take such a value for zero.
template <floating F>
constexpr bool is_subnormal(F value) noexcept {
  return bits_of(value) % float_layout<F>::sign - 1 < float_layout<F>::unit - 1;
}

/// The float is finite and not zero.
template <floating F>
constexpr exact<1> shortest_digits(F value) noexcept {
  if (std::is_constant_evaluated() || is_subnormal(value)) return search_shortest(value);
  char text[usual_text_size];
  const char* const end =
      std::to_chars(text, text + usual_text_size, value, std::chars_format::scientific).ptr;
  cursor in{{text, static_cast<std::size_t>(end - text)}};
  numeral number;
  read_numeral(in, number, nullptr);
  return {resize<1>(number.value), static_cast<int>(number.scale), number.negative};
}

template <floating F>
constexpr factor to_factor(printed_float<F> printed) noexcept {
  const factor x = to_factor(printed.value);
  if (x.kind != binary_kind::finite || is_zero(x.digits.magnitude)) return x;
  // 100.0 is 100 with no places, and not 1 with fewer than none: a `decimal` product would show it.
  exact<4> digits = resize<4>(shortest_digits(printed.value));
  const int zeros = smaller(larger(-digits.scale, 0), table_digits - digit_count(digits.magnitude));
  append_zeros(digits.magnitude, zeros);
  digits.scale += zeros;
  return {digits};
}

/// Any operand. A type that is more than a factor specialises this.
template <class T>
struct real_form {
  static constexpr real of(const T& operand, rounding_mode /*mode*/ = {}) noexcept {
    if constexpr (std::same_as<T, factor>) {
      return real(operand);
    } else if constexpr (exact_number<T>) {
      return real(to_exact(operand));
    } else {
      return real(to_factor(operand));
    }
  }
};

template <class A, class B>
constexpr real real_product(const A& a, const B& b) noexcept {
  real product = real_form<A>::of(a);
  product.multiply(real_form<B>::of(b));
  return product;
}

/// A message shows a float's shortest digits.
template <floating F>
struct message_form<F> {
  static std::string of(F value) {
    char text[usual_text_size];
    if (!is_subnormal(value)) return {text, std::to_chars(text, text + usual_text_size, value).ptr};
    const exact<1> x = search_shortest(value);
    const int places = digit_count(x.magnitude) - 1;
    char* const end = write_number(text, exact<1>{x.magnitude, places, x.negative});
    return join({{text, end}, "e-", std::to_string(x.scale - places)});
  }
};

}  // namespace truemul::detail::inline TRUEMUL_TARGET
