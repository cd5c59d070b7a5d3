// Every member of every bound class, bound to nothing and moved from.
#include <utility>
#include <vector>

#include <truemul/dynamic_formula.hpp>

#include "support/arrow.hpp"

namespace {

using namespace truemul;

constexpr std::int32_t threes[] = {3, 3};
constexpr std::int32_t first_group[] = {0, 0};

template <class Result>
bool is_refused(const Result& done) {
  return !done && !done.has_value() && done.error() == error_kind::bad_argument;
}

TEST_CASE("what was never bound refuses every call") {
  const input x("i", std::vector{3, 3});
  const std::vector<std::uint8_t> stored = bind_sum_once(type_id::int32, type_id::int32).to_bytes();
  std::int64_t out[2] = {};
  std::uint8_t bits = 0;

  const bound_multiply kernel;
  CHECK((kernel.result_type() == data_type{} && !kernel.makes_nulls()));
  CHECK(is_refused(kernel.try_run({threes}, {threes}, {out}, 2)));
  CHECK_THROWS_AS(kernel.run({threes}, {threes}, {out}, 2), argument_error);
  CHECK_THROWS_AS(kernel(1, 2), argument_error);

  bound_sum sum;
  bound_sum bound = bind_sum_once(type_id::int32, type_id::int32);
  CHECK((sum.result_type() == data_type{} && sum.count() == 0));
  CHECK_THROWS_AS(sum += bound_sum{}, argument_error);
  CHECK_THROWS_AS(sum += bound, argument_error);
  CHECK_THROWS_AS(bound += sum, argument_error);
  CHECK_THROWS_AS(sum.to_bytes(), argument_error);
  CHECK(is_refused(sum.try_add({threes}, {threes}, 2)));
  CHECK(is_refused(sum.try_add_bytes(stored)));
  CHECK(is_refused(sum.try_value()));
  CHECK((is_refused(sum.try_merge(bound)) && is_refused(bound.try_merge(sum))));
  CHECK(is_refused(try_add_arrow(sum, x.schema, x.array, x.schema, x.array)));

  bound_grouped_sum groups;
  ArrowSchema schema{};
  ArrowArray array{};
  REQUIRE(groups.try_resize(4));
  CHECK(is_refused(groups.try_add({threes}, {threes}, 2, {first_group})));
  CHECK(is_refused(groups.try_merge(groups)));
  CHECK(is_refused(bind_groups_once(type_id::int32, type_id::int32).try_merge(groups)));
  CHECK(is_refused(groups.try_values({out, &bits})));
  CHECK(is_refused(groups.try_to_bytes(0)));
  CHECK(is_refused(groups.try_add_bytes(0, stored)));
  CHECK(is_refused(try_add_arrow(groups, x.schema, x.array, x.schema, x.array, x.schema, x.array)));
  CHECK(is_refused(try_values_arrow(groups, &schema, &array)));

  const bound_aggregate states;
  void* const at[] = {out, out + 1};
  CHECK(states.state_size() == 0);
  for (const std::string& text :
       {kernel.explain(), sum.explain(), groups.explain(), states.explain()})
    CHECK(text == "unbound");
  CHECK(is_refused(states.try_add({threes}, {threes}, 2, at)));
  CHECK(is_refused(states.try_merge(at, at + 1, 1)));
  CHECK(is_refused(states.try_values(at, 2, {out, &bits})));
  CHECK(is_refused(states.try_add_bytes(out, stored)));
  CHECK_THROWS_AS(states.try_add_bytes(out, stored).value(), argument_error);
  CHECK_THROWS_AS(states.to_bytes(out), argument_error);
  states.destroy(at, 2);
}

/// `x`, after another object has been moved from it and has gone.
template <class T>
T& moved_from(T& x) {
  T other = std::move(x);
  x = std::move(other);
  other = std::move(x);
  return x;  // NOLINT(bugprone-use-after-move): that is the test
}

TEST_CASE("what has been moved from is still bound") {
  bound_multiply kernel = bind_once(type_id::int32, type_id::int32);
  CHECK(to_string(moved_from(kernel)(3, 3)) == "9");
  bound_sum sum = bind_sum_once(type_id::int32, type_id::int32);
  moved_from(sum).add({threes}, {threes}, 2);
  CHECK(to_string(sum.value()) == "18");
  dynamic_formula three(3);
  CHECK(to_string((moved_from(three) * three).round(0)) == "9");

  bound_grouped_sum groups = bind_groups_once(type_id::int32, type_id::int32);
  groups.resize(2);
  CHECK(moved_from(groups).size() == 0);
  groups.resize(1);
  groups.add({threes}, {threes}, 2, {first_group});
  CHECK(groups.to_bytes(0) == sum.to_bytes());

  // The state outgrows its bytes and is abandoned, so LeakSanitizer sees whether it is freed.
  bound_aggregate states =
      bind_aggregate_once(aggregate::sum_of_products, type_id::float64, type_id::float64);
  std::uint64_t state[8] = {};
  void* const at[] = {state, state};
  const double far_apart[] = {0x1p500, 0x1p-500};
  double total = 0;
  std::uint8_t bits = 0;
  moved_from(states).add({far_apart}, {far_apart}, 2, at);
  CHECK((moved_from(states).values(at, 1, {&total, &bits}) == 0 && total == 0x1p1000));
}

TEST_CASE("a sum over Arrow's null type is null") {
  input nothing("n", std::vector{0, 0});
  nothing.array.n_buffers = 0;
  const input x("i", std::vector{3, 3});
  const input groups("i", std::vector{0, 1});
  for (const multiply_options& options : {multiply_options{},
                                          {.rules = rules::substrait{}},
                                          {.rules = rules::polars{}},
                                          {.result_type = type_id::int64}}) {
    for (const input* other : {&x, &std::as_const(nothing)}) {
      bound_sum sum =
          sum_arrow_once(nothing.schema, nothing.array, other->schema, other->array, options);
      sum += sum;
      CHECK((sum.count() == 0 && sum.value().is_null()));
    }
    bound_grouped_sum totals = bind_groups_once(type_id::int32, type_id::null, options);
    totals.resize(2);
    add_arrow_once(totals, x.schema, x.array, nothing.schema, nothing.array, groups.schema,
                   groups.array);
    ArrowSchema schema{};
    ArrowArray array{};
    REQUIRE(try_values_arrow(totals, &schema, &array) == std::size_t{2});
    schema.release(&schema);
    array.release(&array);
  }
  CHECK(bind_once(type_id::null, type_id::int32, {.rules = rules::substrait{}}).result_type() ==
        type_id::null);
}

TEST_CASE("a sum has Substrait's type only where that rule set is named") {
  const auto type_of = [](data_type type, dynamic_rules rules) {
    return to_string(bind_sum_once(type, type, {.rules = rules}).result_type());
  };
  const data_type money{type_id::sql_decimal, 5, 2};
  CHECK(type_of(type_id::int8, rules::substrait{}) == "int64");
  CHECK(type_of(type_id::uint16, rules::substrait{}) == "uint64");
  CHECK(type_of(type_id::float32, dynamic_rules("substrait")) == "double");
  CHECK(type_of(money, rules::substrait{}) == "DECIMAL(38,4)");
  CHECK((type_of(type_id::int8, {}) == "int8" && type_of(money, {}) == "DECIMAL(21,4)"));
}

}  // namespace
