// A column raises no floating-point exception that `multiply` would not, and gives the same NaN.
#include <bit>
#include <cfenv>
#include <limits>
#include <vector>

#include <truemul/columns.hpp>

#include "support/catch.hpp"
#include "support/generate.hpp"

namespace {

using namespace truemul;

constexpr std::size_t odd_rows = 67;

/// Whether FE_INVALID stays clear. Where it can be unmasked, `work` runs again that way.
template <class Work>
bool raises_nothing(Work work) {
  std::feclearexcept(FE_ALL_EXCEPT);
  work();
  const bool is_clear = std::fetestexcept(FE_INVALID) == 0;
#ifdef __GLIBC__
  std::feclearexcept(FE_ALL_EXCEPT);
  feenableexcept(FE_INVALID);
  work();
  fedisableexcept(FE_INVALID);
#endif
  return is_clear;
}

template <class F, class Rounding, class By>
void check_infinities() {
  constexpr F infinity = std::numeric_limits<F>::infinity();
  const std::vector<F> a(odd_rows, infinity);
  const std::vector<By> twos(odd_rows, 2);
  const std::vector<By> zeros(odd_rows, 0);
  std::vector<F> out(odd_rows);
  std::uint8_t none[9] = {};
  std::size_t nulls = 0;
  INFO(sizeof(F) << " bytes by " << sizeof(By) << ", " << name_of(Rounding::mode));
  CHECK(raises_nothing([&] { multiply_columns<Rounding>(a, twos, out); }));
  CHECK(out == a);
  CHECK(raises_nothing(
      [&] { nulls = multiply_columns<Rounding>(nullable(a, none), zeros, nullable(out, none)); }));
  CHECK(nulls == odd_rows);
}

TEST_CASE("infinities in a column raise nothing", "[columns]") {
  for_each(float_types{}, []<class F>(F) {
    for_each(rounding_policies{},
             []<class Rounding>(Rounding) { check_infinities<F, Rounding, F>(); });
  });
  check_infinities<double, rounding::native, int>();
  check_infinities<double, rounding::floor, float>();
  const std::vector<double> nans(odd_rows, std::numeric_limits<double>::quiet_NaN());
  std::vector<double> out(odd_rows);
  CHECK(raises_nothing([&] { multiply_columns(nans, std::vector<int>(odd_rows, 2), out); }));
}

TEST_CASE("of two NaNs, every row has the first", "[columns][vector_paths]") {
  if (backend_name() == "scalar") return skip_because("the scalar backend has no vector path");
  for_each(float_types{}, []<class F>(F) {
    const auto quiet = std::bit_cast<bits_type<F>>(std::numeric_limits<F>::quiet_NaN());
    const std::vector<F> a(odd_rows, std::bit_cast<F>(quiet + 2));
    const std::vector<F> b(odd_rows, std::bit_cast<F>(quiet + 1));
    std::vector<F> out(odd_rows);
    multiply_columns(a, b, out);
    out.push_back(multiply(a[0], b[0]));
    for (const F x : out) CHECK(std::bit_cast<bits_type<F>>(x) == quiet + 2);
  });
}

[[gnu::noinline]] void multiply_where(const volatile bool* wanted, double a, double b,
                                      double* out) {
  for (std::size_t i = 0; i < odd_rows; ++i) {
    if (wanted[i]) out[i] = multiply(a, b);
  }
}

TEST_CASE("a product that nobody asks for raises nothing") {
  const volatile double infinity = std::numeric_limits<double>::infinity();
  const volatile double zero = 0;
  const volatile bool wanted[odd_rows] = {};
  double out[odd_rows] = {};
  CHECK(raises_nothing([&] { multiply_where(wanted, infinity, zero, out); }));
}

}  // namespace
