// A bound kernel beside the template call for the same job.
#include <truemul/columns.hpp>

#include "bound.hpp"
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
      bind(data_type_of<A>, data_type_of<B>,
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

/// The two shapes that need more set-up than plain columns do.
template <class T>
void add_nulls_and_scalar(const std::string& work) {
  const auto a = small_integers<T>();
  const auto b = small_integers<T>();
  const auto out = column<T>();
  const auto* const valid =
      column_of([] { return static_cast<std::uint8_t>(~(1U << between(0, 9))); }).data();
  auto* const out_valid = column<std::uint8_t>().data();
  const bound_multiply kernel = bind(data_type_of<T>, data_type_of<T>);
  compare(work + ", 10% nulls",
          measure(work + ", nulls/bound",
                  [=] {
                    kernel.run({a.data(), valid}, {b.data()}, {out.data(), out_valid}, out.size());
                  }),
          {measure(work + ", nulls/template call",
                   [=] { multiply_columns<T>(nullable(a, valid), b, nullable(out, out_valid)); })},
          within(1.1));
  compare(work + " by a scalar",
          measure(work + ", scalar/bound",
                  [=] {
                    kernel.run({a.data()}, {.values = b.data(), .is_scalar = true}, {out.data()},
                               out.size());
                  }),
          {measure(work + ", scalar/template call", [=] { multiply_columns<T>(a, b[0], out); })},
          within(1.1));
}

}  // namespace

void add_templates() {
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

  add_nulls_and_scalar<int8_t>("int8");
  add_nulls_and_scalar<int64_t>("int64");

  using widest = sql_decimal<76, 10>;
  add_bound<int32_t>("int64 into int32", small_integers<int64_t>(), small_integers<int64_t>(), 1.1);
  add_bound<double>("float x double", small_integers<float>(), column_of(any_double), 1.1);
  add_bound<cents>("(18,2) x (76,10) into (18,2)", sql_column<cents>(9), sql_column<widest>(18),
                   1.3);
}

}  // namespace bench
