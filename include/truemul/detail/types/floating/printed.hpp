// The shortest decimal digits that read back as a float.
#pragma once

#include <truemul/detail/core/text/stream_hints.hpp>
#include <truemul/detail/types/floating/fit.hpp>

namespace TRUEMUL_DETAIL {

/// Under flush-to-zero, `std::to_chars` may take such a value for zero.
template <floating F>
constexpr bool is_subnormal(F value) noexcept {
  return bits_of(value) % float_layout<F>::sign - 1 < float_layout<F>::unit - 1;
}

/// Finds the shortest digits by trying each length, with no help from the C++ runtime. The float is
/// finite and not zero.
template <floating F>
constexpr exact<1> search_shortest(F value) noexcept {
  const real x(to_factor(value));
  // The first scale leaves no digit at all. No two texts of up to `digits10`
  // digits read as one normal float, so a shorter one shows at that length, padded with zeros.
  const int no_digit = -digits_below_power_of_two(bit_length(x.magnitude) + x.exponent) - 2;
  for (int scale = no_digit + (is_subnormal(value) ? 0 : std::numeric_limits<F>::digits10);;
       ++scale) {
    // Just above a power of two the gaps differ, so the further neighbour may be the one.
    for (const rounding_mode mode :
         {rounding_mode::tie_to_even, rounding_mode::ceiling, rounding_mode::floor}) {
      exact<1> digits{resize<1>(round_at(x, scale, mode).magnitude), scale, x.negative};
      const F read_back = fit_result<F>(real(digits), rounding_mode::tie_to_even).value;
      if (bits_of(read_back) != bits_of(value)) continue;
      for (; digits.magnitude[0] % 10 == 0; --digits.scale) digits.magnitude[0] /= 10;
      return digits;
    }
  }
}

/// The float is finite and not zero. A build without exceptions may have no C++ runtime, where
/// `std::to_chars` for floats lives.
template <floating F>
constexpr exact<1> shortest_digits(F value) noexcept {
  if constexpr (TRUEMUL_EXCEPTIONS != 0) {
    if (!std::is_constant_evaluated() && !is_subnormal(value)) {
      char text[usual_text_size];
      const char* const end =
          std::to_chars(text, text + usual_text_size, value, std::chars_format::scientific).ptr;
      cursor in{{text, static_cast<std::size_t>(end - text)}};
      numeral number;
      read_strict_numeral(in, number);
      return {resize<1>(number.value), static_cast<int>(number.scale), number.negative};
    }
  }
  return search_shortest(value);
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

/// Turns any operand into a `real`. A sum, which is too long for a `factor`, specialises this.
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

/// A message shows a float's shortest digits, as `std::to_chars` does.
template <floating F>
struct message_form<F> {
  static void write(const message_sink& out, F value) {
    const factor x = to_factor(value);
    if (x.kind != binary_kind::finite || is_zero(x.digits.magnitude)) {
      const char* const name = x.kind == binary_kind::nan ? "nan" : "inf";
      return out.write({x.digits.negative ? "-" : "", x.kind == binary_kind::finite ? "0" : name});
    }
    char text[usual_text_size];
    const exact<1> digits = shortest_digits(value);
    const int places = digit_count(digits.magnitude) - 1;
    const int exponent = places - digits.scale;
    // The plain form wins unless its zeros outnumber the characters of an exponent.
    const int zeros = larger(-digits.scale - int{places > 0}, -exponent + int{places == 0});
    if (zeros <= 4) {
      const exact<2> whole{resize<2>(round_at(real(x), 0, rounding_mode::truncate).magnitude), 0,
                           digits.negative};
      return out.write(text, write_number(text, digits.scale < 0 ? whole : resize<2>(digits)));
    }
    out.write(text, write_number(text, exact<1>{digits.magnitude, places, digits.negative}));
    const int size = larger(exponent, -exponent);
    out.write({exponent < 0 ? "e-" : "e+", size < 10 ? "0" : "", shown(size)});
  }
};

template <floating F>
struct message_form<printed_float<F>> {
  static void write(const message_sink& out, printed_float<F> x) { out.write({shown(x.value)}); }
};

}  // namespace TRUEMUL_DETAIL
