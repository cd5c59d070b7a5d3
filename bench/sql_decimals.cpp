#include "sql_decimals.hpp"

#include <truemul/columns.hpp>

#ifdef HAVE_BOOST
#include <boost/multiprecision/cpp_int.hpp>
#endif

namespace bench {
namespace {

using namespace truemul;
__extension__ using int128 = __int128;

template <class Raw, class T>
std::span<Raw> raw(std::span<T> values) {
  const T* next = values.data();
  return column_of([&next] { return std::bit_cast<Raw>(*next++); });
}

template <class A, class B, class Narrow, class Wide>
void add_fitting(const std::string& work) {
  const auto a = sql_column<A>(A::precision);
  const auto b = sql_column<B>(B::precision);
  const auto out = column<promote_t<A, B>>();
  const std::string bare =
      measure_loop(work + "/bare widening multiply", raw<Narrow>(a), raw<Narrow>(b), column<Wide>(),
                   [](Narrow x, Narrow y) { return Wide{x} * y; });
  compare(work, measure_loop(work + "/truemul", a, b, out, [](A x, B y) { return multiply(x, y); }),
          {bare}, within(1.1));
  compare(work + ", columns", measure(work + "/columns", [=] { multiply_columns(a, b, out); }),
          {bare}, within(1.1));
}

void add_rescaled() {
  const std::string work = "(18,2) x (18,8) into (18,2)";
  using cents = sql_decimal<18, 2>;
  const auto a = sql_column<cents>(14);
  const auto b = sql_column<sql_decimal<18, 8>>(12);
  const std::string by_hand = measure_loop(
      work + "/__int128 by hand", raw<std::int64_t>(a), raw<std::int64_t>(b),
      column<std::int64_t>(), [](std::int64_t x, std::int64_t y) {
        constexpr std::int64_t divisor = 100'000'000;
        constexpr std::int64_t limit = 1'000'000'000'000'000'000;
        const int128 product = int128{x} * y;
        const int128 rounded = (product + (product < 0 ? -divisor / 2 : divisor / 2)) / divisor;
        if (rounded >= limit || rounded <= -limit) overflowed();
        return static_cast<std::int64_t>(rounded);
      });
  compare(work,
          measure_loop(work + "/truemul", a, b, column<cents>(),
                       [](auto x, auto y) { return multiply<cents>(x, y); }),
          {by_hand}, 2);
}

void add_wide() {
  const std::string work = "(38,10) x (38,10) into (38,6)";
  using product = sql_decimal<38, 6>;
  const auto a = sql_column<sql_decimal<38, 10>>(26);
  const auto b = sql_column<sql_decimal<38, 10>>(26);
#ifdef HAVE_BOOST
  using boost::multiprecision::int256_t;
  const int256_t limit = pow(int256_t(10), 38);
  measure_loop(work + "/Boost int256_t", raw<int128>(a), raw<int128>(b), column<int128>(),
               [limit](int128 x, int128 y) {
                 constexpr std::int64_t divisor = 100'000'000'000'000;
                 int256_t exact = int256_t(x) * int256_t(y);
                 exact += exact.sign() * (divisor / 2);
                 exact /= divisor;
                 if (abs(exact) >= limit) overflowed();
                 return static_cast<int128>(exact);
               });
#endif
  compare(work,
          measure_loop(work + "/truemul", a, b, column<product>(),
                       [](auto x, auto y) { return multiply<product>(x, y); }),
          {work + "/Boost int256_t"}, 3);
}

}  // namespace

void add_sql_decimals() {
  add_fitting<sql_decimal<9, 2>, sql_decimal<9, 2>, std::int32_t, std::int64_t>("(9,2) x (9,2)");
  add_fitting<sql_decimal<18, 2>, sql_decimal<18, 4>, std::int64_t, int128>("(18,2) x (18,4)");
  add_rescaled();
  add_wide();
}

}  // namespace bench
