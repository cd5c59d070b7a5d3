// Values whose types are known only at run time, as they lie in a column.
#pragma once

#include <truemul/decimal.hpp>
#include <truemul/detail/base/memory.hpp>
#include <truemul/detail/core/layout.hpp>
#include <truemul/dynamic_decimal.hpp>
#include <truemul/interval.hpp>

namespace truemul::detail {

/// Where a value ends: all that rounding, checking and storing it need.
struct result_spec {
  data_type type{};
  layout stored = layout::other;
  rounding_mode mode = rounding_mode::exact;
  reaction on_overflow = reaction::raise;
};

}  // namespace truemul::detail

namespace TRUEMUL_DETAIL {

constexpr result_spec result_spec_for(data_type type, rounding_mode mode,
                                      overflow_choice on_overflow) noexcept {
  return {type, layout_of(type), mode,
          type.is_integer() ? on_overflow.for_integers : on_overflow.for_others};
}

/// Whether an error gives a null, and so is none.
constexpr bool makes_null(const result_spec& result, error_kind error) noexcept {
  return error == error_kind::overflow && result.on_overflow == reaction::null;
}

constexpr int scale_of(data_type type) noexcept {
  return type.id == type_id::day_time_interval ? nanosecond_places : type.scale;
}

/// The range of anything whose layout is fixed point.
constexpr fixed_range<4> range_of(data_type type) noexcept {
  if (type.id == type_id::day_time_interval) {
    return {resize<4>(exact_form<day_time_interval>::range.highest), scale_of(type)};
  }
  if (type.id == type_id::year_month_interval) {
    return {resize<4>(exact_form<year_month_interval>::range.highest), 0};
  }
  return range_of_number(type);
}

/// A fixed-point layout's value in two's complement.
TRUEMUL_INLINE wide<4> load_fixed(layout stored, const std::byte* at) noexcept {
  const auto extended = [](auto value) {
    return resize<4>(to_words(value), mask_if(is_negative(value)));
  };
  switch (stored) {
    case layout::int8: return extended(load<std::int8_t>(at));
    case layout::int16: return extended(load<std::int16_t>(at));
    case layout::int32: return extended(load<std::int32_t>(at));
    case layout::int64: return extended(load<std::int64_t>(at));
    case layout::int128: return load_words<4>(load<unscaled_integer<128>>(at));
    case layout::uint8: return extended(load<std::uint8_t>(at));
    case layout::uint16: return extended(load<std::uint16_t>(at));
    case layout::uint32: return extended(load<std::uint32_t>(at));
    case layout::uint64: return extended(load<std::uint64_t>(at));
    case layout::uint128: return resize<4>(load_words<2>(load<unscaled_integer<128>>(at)));
    default: return load_words<4>(load<unscaled_integer<256>>(at));
  }
}

template <std::size_t N>
TRUEMUL_INLINE bool is_signed_word(const wide<N>& x) noexcept {
  word others = 0;
  TRUEMUL_UNROLL
  for (std::size_t i = 1; i < N; ++i) others |= x[i] ^ mask_if(x[0] >> 63 != 0);
  return others == 0;
}

TRUEMUL_INLINE bool is_signed_pair(const wide<4>& x) noexcept {
  return ((x[2] ^ mask_if(x[1] >> 63 != 0)) | (x[2] ^ x[3])) == 0;
}

/// Stores words in two's complement as `bytes` bytes, extended by their sign or cut to that size.
template <std::size_t N>
TRUEMUL_INLINE void store_fixed(std::byte* to, int bytes, const wide<N>& x) noexcept {
  switch (bytes) {
    case 1: return store(to, static_cast<std::uint8_t>(x[0]));
    case 2: return store(to, static_cast<std::uint16_t>(x[0]));
    case 4: return store(to, static_cast<std::uint32_t>(x[0]));
    case 8: return store(to, x[0]);
    case 16: return store(to, store_words<unscaled_integer<128>>(x));
    default: return store(to, store_words<unscaled_integer<256>>(x));
  }
}

/// Any layout of a number. Only a fixed-point one takes the `scale`.
TRUEMUL_NOINLINE inline factor load_factor(layout stored, int scale, const std::byte* at) noexcept {
  if (stored == layout::float32) return to_factor(load<float>(at));
  if (stored == layout::float64) return to_factor(load<double>(at));
  if (stored == layout::decimal) return to_factor(load<decimal>(at));
  const wide<4> x = load_fixed(stored, at);
  return {{negate_if(x, top_bit(x)), scale, top_bit(x)}};
}

/// Any number, or an interval of one field.
inline factor load_factor(data_type type, const std::byte* at) noexcept {
  return load_factor(layout_of(type), scale_of(type), at);
}

/// An interval of several fields, or of months.
inline split_span load_span(data_type type, const std::byte* at) noexcept {
  if (type.id == type_id::month_day_nano_interval)
    return to_span(load<month_day_nano_interval>(at));
  if (type.id == type_id::day_millisecond_interval) {
    return {0, load<std::int32_t>(at), load<std::int32_t>(at + 4), 3};
  }
  return {type.bytes == 4 ? load<std::int32_t>(at) : load<std::int64_t>(at)};
}

inline void store_span(std::byte* to, data_type type, const split_span& span) noexcept {
  if (type.id == type_id::month_day_nano_interval) return store(to, from_span({span}).value);
  store(to, static_cast<std::int32_t>(span.days));
  store(to + 4, static_cast<std::int32_t>(span.time));
}

/// Stores an outcome's value, unless the reaction leaves an error standing.
template <class T>
TRUEMUL_INLINE error_kind store_outcome(std::byte* to, const outcome<T>& x,
                                        reaction on_overflow) noexcept {
  const outcome<T> settled = react(x, on_overflow);
  if (settled.error == error_kind::none) store(to, settled.value);
  return settled.error;
}

/// A fixed-point result whose range is a value. It also serves as a formula's ending.
struct in_range {
  using type = wide<4>;
  fixed_range<4> range;
  int scale = range.scale;
  rounding_mode mode;
  bool wraps;

