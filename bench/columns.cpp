// Integer and float columns on the chosen backend.
#include <truemul/columns.hpp>

#include "directed.hpp"

namespace bench {
namespace {

using namespace truemul;

/// Most targets are set for AVX-512. Elsewhere they are shown without one.
double on_avx512(double target) { return backend_name() == "avx512" ? target : 0; }

double on_vectors(double target) { return backend_name() == "scalar" ? 0 : target; }

template <class T>
std::span<T> integers(std::int64_t most, std::size_t count = rows) {
  return column_of([most] { return static_cast<T>(between(-most, most)); }, count);
}

template <class Overflow, class T>
std::string measure_columns(const std::string& name, std::span<T> a, std::span<T> b,
                            std::span<T> out) {
  return measure(name, [=] { multiply_columns<T, Overflow>(a, b, out); }, out.size());
}

/// One row in twenty of each operand is null, so about one product in ten.
template <class T>
void add_nulls(const std::string& work, const std::string& without, std::span<T> a, std::span<T> b,
               std::span<T> out) {
  constexpr std::size_t offset = 3;
  const auto bitmap = [] {
    const auto bits = column<std::uint8_t>(rows / 8 + 1);
    for (std::size_t i = 0; i < 8 * bits.size(); ++i) {
      bits[i / 8] |= static_cast<std::uint8_t>(int{between(0, 19) != 0} << i % 8);
    }
    return bits.data();
  };
  const auto x = nullable(a, bitmap(), offset);
  const auto y = nullable(b, bitmap(), offset);
  const auto products = nullable(out, bitmap(), offset);
  compare(work + ", 10% nulls",
          measure(work + "/nulls", [=] { multiply_columns<T>(x, y, products); }), {without},
          on_avx512(within(1.5)));
  // Producers need not zero what lies under a null.
  const auto littered = column<T>();
  for (std::size_t i = 0; i < rows; ++i) {
    littered[i] = (x.validity[(i + offset) / 8] >> (i + offset) % 8 & 1) != 0
                      ? a[i]
                      : std::numeric_limits<T>::max();
  }
  compare(
      work + ", 10% nulls that overflow",
      measure(work + "/garbage",
              [=] { multiply_columns<T>(nullable(littered, x.validity, offset), y, products); }),
      {without});
}

template <class T>
void add_saturation(const std::string& work, std::span<T> a, std::span<T> b, std::span<T> out) {
  const auto or_huge = [] {
    return static_cast<T>(between(0, 1) == 0 ? 1 : std::numeric_limits<T>::max());
  };
  const auto half = column_of(or_huge);
  const std::string ours =
      measure_columns<overflow::saturate>(work + "/half overflowing", a, half, out);
  compare(work + ", saturating half the rows", ours,
          {measure_columns<overflow::saturate>(work + "/saturating none", a, b, out)},
          on_avx512(within(2)));
  compare(work + ", saturating half the rows", ours,
          {measure_loop(work + "/saturating builtin loop", a, half, out,
                        [](T x, T y) {
                          T product;
                          if (!__builtin_mul_overflow(x, y, &product)) return product;
                          return (x ^ y) < 0 ? std::numeric_limits<T>::min()
                                             : std::numeric_limits<T>::max();
                        })},
          parity);
}

template <class T>
void add_width(std::int64_t most, double target, double price) {
  const std::string work = "checked " + to_string(data_type_of<T>);
  const auto a = integers<T>(most);
  const auto b = integers<T>(most);
  const auto out = column<T>();
  const std::string ours = measure_columns<overflow::error>(work + "/checked, no nulls", a, b, out);
  const std::vector loops{measure_loop(work + "/builtin loop", a, b, out, builtin_checked<T>),
                          measure(work + "/widening loop, -march=native", [=] {
                            widening_loop(a.data(), b.data(), out.data(), out.size());
                          })};
  compare(work, ours, loops, on_vectors(parity));
  compare(work, ours, {loops[0]}, on_avx512(target));
  // As a std::vector might lie.
  const auto shifted = [most](std::size_t bytes) {
    return integers<T>(most, rows + 64).subspan(bytes / sizeof(T), rows);
  };
  compare(
      work + ", 16-byte aligned",
      measure_columns<overflow::error>(work + "/shifted", shifted(16), shifted(32), shifted(48)),
      loops, on_vectors(parity));
  compare(work, ours, {measure_columns<overflow::silent>(work + "/unchecked vectors", a, b, out)},
          on_avx512(within(price)));
  add_nulls(work, ours, a, b, out);
  add_saturation(work, a, b, out);
}

void add_mixed_sizes() {
  const std::string work = "checked int64 of mixed sizes";
  const auto a = column<std::int64_t>();
  const auto b = column<std::int64_t>();
  for (std::size_t i = 0; i < rows; ++i) {
    const std::int64_t bits = between(0, 62);
    a[i] = between(-(std::int64_t{1} << bits), std::int64_t{1} << bits);
    b[i] = between(-(std::int64_t{1} << (62 - bits)), std::int64_t{1} << (62 - bits));
  }
  const auto out = column<std::int64_t>();
  compare(work, measure_columns<overflow::error>(work + "/columns", a, b, out),
          {measure_loop(work + "/builtin loop", a, b, out, builtin_checked<std::int64_t>)}, parity);
}

}  // namespace

void add_integer_columns() {
  add_width<std::int8_t>(11, 12, 1.5);
  add_width<std::int16_t>(181, 12, 1.5);
  add_width<std::int32_t>(46'000, 5, 1.8);
  add_width<std::int64_t>(2'000'000'000, 2, 1.5);
  add_mixed_sizes();
}

void add_float_columns() {
  const std::string work = "double, ceiling";
  const auto a = column_of(any_double);
  const auto b = column_of(any_double);
  const auto out = column<double>();
  const std::string ours = measure(work + "/columns", [=] {
    multiply_columns<double, overflow::error, rounding::ceiling>(a, b, out);
  });
  compare(work, ours,
          {measure(work + "/one fesetround, plain loop",
                   [=] {
                     std::fesetround(FE_UPWARD);
                     loop(a.data(), b.data(), out.data(), out.size(), std::multiplies{});
                     std::fesetround(FE_TONEAREST);
                   })},
          on_avx512(parity));
  compare(work, ours,
          {measure_loop(work + "/truemul's scalar loop", a, b, out,
                        [](double x, double y) {
                          return multiply<double, overflow::error, rounding::ceiling>(x, y);
                        })},
          parity);
}

void add_large_columns() {
  constexpr std::size_t most_rows = 100'000'000;
  const auto a = integers<std::int32_t>(46'000, most_rows);
  const auto b = integers<std::int32_t>(46'000, most_rows);
  const auto out = column<std::int32_t>(most_rows);
  for (std::size_t count = 1'000'000, power = 6; count <= most_rows; count *= 10, ++power) {
    const std::string work = "checked int32, 10^" + std::to_string(power) + " rows";
    const auto x = a.first(count);
    const auto y = b.first(count);
    const auto products = out.first(count);
    compare(work, measure_columns<overflow::error>(work + "/columns", x, y, products),
            {measure_columns<overflow::silent>(work + "/unchecked vectors", x, y, products),
             measure_loop(work + "/unchecked loop", x, y, products, std::multiplies{})},
            power == 6 ? 0 : on_avx512(0.9));
  }
}

}  // namespace bench
