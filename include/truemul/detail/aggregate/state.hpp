// An exact sum of products: one long integer, at the finest scale that its operands' types have.
#pragma once

#include <truemul/detail/core/rule_set.hpp>
#include <truemul/detail/types/stored.hpp>

namespace truemul::detail {

/// The sum is its words, in two's complement, times 2^exponent / 10^scale.
struct sum_format {
  data_type a;
  data_type b;
  std::size_t words = 0;
  int scale = 0;
  int exponent = 0;
  int product_bits = 0;  // that the magnitude of one product has at most
};

/// What a sum must remember beside its value.
struct sum_tally {
  // With a float operand: the signs of all products, and those products that are not finite.
  static constexpr std::uint8_t positive = 1, negative = 2, plus_infinity = 4, minus_infinity = 8,
                                nan = 16;

  std::uint64_t count = 0;
  std::uint8_t seen = 0;
  std::uint8_t places = 0;  // the most that `decimal` operands have added to a product's scale
};

template <std::size_t Words>
struct sum_state {
  sum_tally tally;
  std::uint64_t words[Words] = {};
};

}  // namespace truemul::detail

namespace TRUEMUL_DETAIL {

inline constexpr word most_summed_rows = word{1} << 63;

constexpr bool is_summable(data_type type) noexcept {
  return type.is_number() && type.id != type_id::dynamic_decimal;
}

/// A SQL decimal counts as the widest storage, whatever its own, so that sums of any widths merge.
constexpr sum_format format_of_sum(data_type a, data_type b) noexcept {
  sum_format format{a, b};
  int& bits = format.product_bits;
  for (const data_type type : {a, b}) {
    if (type.is_floating()) {
      bits += type.bytes == 4 ? 128 + 149 : 1024 + 1074;
      format.exponent -= type.bytes == 4 ? 149 : 1074;
    } else if (type.id == type_id::decimal) {
      bits += decimal_coefficient_bits + 94;  // 10^28 has 94
      format.scale += max_decimal_scale;
    } else {
      bits += type.is_integer() ? 8 * type.bytes : 256;
      format.scale += type.scale;
    }
  }
  format.words = static_cast<std::size_t>(bits + 63) / 64 + 1;  // and one for the rows and the sign
  return format;
}

inline constexpr std::size_t most_sum_words =
    format_of_sum(type_id::float64, type_id::float64).words;

using whole_sum = sum_state<most_sum_words>;

/// The `sum_tally::seen` flags that one product sets.
constexpr std::uint8_t seen_in(const sum_format& format, const factor& a,
                               const factor& b) noexcept {
  if (format.exponent == 0) return 0;
  const bool negative = a.digits.negative != b.digits.negative;
  const std::uint8_t sign = negative ? sum_tally::negative : sum_tally::positive;
  if (a.kind == binary_kind::finite && b.kind == binary_kind::finite) return sign;
  const auto spoils = [](const factor& x) {
    return x.kind == binary_kind::nan ||
           (x.kind == binary_kind::finite && is_zero(x.digits.magnitude));
  };
  if (spoils(a) || spoils(b)) return sign | sum_tally::nan;
  return sign | (negative ? sum_tally::minus_infinity : sum_tally::plus_infinity);
}

/// The places that `decimal` operands have added to a product of that scale.
constexpr std::uint8_t places_in(const sum_format& format, int scale) noexcept {
  return static_cast<std::uint8_t>(smaller(scale, format.scale) - format.a.scale - format.b.scale);
}

/// A `sum_state` of any length.
struct sum_view {
  const sum_format& format;
  sum_tally& tally;
  word* words;

  constexpr sum_view(const sum_format& given, sum_tally& counted, word* digits) noexcept
      : format(given), tally(counted), words(digits) {}
  template <std::size_t Words>
  constexpr sum_view(const sum_format& given, sum_state<Words>& state) noexcept
      : format(given), tally(state.tally), words(state.words) {}

  /// Adds +-magnitude * 2^shift. The carry seldom goes far.
  template <std::size_t N>
  TRUEMUL_INLINE constexpr void add_bits(const wide<N>& magnitude, bool negative,
                                         int shift) const noexcept {
    const wide<N + 1> x = resize<N + 1>(magnitude) << (shift % 64);
    const word sign = mask_if(negative);
    bool carry = negative;
    auto at = static_cast<std::size_t>(shift / 64);
    TRUEMUL_UNROLL
    for (std::size_t i = 0; i <= N; ++i, ++at) {
      if (at < format.words) words[at] = add_with_carry(words[at], x[i] ^ sign, carry);
    }
    for (; at < format.words && carry != negative; ++at)
      words[at] = add_with_carry(words[at], sign, carry);
  }

  /// Adds x * 2^exponent, which is a product or a sum of some.
  template <std::size_t N>
  TRUEMUL_INLINE constexpr void add(const exact<N>& x, int exponent = 0) const noexcept {
    const int shift = exponent - format.exponent;
    if (!either_is(type_id::decimal, format.a, format.b))
      return add_bits(x.magnitude, x.negative, shift);
    tally.places = larger(tally.places, places_in(format, x.scale));
    add_bits(x.magnitude * power_of_ten<3>(larger(format.scale - x.scale, 0)), x.negative, shift);
  }

