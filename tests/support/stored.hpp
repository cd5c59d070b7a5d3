// Columns of any numeric type as bytes and as GMP's rationals, with no help from truemul's
// arithmetic.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <limits>
#include <vector>

#include "support/generate.hpp"
#include "support/rational.hpp"

namespace oracle {

using truemul::data_type;
using truemul::type_id;

inline mpq_class power_of(int base, int exponent) {
  mpz_class power;
  mpz_ui_pow_ui(power.get_mpz_t(), static_cast<unsigned long>(base),
                static_cast<unsigned long>(std::abs(exponent)));
  return exponent < 0 ? mpq_class(1, power) : mpq_class(power);
}

inline bool has_sign(data_type type) { return !type.is_integer() || type.is_signed_integer(); }

/// The least and the greatest unscaled value that the bytes of a type hold.
inline std::pair<mpz_class, mpz_class> storage_limits(data_type type) {
  const mpz_class count = mpz_class(1)
                          << static_cast<unsigned>(8 * type.bytes - int{has_sign(type)});
  return {has_sign(type) ? mpz_class(-count) : mpz_class(0), count - 1};
}

inline std::pair<mpz_class, mpz_class> limits(data_type type) {
  if (type.is_integer()) return storage_limits(type);
  return {1 - ten_to(type.precision), ten_to(type.precision) - 1};
}

/// The low bytes of an integer, in two's complement.
inline void write_integer(std::byte* to, int bytes, const mpz_class& value) {
  mpz_class low;
  mpz_fdiv_r_2exp(low.get_mpz_t(), value.get_mpz_t(), static_cast<unsigned>(8 * bytes));
  std::memset(to, 0, static_cast<std::size_t>(bytes));
  mpz_export(to, nullptr, -1, static_cast<std::size_t>(bytes), 0, 0, low.get_mpz_t());
}

inline mpz_class read_integer(const std::byte* from, data_type type) {
  mpz_class value;
  mpz_import(value.get_mpz_t(), 1, -1, static_cast<std::size_t>(type.bytes), 0, 0, from);
  if (value > storage_limits(type).second)
    value -= mpz_class(1) << static_cast<unsigned>(8 * type.bytes);
  return value;
}

template <class T>
T read_as(const std::byte* from) {
  T value;
  std::memcpy(static_cast<void*>(&value), from, sizeof value);
  return value;
}

inline double read_float(const std::byte* from, data_type type) {
  return type.bytes == 4 ? double{read_as<float>(from)} : read_as<double>(from);
}

/// A finite value.
inline mpq_class read_value(const std::byte* from, data_type type) {
  if (type.is_floating()) return read_float(from, type);
  if (type.id == type_id::decimal) return value_of(read_as<truemul::decimal>(from));
  return read_integer(from, type) * power_of(10, -type.scale);
}

/// IEEE 754's rounding, with subnormals and infinities. A zero comes back positive.
inline double round_to_float(const mpq_class& x, int bytes, mode how) {
  if (x == 0) return 0;
  const int digits = bytes == 4 ? 24 : 53;
  const int beyond = bytes == 4 ? 128 : 1024;
  int top = static_cast<int>(mpz_sizeinbase(x.get_num_mpz_t(), 2)) -
            static_cast<int>(mpz_sizeinbase(x.get_den_mpz_t(), 2));
  if (abs(x) < power_of(2, top)) --top;
  const int unit = std::max(std::min(top, beyond - 1), 2 - beyond) - digits + 1;
  const mpq_class past_the_largest = power_of(2, beyond) - power_of(2, unit - 2);
  const mpq_class bounded = top < beyond ? x : mpq_class(past_the_largest * sgn(x));
  const mpq_class nearest = round(bounded * power_of(2, -unit), how) * power_of(2, unit);
  if (abs(nearest) >= power_of(2, beyond)) return sgn(x) * std::numeric_limits<double>::infinity();
  return std::ldexp(mpq_class(nearest * power_of(2, -unit)).get_d(), unit);
}

/// What the bytes of an integer, a SQL decimal or a float should be. After an overflow they are the
/// nearest limit, or with `wraps` the low bytes.
inline truemul::error_kind fit_stored(std::byte* to, data_type type, const mpq_class& x, mode how,
                                      bool wraps) {
  using enum truemul::error_kind;
  if (type.is_floating()) {
    const double nearest = round_to_float(x, type.bytes, how);
    const auto narrow = static_cast<float>(nearest);
    std::memcpy(to, type.bytes == 4 ? static_cast<const void*>(&narrow) : &nearest,
                static_cast<std::size_t>(type.bytes));
    return how == mode::exact && (std::isinf(nearest) || nearest != x) ? inexact : none;
  }
  const mpq_class scaled = x * power_of(10, type.scale);
  const mpz_class units = round(scaled, how);
  const auto [least, most] = limits(type);
  write_integer(to, type.bytes, wraps ? units : std::clamp(units, least, most));
  if (units < least || units > most) return overflow;
  return how == mode::exact && units != scaled ? inexact : none;
}

/// The low 96 bits of a coefficient.
inline void write_decimal(std::byte* to, const mpz_class& units, int scale) {
  const auto part = [&units](unsigned at) {
    return static_cast<std::uint32_t>(mpz_class((abs(units) >> at) & 0xFFFFFFFFU).get_ui());
  };
  const auto value = truemul::decimal::from_bits(
      {part(0), part(32), part(64),
       static_cast<std::uint32_t>(scale) << 16 | std::uint32_t{units < 0} << 31});
  std::memcpy(to, &value, sizeof value);
}

/// `fit_stored` for a `decimal`, at the largest scale up to `places` that fits.
inline truemul::error_kind fit_stored_decimal(std::byte* to, const mpq_class& x, int places,
                                              mode how) {
  const expectation fitted = fit_decimal(x, places, how);
  const mpq_class units = fitted.error == truemul::error_kind::overflow
                              ? mpq_class((power_of(2, 96) - 1) * sgn(x))
                              : mpq_class(fitted.value * power_of(10, fitted.scale));
  write_decimal(to, units.get_num(), fitted.scale);
  return fitted.error;
}

/// Any numeric type, with the scales and widths that engines have most likely.
inline data_type any_type(generator& random) {
  using enum type_id;
  constexpr type_id plain[] = {int8,    int16,   int32,   int64,  int64,   uint8,
                               uint16,  uint32,  uint64,  int128, uint128, float32,
                               float32, float64, float64, float64};
  if (random.one_in(2)) return plain[random.between(0, 15)];
  const int precision =
      random.one_in(2) ? random.between(1, 40) : std::array{9, 18, 19, 38, 76}[random.next() % 5];
  const int scale =
      random.one_in(12) ? random.between(-76, 76) : random.between(-1, random.one_in(3) ? 20 : 6);
  data_type type{sql_decimal, precision, scale};
  while (type.bytes < 32 && random.one_in(3)) type.bytes *= 2;
  return type;
}

/// A value of about `digits` digits at most, whatever the type's precision says. It is often a
/// round number, a tie or a limit.
inline void draw_stored(generator& random, std::byte* to, data_type type, int digits) {
  mpz_class units(random.digits(digits), 10);
  if (random.one_in(8))
    units = (mpz_class(1) << static_cast<unsigned>(random.between(0, digits * 10 / 3))) -
            random.between(0, 1);
  if (has_sign(type) && random.one_in(3)) units = -units;
  if (type.is_floating()) {
    const int base = random.one_in(2) ? 2 : 10;
    const int shift = digits > 30 ? random.between(-320, 300) : random.between(-4, 0);
    fit_stored(to, type, units * power_of(base, shift), mode::truncate, false);
  } else if (type.id == type_id::decimal) {
    write_decimal(to, units, random.between(0, digits > 12 ? 28 : 4));
  } else {
    const auto [least, most] = random.one_in(2) ? storage_limits(type) : limits(type);
    write_integer(to, type.bytes, std::clamp(units, least, most));
  }
}

/// Mostly up to `digits` digits, with one row in `wildness` of any size.
inline std::vector<std::byte> draw_column(generator& random, data_type type, std::size_t rows,
                                          int digits, int wildness) {
  const auto size = static_cast<std::size_t>(type.bytes);
  std::vector<std::byte> values(rows * size);
  for (std::size_t row = 0; row < rows; ++row) {
    draw_stored(random, &values[row * size], type,
                random.one_in(wildness) ? random.between(1, 78) : digits);
  }
  return values;
}

}  // namespace oracle
