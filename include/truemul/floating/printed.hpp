// The shortest decimal digits that read back as a float.
#pragma once

#include <truemul/floating/real.hpp>
#include <truemul/text.hpp>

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

template <floating F>
constexpr factor to_factor(printed_float<F> printed) noexcept {
  const factor x = to_factor(printed.value);
  if (x.kind != binary_kind::finite || is_zero(x.digits.magnitude)) return x;
  // Under flush-to-zero, `std::to_chars` may take a subnormal value for zero.
  if (std::is_constant_evaluated() || (bits_of(printed.value) & float_layout<F>::infinity) == 0) {
    return to_factor(search_shortest(printed.value));
  }
  char text[usual_text_size];
  const char* const end =
      std::to_chars(text, text + usual_text_size, printed.value, std::chars_format::scientific).ptr;
  cursor in{{text, static_cast<std::size_t>(end - text)}};
  numeral number;
  read_numeral(in, number, nullptr);
  return to_factor(exact<2>{number.value, static_cast<int>(number.scale), number.negative});
}

}  // namespace truemul::detail::inline TRUEMUL_TARGET
