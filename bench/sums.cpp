// Sums of products and multiply_divide, beside the loops that people write. Where a peer is exact,
// its answer is checked against ours.
#include <cmath>
#include <cstdint>
#include <stdexcept>
#include <string>

#include <truemul/sum.hpp>

#include "bound.hpp"

#ifdef HAVE_MPFR
#include <mpfr.h>
#endif

namespace bench {
namespace {

using namespace truemul;
using std::int32_t, std::int64_t;

template <class Sum, class T>
[[gnu::noinline]] Sum checked_sum(std::span<T> a, std::span<T> b) {
  Sum sum = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    if (__builtin_add_overflow(sum, builtin_checked<Sum>(a[i], b[i]), &sum)) overflowed();
  }
  return sum;
}

[[gnu::noinline]] double plain_sum(std::span<double> a, std::span<double> b) {
  double sum = 0;
  for (std::size_t i = 0; i < a.size(); ++i) sum += a[i] * b[i];
  return sum;
}

template <class Compute>
std::string measure_sum(const std::string& name, Compute compute, std::size_t count = batch_rows) {
  return measure(
      name, [compute, out = column<decltype(compute())>(1)] { out[0] = compute(); }, count);
}

template <class Ours, class Theirs>
void beside(const std::string& work, Ours ours, const std::string& peer, Theirs theirs,
            double target) {
  if (ours() != theirs()) throw std::runtime_error(work + ": the peer disagrees");
  compare(work, measure_sum(work + "/truemul", ours), {measure_sum(work + '/' + peer, theirs)},
          target);
}

template <class T, class Sum>
void add_integers(const std::string& work, int a_digits, int b_digits, double target) {
  const auto a = view<T>(column_for({data_type_of<T>, of_digits(1, a_digits)}));
  const auto b = view<T>(column_for({data_type_of<T>, of_digits(1, b_digits)}));
  beside(
      work, [=] { return sum_of_products<Sum>(a, b); }, "a checked loop",
      [=] { return checked_sum<Sum>(a, b); }, target);
}

template <int Precision>
void add_sql_decimals(const std::string& work, int a_digits, int b_digits, double target) {
  using stored = sql_decimal<Precision, 2, 16>;
  std::byte* const a = column_for({dec(Precision, 2), of_digits(a_digits - 3, a_digits)});
  std::byte* const b = column_for({dec(Precision, 2), of_digits(1, b_digits)});
  beside(
      work,
      [=] {
        return static_cast<int128>(
            sum_of_products<sql_decimal<38, 4>>(view<stored>(a), view<stored>(b)).unscaled());
      },
      "a checked __int128 loop",
      [=] { return checked_sum<int128>(view<int128>(a), view<int128>(b)); }, target);
}

void add_doubles(const std::string& work, std::span<double> a, std::span<double> b,
                 bool has_targets) {
  const auto exact = [=] { return sum_of_products(a, b); };
  const std::string ours = measure_sum(work + "/truemul", exact);
  compare(work, ours,
          {measure_sum(work + "/a plain loop, not exact", [=] { return plain_sum(a, b); })},
          has_targets ? within(5) : 0);
#ifdef HAVE_MPFR
  // 512 bits hold these sums exactly, and MPFR is slower with the 4,200 that any sum would need.
  const auto by_mpfr = [=] {
    MPFR_DECL_INIT(sum, 512);
    MPFR_DECL_INIT(product, 106);
    mpfr_set_zero(sum, 1);
    for (std::size_t i = 0; i < a.size(); ++i) {
      mpfr_set_d(product, a[i], MPFR_RNDN);
      mpfr_mul_d(product, product, b[i], MPFR_RNDN);
      mpfr_add(sum, sum, product, MPFR_RNDN);
    }
    return mpfr_get_d(sum, MPFR_RNDN);
  };
  if (exact() != by_mpfr()) throw std::runtime_error(work + ": MPFR disagrees");
  measure_sum(work + "/MPFR", by_mpfr);
#endif
  compare(work, ours, {work + "/MPFR"}, has_targets ? 10 : 0);
}

void add_multiply_divide(const std::string& work, int a_digits) {
  const auto a = view<int64_t>(column_for({type_id::int64, of_digits(a_digits - 2, a_digits)}));
  const auto b = view<int64_t>(column_for({type_id::int64, of_digits(7, 9)}));
  const int64_t c = between(2'000'000'000, 3'000'000'000);
  const auto out = column<int64_t>(batch_rows);
  compare(work,
          measure_loop(work + "/truemul", a, b, out,
                       [c](int64_t x, int64_t y) { return multiply_divide(x, y, c); }),
          {measure_loop(work + "/__int128 by hand", a, b, out,
                        [c](int64_t x, int64_t y) {
                          const int128 quotient = int128{x} * y / c;
                          if (quotient != static_cast<int64_t>(quotient)) overflowed();
                          return static_cast<int64_t>(quotient);
                        })},
          parity);
}

/// Both lengths are far beyond the caches.
void add_long_sums() {
  constexpr std::size_t most = 100'000'000;
  const auto a =
      column_of([next = 0]() mutable { return static_cast<int32_t>(++next % 9973); }, most);
  const auto b =
      column_of([next = 0]() mutable { return static_cast<int32_t>(++next % 997); }, most);
  const auto of_length = [a, b](std::size_t count) {
    return measure_sum(
        "int32, " + std::to_string(count) + " rows/per row of " + std::to_string(count),
        [=] { return sum_of_products<int64_t>(a.first(count), b.first(count)); }, count);
  };
  compare("int32, 100000000 rows", of_length(most), {of_length(most / 10)}, within(1.25));
}

}  // namespace

void add_sums() {
  add_sql_decimals<15>("(15,2) x (15,2), summed", 8, 2, 2.5);
  add_sql_decimals<38>("(38,2) x (38,2) of 15 x 10 digits, summed", 15, 10, 0);
  add_sql_decimals<38>("(38,2) x (38,2) of 28 x 4 digits, summed", 28, 4, 1);
  add_integers<int32_t, int64_t>("int32, summed into int64", 6, 4, 2);
  add_integers<int64_t, int64_t>("int64, summed", 9, 4, 2);
  add_integers<int64_t, int64_t>("int64 of 13 x 2 digits, summed", 13, 2, 1);
  const auto b = view<double>(column_for({type_id::float64, of_digits(1, 6)}));
  add_doubles("double, summed", view<double>(column_for({type_id::float64, of_digits(1, 8)})), b,
              true);
  add_doubles("double over 200 binades, summed",
              column_of(
                  [] {
                    return std::ldexp(static_cast<double>(between(1, 1LL << 53)),
                                      static_cast<int>(between(-100, 100)));
                  },
                  batch_rows),
              b, false);
  add_multiply_divide("multiply_divide on int64, 64-bit products", 9);
  add_multiply_divide("multiply_divide on int64, 128-bit products", 18);
  add_long_sums();
}

}  // namespace bench
