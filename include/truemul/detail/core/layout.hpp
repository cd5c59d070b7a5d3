// How numbers lie in memory, which is all that a column kernel is compiled for.
#pragma once

#include <truemul/data_type.hpp>
#include <truemul/detail/base/word.hpp>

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
    has_same_bytes<T> || (!std::is_enum_v<T> && !represented<T> &&
                          !one_of<T, printed_float<float>, printed_float<double>>);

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

template <class T>
inline constexpr layout layout_for = layout_of(data_type_of<T>);

constexpr bool is_fixed_point(layout stored) noexcept { return stored < layout::float32; }
constexpr bool has_sign(layout stored) noexcept {
  return stored < layout::uint8 || !is_fixed_point(stored);
}

constexpr int bytes_in(layout stored) noexcept {
  if (!is_fixed_point(stored))
    return stored == layout::float32 ? 4 : (stored == layout::float64 ? 8 : 16);
  return 1 << (static_cast<int>(stored) - (has_sign(stored) ? 0 : static_cast<int>(layout::uint8)));
}

/// The bits of a signed integer that holds every value of a fixed-point layout.
constexpr int most_bits_in(layout stored) noexcept {
  return stored == layout::any ? 256 : 8 * bytes_in(stored) + int{!has_sign(stored)};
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

/// Whether lanes of `to` take every value of `from` as it is, in any floating-point environment.
constexpr bool loads_exactly(layout to, layout from) noexcept {
  if (to == from) return true;
  if (!is_fixed_point(from) || bytes_in(from) >= bytes_in(to)) return false;
  return is_fixed_point(to) ? has_sign(to) || !has_sign(from) : has_sign(from);
}

}  // namespace TRUEMUL_DETAIL