  /// Adds the product of any two operands. The caller counts the row.
  template <class = void>
  TRUEMUL_NOINLINE constexpr void add(const factor& a, const factor& b) const noexcept {
    tally.seen |= seen_in(format, a, b);
    if (a.kind != binary_kind::finite || b.kind != binary_kind::finite) return;
    if (fits_words<1>(a.digits.magnitude) && fits_words<1>(b.digits.magnitude)) {
      add(resize<1>(a.digits) * resize<1>(b.digits), a.exponent + b.exponent);
    } else {
      add(a.digits * b.digits, a.exponent + b.exponent);
    }
  }

  /// Whether that many more rows can be counted.
  [[nodiscard]] constexpr bool has_room_for(word rows) const noexcept {
    return rows <= most_summed_rows - tally.count;
  }

  /// Adds a sum of the same format. Returns false, with nothing added, if there is no room for its
  /// rows.
  constexpr bool merge(const sum_tally& other, const word* other_words) const noexcept {
    if (!has_room_for(other.count)) return false;
    bool carry = false;
    for (std::size_t i = 0; i < format.words; ++i)
      words[i] = add_with_carry(words[i], other_words[i], carry);
    tally.count += other.count;
    tally.seen |= other.seen;
    tally.places = larger(tally.places, other.places);
    return true;
  }
};

inline constexpr error_info too_many_rows{error_kind::overflow, "a sum holds at most 2^63 rows"};

/// A sum's magnitude, without its low `first` words, which must be zeros.
TRUEMUL_ON_DEMAND
constexpr natural magnitude_of_sum(const sum_format& format, const word* words,
                                   std::size_t first = 0) noexcept {
  std::size_t last = format.words - 1;
  const word sign = mask_if(words[last] >> 63 != 0);
  while (last > first && words[last] == sign && words[last - 1] == sign) --last;
  natural x(wide<1>{0});
  for (bool carry = sign != 0; first + x.size <= last; ++x.size) {
    x.words[x.size] = add_with_carry(words[first + x.size] ^ sign, 0, carry);
  }
  x.trim();
  return x;
}

/// Gives the total of a sum's finite products the scale of the finest one, and what the tally has
/// seen. As in IEEE 754, a zero is negative if every product was, or under `floor` if any was.
TRUEMUL_ON_DEMAND
constexpr void apply_tally(real& x, const sum_format& format, const sum_tally& tally,
                           rounding_mode mode) noexcept {
  const int scale = format.a.scale + format.b.scale + tally.places;
  // Divide by ten before dropping the low zero bits: each ten needs one of them for its factor of
  // two.
  if (x.scale != scale) scale_down(x.magnitude, x.scale - scale, 0);
  x.scale = scale;
  if (format.exponent == 0) return;
  const int zeros =
      x.magnitude.size == 0 ? -x.exponent : trailing_zeros(x.magnitude.words, x.magnitude.size);
  scale_down(x.magnitude, 0, zeros);
  x.exponent += zeros;

  const auto has = [&tally](int flags) { return (tally.seen & flags) == flags; };
  if (has(sum_tally::nan) || has(sum_tally::plus_infinity | sum_tally::minus_infinity)) {
    x.unusual.kind = binary_kind::nan;
  } else if (has(sum_tally::plus_infinity) || has(sum_tally::minus_infinity)) {
    x.unusual.kind = binary_kind::infinite;
    x.negative = has(sum_tally::minus_infinity);
  } else if (x.magnitude.size == 0) {
    x.negative =
        has(sum_tally::negative) && (!has(sum_tally::positive) || mode == rounding_mode::floor);
  }
}

TRUEMUL_ON_DEMAND
TRUEMUL_NOINLINE constexpr real value_of_sum(const sum_format& format, const sum_tally& tally,
                                             const word* words, rounding_mode mode) noexcept {
  // Skip a float sum's many low zero words, but keep one: `apply_tally` may divide by a power of
  // ten.
  const int skipped =
      format.exponent == 0 ? 0 : larger(trailing_zeros(words, format.words) / 64 - 1, 0);
  real x(exact<1>{{0}, format.scale, words[format.words - 1] >> 63 != 0});
  const natural units = magnitude_of_sum(format, words, static_cast<std::size_t>(skipped));
  x.magnitude.assign(units.words, units.size);
  x.exponent = format.exponent + 64 * skipped;
  apply_tally(x, format, tally, mode);
  return x;
}

/// For a message.
struct sum_name {
  word count;
};

template <>
struct message_form<sum_name> {
  static void write(const message_sink& out, sum_name sum) {
    out.write({"the sum of ", shown(sum.count), sum.count == 1 ? " product" : " products"});
  }
};

}  // namespace TRUEMUL_DETAIL