  explicit in_range(const result_spec& result) noexcept
      : range(range_of(result.type)),
        mode(result.mode),
        wraps(result.on_overflow == reaction::wrap) {}

  /// A rounded count of the last place, in two's complement.
  template <std::size_t N>
  [[nodiscard]] TRUEMUL_INLINE outcome<type> pack(const rounded<N>& x,
                                                  bool negative) const noexcept {
    outcome<type> fitted = check_range(x, negative, range, mode);
    if (wraps) fitted.value = negate_if(resize<4>(x.magnitude), negative);
    return fitted;
  }
};

/// Stores a result of any type, unless the reaction leaves an error standing.
template <class T>
TRUEMUL_INLINE error_kind store_outcome(std::byte* to, const outcome<T>& x,
                                        const result_spec& result) noexcept {
  if constexpr (std::same_as<T, in_range::type>) {
    const outcome<T> settled = react(x, result.on_overflow);
    if (settled.error == error_kind::none) store_fixed(to, result.type.bytes, settled.value);
    return settled.error;
  } else {
    return store_outcome(to, x, result.on_overflow);
  }
}

/// Stores a rounded count of a fixed-point result's last place, unless an error is left standing.
TRUEMUL_ON_DEMAND
TRUEMUL_NOINLINE error_kind store_rounded(std::byte* to, const result_spec& result,
                                          const rounded<6>& x, bool negative) noexcept {
  return store_outcome(to, in_range(result).pack(x, negative), result);
}

/// Rounds a value once and stores it. This is the one switch on a result's type: a template lets
/// overloading pick the type's `fit_result`.
TRUEMUL_ON_DEMAND
TRUEMUL_NOINLINE error_kind store_result(std::byte* to, const result_spec& result,
                                         const real& x) noexcept {
  switch (result.stored) {
    case layout::float32: return store_outcome(to, fit_result<float>(x, result.mode), result);
    case layout::float64: return store_outcome(to, fit_result<double>(x, result.mode), result);
    case layout::decimal: return store_outcome(to, fit_result<decimal>(x, result.mode), result);
    default:
      if (!x.is_finite()) return error_kind::not_finite;
      return store_rounded(to, result, round_at(x, scale_of(result.type), result.mode), x.negative);
  }
}

}  // namespace TRUEMUL_DETAIL
