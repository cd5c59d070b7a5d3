#include <truemul/number.hpp>

#include "directed.hpp"

#ifdef HAVE_BOOST
#include <boost/safe_numerics/safe_integer.hpp>
#endif
#ifdef HAVE_MPFR
#include <mpfr.h>
#endif

namespace bench {
namespace {

using namespace truemul;

template <class T>
void add_checked(const std::string& work, std::int64_t most) {
  const auto draw = [most] { return static_cast<T>(between(-most, most)); };
  const auto a = column_of(draw);
  const auto b = column_of(draw);
  const auto out = column<T>();
  const std::string ours =
      measure_loop(work + "/truemul", a, b, out, [](T x, T y) { return multiply(x, y); });
  const std::string builtin = measure_loop(work + "/builtin", a, b, out, builtin_checked<T>);
  compare(work, ours, {builtin});
  compare(work + ", number",
          measure_loop(work + "/number", a, b, out,
                       [](T x, T y) { return (checked<T>(x) * y).value(); }),
          {builtin});
#ifdef HAVE_BOOST
  measure_loop(work + "/Boost.SafeNumerics", a, b, out, [](T x, T y) -> T {
    return boost::safe_numerics::safe<T>(x) * boost::safe_numerics::safe<T>(y);
  });
#endif
  compare(work, ours, {work + "/Boost.SafeNumerics"});
}

template <class B>
void add_mixed(const std::string& work, std::span<double> a, std::span<B> b) {
  const auto out = column<double>();
  compare(work,
          measure_loop(work + "/truemul", a, b, out, [](double x, B y) { return multiply(x, y); }),
          {measure_loop(work + "/bare multiply", a, b, out,
                        [](double x, B y) { return x * static_cast<double>(y); })},
          within(3));
}

}  // namespace

void add_integers_and_floats() {
  add_checked<std::int32_t>("checked int32", 46'000);
  add_checked<std::int64_t>("checked int64", 2'000'000'000);

  const auto a = column_of(any_double);
  const auto b = column_of(any_double);
  const auto out = column<double>();
  compare(
      "double, ties to even",
      measure_loop("double/truemul", a, b, out, [](double x, double y) { return multiply(x, y); }),
      {measure_loop("double/bare multiply", a, b, out, std::multiplies{})});
  add_mixed("double x int", a, column_of([] { return static_cast<int>(between(1, 1000)); }));
  add_mixed("double x int64", a, column_of([] { return between(1, 1'000'000'000); }));
  add_mixed("double x float", a, column_of([] { return static_cast<float>(any_double()); }));
  const std::string ceiling = add_directed<rounding::ceiling>("double, ceiling", FE_UPWARD, 6);
  add_directed<rounding::floor>("double, floor", FE_DOWNWARD, 6);
#ifdef HAVE_MPFR
  measure("double, ceiling/MPFR", [=] {
    MPFR_DECL_INIT(x, 53);
    MPFR_DECL_INIT(y, 53);
    for (std::size_t i = 0; i < rows; ++i) {
      mpfr_set_d(x, a[i], MPFR_RNDN);
      mpfr_set_d(y, b[i], MPFR_RNDN);
      mpfr_mul(x, x, y, MPFR_RNDU);
      out[i] = mpfr_get_d(x, MPFR_RNDU);
    }
  });
#endif
  compare("double, ceiling", ceiling, {"double, ceiling/MPFR"});
}

}  // namespace bench
