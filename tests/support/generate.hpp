// Seeded operands of every bit length (uniform ones nearly all overflow), and loops over types.
#pragma once

#include <bit>
#include <cstdint>
#include <string>

#include <truemul/multiply.hpp>

template <class... Types>
struct type_list {};

template <class... Types, class Action>
void for_each(type_list<Types...> /*types*/, Action action) {
  (action(Types{}), ...);
}

using integer_types = type_list<std::int8_t, std::int16_t, std::int32_t, std::int64_t, std::uint8_t,
                                std::uint16_t, std::uint32_t, std::uint64_t>;
using float_types = type_list<float, double>;
using rounding_policies =
    type_list<truemul::rounding::tie_to_even, truemul::rounding::tie_away_from_zero,
              truemul::rounding::tie_toward_zero, truemul::rounding::truncate,
              truemul::rounding::ceiling, truemul::rounding::floor, truemul::rounding::exact,
              truemul::rounding::away_from_zero, truemul::rounding::tie_toward_positive,
              truemul::rounding::tie_toward_negative, truemul::rounding::tie_to_odd>;

inline const char* name_of(truemul::rounding_mode mode) {
  constexpr const char* names[] = {"native",
                                   "tie_to_even",
                                   "tie_away_from_zero",
                                   "tie_toward_zero",
                                   "truncate",
                                   "ceiling",
                                   "floor",
                                   "exact",
                                   "away_from_zero",
                                   "tie_toward_positive",
                                   "tie_toward_negative",
                                   "tie_to_odd"};
  return names[static_cast<int>(mode)];
}

template <class F>
using bits_type = std::conditional_t<sizeof(F) == 4, std::uint32_t, std::uint64_t>;

/// Equal bits, or both NaN.
template <class F>
bool same_float(F a, F b) {
  const auto is_nan = [](F x) {
    return std::bit_cast<bits_type<F>>(x) << 1 >
           std::bit_cast<bits_type<F>>(std::numeric_limits<F>::infinity()) << 1;
  };
  return std::bit_cast<bits_type<F>>(a) == std::bit_cast<bits_type<F>>(b) ||
         (is_nan(a) && is_nan(b));
}

/// SplitMix64, so that a seed means the same on every platform.
class generator {
 public:
  explicit generator(std::uint64_t seed) : state_(seed) {}

  std::uint64_t next() {
    std::uint64_t x = state_ += 0x9E3779B97F4A7C15;
    x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9;
    x = (x ^ x >> 27) * 0x94D049BB133111EB;
    return x ^ x >> 31;
  }

  int between(int least, int most) {
    return least + static_cast<int>(next() % static_cast<unsigned>(most - least + 1));
  }
  bool one_in(int count) { return between(1, count) == 1; }

  /// Up to `most` bits, often all ones or a power of two.
  std::uint64_t bits(int most) {
    const int length = between(0, most);
    if (length == 0) return 0;
    if (one_in(8)) return ~std::uint64_t{0} >> (64 - length);
    const std::uint64_t rest = one_in(8) ? 0 : next();
    return (rest | std::uint64_t{1} << 63) >> (64 - length);
  }

  /// Up to `most` digits, often with the runs of 0, 9 and 5 that make ties and carries.
  std::string digits(int most) {
    std::string text = "0";
    const int length = between(0, most);
    const int random_part = one_in(2) ? length : between(0, 3);
    const char filler = "009"[between(0, 2)];
    for (int i = 0; i < length; ++i) {
      text += i < random_part ? static_cast<char>('0' + between(0, 9)) : filler;
    }
    if (length > 0 && one_in(4)) text.back() = "515"[between(0, 2)];
    return text;
  }

  /// Any value of `T`, with its edges likely.
  template <class T>
  T any() {
    if constexpr (std::is_integral_v<T>) {
      const std::uint64_t magnitude = bits(8 * sizeof(T));
      return static_cast<T>(std::is_signed_v<T> && one_in(2) ? 0 - magnitude : magnitude);
    } else if constexpr (std::is_floating_point_v<T>) {
      return any_float<T>();
    } else if constexpr (std::same_as<T, truemul::decimal>) {
      const auto high = static_cast<std::uint32_t>(one_in(2) ? 0 : bits(32));
      const std::uint64_t low = high == 0 ? bits(64) : next();
      return T::from_protobuf({low, high, static_cast<std::uint32_t>(between(0, 57))});
    } else {
      const std::string sign = one_in(2) ? "-" : "";
      return truemul::parse<T>(sign + digits(T::precision) + "e-" + std::to_string(T::scale));
    }
  }

 private:
  /// Short fractions make ties. The exponents crowd where products underflow and overflow.
  template <class F>
  F any_float() {
    constexpr int fraction_bits = std::numeric_limits<F>::digits - 1;
    constexpr int bias = std::numeric_limits<F>::max_exponent - 1;
    constexpr int centres[] = {0, bias / 2, bias, bias, bias, bias + bias / 2, 2 * bias + 1};
    int field = centres[between(0, 6)];
    if (!one_in(4)) field += between(-fraction_bits, fraction_bits);
    if (field < 0 || field > 2 * bias + 1) field = between(0, 2 * bias + 1);
    std::uint64_t fraction = bits(fraction_bits);
    if (one_in(2)) fraction <<= fraction_bits - static_cast<int>(std::bit_width(fraction));
    if (one_in(2)) field += 2 * bias + 2;
    const auto sign_and_field = static_cast<std::uint64_t>(field);
    return std::bit_cast<F>(static_cast<bits_type<F>>(sign_and_field << fraction_bits | fraction));
  }

  std::uint64_t state_;
};
