// A bound kernel gives what the template gives, along every path that binding can choose.
#include <truemul/engine.hpp>

#include "support/catch.hpp"
#include "support/column_harness.hpp"
#include "support/engine.hpp"

namespace {

using namespace truemul;
using rounding::native;

template <class T, class Overflow, class Rounding, class A, class B = A>
void check_bound() {
  const char* overflow_name = "error";
  if (std::same_as<Overflow, overflow::saturate>) overflow_name = "saturate";
  if (std::same_as<Overflow, overflow::silent>) overflow_name = "silent";
  if (std::same_as<Overflow, overflow::null>) overflow_name = "null";
  multiply_options options{
      .preferences = {{"overflow", {overflow_name}}, {"rounding", {name_of(Rounding::mode)}}}};
  if constexpr (rule_set<T>) {
    options.rules = T{};
  } else {
    options.result_type = data_type_of<T>;
  }
  const bound_multiply kernel = bind_once(data_type_of<A>, data_type_of<B>, options);
  column_case test = scalar_side<T, Overflow, Rounding, A, B>();
  REQUIRE(static_cast<std::size_t>(kernel.result_type().bytes) == test.out_size);
  test.run = [&kernel](raw_column a, raw_column b, raw_column out, std::size_t rows) {
    return kernel.run({a.values, a.validity, a.bit_offset, a.is_scalar},
                      {b.values, b.validity, b.bit_offset, b.is_scalar},
                      {out.values, out.validity, out.bit_offset}, rows);
  };
  check_columns(test);
}

TEST_CASE("bound integer kernels equal multiply", "[columns]") {
  for_each(integer_types{}, []<class T>(T) {
    check_bound<rules::substrait, overflow::error, native, T>();
    check_bound<T, overflow::saturate, native, std::int8_t, T>();
    check_bound<T, overflow::silent, native, std::uint8_t, T>();
    check_bound<std::int64_t, overflow::null, native, T, std::int32_t>();
  });
}

TEST_CASE("bound float kernels equal multiply", "[columns]") {
  for_each(rounding_policies{}, []<class Rounding>(Rounding) {
    check_bound<rules::substrait, overflow::error, Rounding, float>();
    check_bound<rules::sql, overflow::error, Rounding, std::int32_t, double>();
  });
  check_bound<rules::substrait, overflow::error, native, double>();
  check_bound<rules::csharp, overflow::error, rounding::exact, float, std::int64_t>();
  check_bound<rules::csharp, overflow::error, native, float, double>();
  check_bound<float, overflow::error, rounding::ceiling, std::uint64_t, double>();
}

TEST_CASE("bound decimal kernels equal multiply", "[columns]") {
  check_bound<rules::csharp, overflow::error, native, decimal>();
  check_bound<rules::csharp, overflow::silent, rounding::floor, std::int16_t, decimal>();
  using widths =
      type_list<sql_decimal<8, 2>, sql_decimal<18, 8>, sql_decimal<38, 10>, sql_decimal<60, 30>>;
  for_each(widths{}, []<class A>(A) {
    for_each(widths{}, []<class B>(B) {
      check_bound<rules::sql, overflow::error, native, A, B>();
      check_bound<A, overflow::saturate, rounding::ceiling, A, B>();
    });
    check_bound<rules::sql, overflow::error, native, A, std::int8_t>();
    check_bound<rules::sql, overflow::null, rounding::truncate, double, A>();
  });
  check_bound<sql_decimal<9, 4>, overflow::error, rounding::exact, std::int16_t,
              sql_decimal<4, 1>>();
  check_bound<sql_decimal<20, 2>, overflow::error, native, decimal, std::uint64_t>();
}

}  // namespace
