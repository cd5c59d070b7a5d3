// A bound kernel beside the template call for the same job.
#include <truemul/columns.hpp>
#include <truemul/engine.hpp>

#include "directed.hpp"
#include "sql_decimals.hpp"

namespace bench {
namespace {

using namespace truemul;

template <class Out, class Rounding = rounding::native, class A, class B>
void add_bound(const std::string& work, std::span<A> a, std::span<B> b, double factor,
               const char* mode = "NATIVE") {
  const auto out = column<Out>();
  const bound_multiply kernel =
      bind_multiply(data_type_of<A>, data_type_of<B>,
                    {.preferences = {{"rounding", {mode}}}, .result_type = data_type_of<Out>});
  compare(work,
          measure(work + "/bound",
                  [=] { kernel.run({a.data()}, {b.data()}, {out.data()}, out.size()); }),
          {measure(work + "/template call",
                   [=] { multiply_columns<Out, overflow::error, Rounding>(a, b, out); })},
          within(factor));
}

template <class T>
std::span<T> small_integers() {
  return column_of([] { return static_cast<T>(between(-11, 11)); });
}

}  // namespace

void add_engine() {
  using std::int16_t, std::int32_t, std::int64_t, std::int8_t;
  add_bound<int8_t>("int8", small_integers<int8_t>(), small_integers<int8_t>(), 1.1);
  add_bound<int16_t>("int16", small_integers<int16_t>(), small_integers<int16_t>(), 1.1);
  add_bound<int32_t>("int32", small_integers<int32_t>(), small_integers<int32_t>(), 1.1);
  add_bound<int64_t>("int64", small_integers<int64_t>(), small_integers<int64_t>(), 1.1);
  add_bound<int64_t>("int32 x int64", small_integers<int32_t>(), small_integers<int64_t>(), 1.1);
  add_bound<float>("float", small_integers<float>(), small_integers<float>(), 1.1);
  add_bound<double>("double", column_of(any_double), column_of(any_double), 1.1);
  add_bound<double, rounding::floor>("double, floor", column_of(any_double), column_of(any_double),
                                     1.1, "FLOOR");

  using cents = sql_decimal<18, 2>;
  using wide = sql_decimal<38, 10>;
  add_bound<sql_decimal<18, 4>>("(9,2) x (9,2)", sql_column<sql_decimal<9, 2>>(9),
                                sql_column<sql_decimal<9, 2>>(9), 1.3);
  add_bound<sql_decimal<36, 6>>("(18,2) x (18,4)", sql_column<cents>(18),
                                sql_column<sql_decimal<18, 4>>(18), 1.3);
  add_bound<cents>("(18,2) x (18,8) into (18,2)", sql_column<cents>(14),
                   sql_column<sql_decimal<18, 8>>(12), 1.3);
  add_bound<sql_decimal<38, 6>>("(38,10) x (38,10) into (38,6)", sql_column<wide>(26),
                                sql_column<wide>(26), 1.3);
}

}  // namespace bench
