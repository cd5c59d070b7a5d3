// Registers timed work with Google Benchmark, and the ratios that the closing table shows.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <new>
#include <random>
#include <span>
#include <string>
#include <vector>

namespace bench {

inline constexpr std::size_t rows = 2048;

/// Times `work`, which does `count` rows, and returns `name` for use in `compare`.
std::string measure(const std::string& name, std::function<void()> work, std::size_t count = rows);

/// A peer that timed itself in another process during this run.
void record(const std::string& name, double nanoseconds_per_row);

/// A row of the table: the fastest peer's time over ours, which should be at least `target`. A
/// target of 0 is none. Peers that were never measured are listed as skipped.
void compare(const std::string& work, const std::string& ours,
             const std::vector<std::string>& peers, double target = 0);

/// The target for "at most `factor` times its time".
constexpr double within(double factor) { return 1 / factor; }

/// The target for "no slower".
inline constexpr double parity = 1;

/// Memory that lives until the program ends. It starts a page, so that the allocator's whims cannot
/// decide whether a contestant's stores get mistaken for its loads' (4K aliasing).
void* allocate(std::size_t bytes);

template <class T>
std::span<T> column(std::size_t count = rows) {
  const std::span<T> values(static_cast<T*>(allocate(count * sizeof(T))), count);
  std::uninitialized_value_construct(values.begin(), values.end());
  return values;
}

template <class Draw>
auto column_of(Draw draw, std::size_t count = rows) {
  const auto values = column<decltype(draw())>(count);
  for (auto& value : values) value = draw();
  return values;
}

std::mt19937_64& random_bits();

inline std::int64_t between(std::int64_t least, std::int64_t most) {
  return std::uniform_int_distribution<std::int64_t>(least, most)(random_bits());
}

/// Text with `least` to `most` digits, the first not zero.
std::string digits(int least, int most);

/// The tight loop that every scalar contestant is inlined into.
template <class A, class B, class Out, class Operation>
[[gnu::noinline]] void loop(const A* a, const B* b, Out* out, std::size_t count,
                            Operation operation) {
  for (std::size_t i = 0; i < count; ++i) out[i] = operation(a[i], b[i]);
}

template <class A, class B, class Out, class Operation>
std::string measure_loop(const std::string& name, std::span<A> a, std::span<B> b,
                         std::span<Out> out, Operation operation) {
  return measure(
      name, [=] { loop(a.data(), b.data(), out.data(), out.size(), operation); }, out.size());
}

[[noreturn]] void overflowed();

template <class T>
inline constexpr auto builtin_checked = [](T a, T b) {
  T product;
  if (__builtin_mul_overflow(a, b, &product)) overflowed();
  return product;
};

void widening_loop(const std::int8_t* a, const std::int8_t* b, std::int8_t* out, std::size_t count);
void widening_loop(const std::int16_t* a, const std::int16_t* b, std::int16_t* out,
                   std::size_t count);
void widening_loop(const std::int32_t* a, const std::int32_t* b, std::int32_t* out,
                   std::size_t count);
void widening_loop(const std::int64_t* a, const std::int64_t* b, std::int64_t* out,
                   std::size_t count);

/// Reads some columns and writes another, in step, with the widest vectors that this machine has.
/// Each has `count` rows, which is a multiple of 64.
void plain_copy(std::span<const std::span<const std::byte>> inputs, std::span<std::byte> out,
                std::size_t count);

// The suites.
void add_integers_and_floats();
void add_directed_rounding_with_fma();
void add_decimals();
void add_sql_decimals();
void add_integer_columns();
void add_float_columns();
void add_decimal_columns();
void add_decimal_sums();
void add_large_columns();
void add_templates();
void add_jobs();
void add_wide_jobs();
void add_sums();
void add_groups();
void add_formulas();
void add_formula_columns();
void print_sweep();

}  // namespace bench
