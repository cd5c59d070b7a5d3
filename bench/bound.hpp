// Columns whose types are values. Binding compiles every kernel, so it happens in one file.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>

#include <truemul/engine.hpp>

#include "harness.hpp"

namespace bench {

__extension__ using int128 = __int128;

/// An engine's batch, whose three columns fit the second-level cache.
inline constexpr std::size_t batch_rows = 8192;

truemul::bound_multiply bind(truemul::data_type a, truemul::data_type b,
                             const truemul::multiply_options& options = {});

inline truemul::data_type dec(int precision, int scale, int bytes = 16) {
  return {truemul::type_id::sql_decimal, precision, scale, bytes};
}

/// A column's type, and the text of each of its unscaled values.
struct operand {
  truemul::data_type type;
  std::function<std::string()> draw;
};

inline std::function<std::string()> of_digits(int least, int most) {
  return [=] { return digits(least, most); };
}

/// One value in ten is negative, if the type has a sign. Floats have two places.
std::byte* column_for(const operand& in, std::size_t count = batch_rows);

/// Of `least` to `most` bits, rounded down to a multiple of `step`. One in ten is negative.
std::span<int128> amounts(int least, int most, std::int64_t step = 1);

/// Times a bound kernel, into a new column at `out`.
std::string measure_bound(const std::string& work, const truemul::bound_multiply& kernel,
                          const std::byte* a, const std::byte* b, std::byte*& out);

template <class T>
std::span<T> view(std::byte* bytes) {
  return {reinterpret_cast<T*>(bytes), batch_rows};
}

}  // namespace bench
