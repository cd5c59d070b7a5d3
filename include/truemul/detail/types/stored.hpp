// Values whose types are known only at run time, as they lie in a column.
#pragma once

#include <truemul/detail/base/memory.hpp>
#include <truemul/detail/scalar/dispatch.hpp>

namespace truemul::detail {

/// How a number lies in memory. The integers are "fixed point", and SQL decimals and intervals of
/// one field lie as signed ones do.
enum class layout : std::uint8_t {
  int8,
  int16,
  int32,
  int64,
  int128,
  int256,
  uint8,
  uint16,
  uint32,
  uint64,
  uint128,
  float32,
  float64,
  decimal,
  other,  // nothing that a vector can hold
  any,    // for a kernel: whichever the spec says
};

}  // namespace truemul::detail

namespace TRUEMUL_DETAIL {

/// Whether the bytes of a C++ type are those of its `data_type`.
template <class T>
concept lies_as_described =
    !std::is_enum_v<T> && !one_of<T, printed_float<float>, printed_float<double>>;

constexpr layout layout_of(data_type type) noexcept {
  const auto from = [type](layout first) {
    return static_cast<layout>(static_cast<int>(first) + trailing_zeros(to_word(type.bytes)));
  };
  switch (facts_of(type.id).family) {
    case type_family::unsigned_integer: return from(layout::uint8);
    case type_family::floating: return type.bytes == 4 ? layout::float32 : layout::float64;
    case type_family::decimal: return type.id == type_id::decimal ? layout::decimal : layout::other;
    case type_family::none:
    case type_family::split_interval: return layout::other;
    default: return from(layout::int8);
  }
}

constexpr bool is_fixed_point(layout stored) noexcept { return stored < layout::float32; }
constexpr bool has_sign(layout stored) noexcept {
  return stored < layout::uint8 || !is_fixed_point(stored);
}

constexpr int bytes_in(layout stored) noexcept {
  if (!is_fixed_point(stored))
    return stored == layout::float32 ? 4 : (stored == layout::float64 ? 8 : 16);
  return 1 << (static_cast<int>(stored) - (has_sign(stored) ? 0 : static_cast<int>(layout::uint8)));
}

constexpr bool is_float(layout stored) noexcept {
  return stored == layout::float32 || stored == layout::float64;
}

constexpr bool is_wide(layout stored) noexcept {
  return is_fixed_point(stored) && bytes_in(stored) > 8;
}

/// The C++ type of a float, a `decimal`, or an integer of up to a word.
template <layout Stored>
using value_in_layout =
    cpp_type<is_fixed_point(Stored)      ? integer_id(has_sign(Stored), bytes_in(Stored))
             : Stored == layout::decimal ? type_id::decimal
             : Stored == layout::float32 ? type_id::float32
                                         : type_id::float64>;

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

/// The reverse: extends by the sign, or cuts.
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

/// Any number, or an interval of one field.
TRUEMUL_NOINLINE inline factor load_factor(data_type type, const std::byte* at) noexcept {
  const layout stored = layout_of(type);
  if (stored == layout::float32) return to_factor(load<float>(at));
  if (stored == layout::float64) return to_factor(load<double>(at));
  if (stored == layout::decimal) return to_factor(load<decimal>(at));
  const wide<4> x = load_fixed(stored, at);
  return {{negate_if(x, top_bit(x)), scale_of(type), top_bit(x)}};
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

/// The same for a fixed-point layout, from a magnitude at the type's scale.
TRUEMUL_ON_DEMAND
TRUEMUL_NOINLINE error_kind store_rounded(std::byte* to, data_type type, const rounded<6>& x,
                                          bool negative, rounding_mode mode,
                                          reaction on_overflow) noexcept {
  fixed_outcome<4> fitted = react(check_range(x, negative, range_of(type), mode), on_overflow);
  if (on_overflow == reaction::wrap) fitted.value = negate_if(resize<4>(x.magnitude), negative);
  if (fitted.error == error_kind::none) store_fixed(to, type.bytes, fitted.value);
  return fitted.error;
}

/// `fit_result`, for a type that is a value.
TRUEMUL_ON_DEMAND
TRUEMUL_NOINLINE error_kind store_result(std::byte* to, data_type type, const real& x,
                                         rounding_mode mode, reaction on_overflow) noexcept {
  switch (layout_of(type)) {
    case layout::float32: return store_outcome(to, fit_result<float>(x, mode), on_overflow);
    case layout::float64: return store_outcome(to, fit_result<double>(x, mode), on_overflow);
    case layout::decimal: return store_outcome(to, fit_result<decimal>(x, mode), on_overflow);
    default:
      if (!x.is_finite()) return error_kind::not_finite;
      return store_rounded(to, type, round_at(x, scale_of(type), mode), x.negative, mode,
                           on_overflow);
  }
}

}  // namespace TRUEMUL_DETAIL
