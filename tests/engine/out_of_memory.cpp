// Fails each allocation in turn under every call that allocates. This program replaces operator
// new, so it is not a part of unit_tests.
#include <algorithm>
#include <cstdlib>
#include <new>
#include <tuple>
#include <vector>

#include <truemul/dotnet.hpp>
#include <truemul/dynamic_formula.hpp>
#include <truemul/truemul.hpp>

#include "support/arrow.hpp"
#include "support/generate.hpp"

namespace {

/// Allocations succeed until `left` is 0. Then one fails, or if `stays_empty` all do.
struct {
  long left = -1;
  bool stays_empty = false;
  bool has_refused = false;
  long live_blocks = 0;
} heap;

void* take(std::size_t bytes, std::align_val_t alignment = std::align_val_t{16}) noexcept {
  if (heap.left == 0 || bytes >> 40 != 0) {
    heap.has_refused = true;
    if (!heap.stays_empty) heap.left = -1;
    return nullptr;
  }
  if (heap.left > 0) --heap.left;
  ++heap.live_blocks;
  const auto unit = static_cast<std::size_t>(alignment);
  return std::aligned_alloc(unit, (bytes / unit + 1) * unit);
}

void* or_throw(void* block) { return block != nullptr ? block : throw std::bad_alloc(); }

[[gnu::noinline]] void give_back(void* block) noexcept {
  heap.live_blocks -= long{block != nullptr};
  std::free(block);
}

}  // namespace

using std::align_val_t, std::nothrow_t, std::size_t;
// NOLINTBEGIN(readability-named-parameter, readability-inconsistent-declaration-parameter-name)
void* operator new(size_t bytes) { return or_throw(take(bytes)); }
void* operator new[](size_t bytes) { return or_throw(take(bytes)); }
void* operator new(size_t bytes, const nothrow_t&) noexcept { return take(bytes); }
void* operator new[](size_t bytes, const nothrow_t&) noexcept { return take(bytes); }
void* operator new(size_t bytes, align_val_t unit) { return or_throw(take(bytes, unit)); }
void* operator new(size_t bytes, align_val_t unit, const nothrow_t&) noexcept {
  return take(bytes, unit);
}
void operator delete(void* block) noexcept { give_back(block); }
void operator delete[](void* block) noexcept { give_back(block); }
void operator delete(void* block, size_t) noexcept { give_back(block); }
void operator delete[](void* block, size_t) noexcept { give_back(block); }
void operator delete(void* block, align_val_t) noexcept { give_back(block); }
void operator delete(void* block, size_t, align_val_t) noexcept { give_back(block); }
// NOLINTEND(readability-named-parameter, readability-inconsistent-declaration-parameter-name)

namespace {

using namespace truemul;
using bytes = std::vector<std::uint8_t>;
using enum error_kind;

/// The kind of error that a call returns or, only if it is no `try_` form, throws.
template <class Call>
error_kind kind_of(Call call) {
  if constexpr (requires { call().error().kind(); }) {
    return call().error().kind();
  } else {
    try {
      static_cast<void>(call());
      return none;
    } catch (const std::bad_alloc&) {
      return no_memory;
    } catch (const error_info& error) {
      return error.kind();
    }
  }
}

/// Calls `change` on a fresh `make()` with each of its allocations failing in turn. It must report
/// that, leave `read` of it as it was, and leak nothing. With enough memory it ends in `expected`.
template <class Make, class Read, class Change>
void starve(Make make, Read read, Change change, error_kind expected = none) {
  for (const bool stays_empty : {false, true}) {
    for (long allowed = 0;; ++allowed) {
      const long live_before = heap.live_blocks;
      error_kind kind = none;
      bool is_unchanged = false;
      {
        auto subject = make();
        const auto before = read(subject);
        heap = {allowed, stays_empty, false, heap.live_blocks};
        kind = kind_of([&]() -> decltype(auto) { return change(subject); });
        heap.left = -1;
        is_unchanged = read(subject) == before;
      }
      const long leaked = heap.live_blocks - live_before;
      REQUIRE(leaked == 0);
      REQUIRE(kind == (heap.has_refused ? no_memory : expected));
      REQUIRE((kind == none || is_unchanged));
      if (heap.has_refused) continue;
      REQUIRE(allowed > 0);
      break;
    }
  }
}

#define STARVE(expected, ...) \
  starve([] { return 0; }, [](int) { return 0; }, [&](int) { return __VA_ARGS__; }, expected)
#define STARVE_SUM(expected, ...) \
  starve(make, read, [&](auto& sum) { return __VA_ARGS__; }, expected)

// Each group gets products too far apart for its own bytes.
const std::vector<double> spread{1e150, 1e-150, 1e100, 1e-100, 1e140, 1e-140};
const std::vector<std::int32_t> numbers{0, 0, 1, 1, 2, 2};
const std::vector<std::int32_t> bad_numbers{0, 0, 1, 1, 2, 9};
const bytes damaged(40, 1);
constexpr type_id doubles = type_id::float64;

TEST_CASE("scalar calls without memory") {
  const std::vector weights{1.5, 2.5};
  STARVE(none, try_allocate(100.00_m, 3));
  STARVE(none, try_allocate(100, {1, 2, 3}));
  STARVE(none, allocate(100, weights));
  CHECK(try_allocate(100, 1LL << 40).error() == no_memory);
  CHECK(try_allocate(100, std::views::iota(std::size_t{0}, std::size_t{1} << 62)).error() ==
        no_memory);
  STARVE(bad_argument, product_sum<int, int>::try_from_bytes(damaged));
  STARVE(error_kind::overflow, multiply(INT32_MAX, 2));
  STARVE(none, dotnet::to_string(1e20_m, "N2"));
  const result<bytes> held(damaged);
  STARVE(none, held.value_or({}));
}

TEST_CASE("formulas over columns without memory") {
  const std::vector<formula_field> fields{
      {"a name that is too long to lie within a string", type_id::int32}};
  const char* const text = "1 - \"a name that is too long to lie within a string\"";
  STARVE(none, try_bind_formula(text, fields, doubles));
  STARVE(none, try_bind_sum(text, fields, doubles));
  STARVE(none, try_bind_grouped_sum(text, fields, doubles));
  STARVE(none, try_bind_aggregate(text, fields, doubles));
  STARVE(bad_text, try_bind_formula("1 +", fields, doubles));
  STARVE(none, formula_names(text));

  std::vector<double> out(numbers.size());
  const bound_formula inverse = bind_formula("1 / n", {{"n", type_id::int32}}, doubles);
  STARVE(error_kind::division_by_zero,
         inverse.try_run({{numbers.data()}}, {out.data()}, out.size()));
  // A call that succeeds allocates nothing.
  heap = {0, true, false, heap.live_blocks};
  const bool succeeded = inverse.try_run({{&numbers[2]}}, {out.data()}, 4) &&
                         try_evaluate_columns(sqrt(unrounded(numbers)), out);
  heap.left = -1;
  CHECK((succeeded && !heap.has_refused));
}

TEST_CASE("values and formulas without memory") {
  const dynamic_value text = "a text that is too long to lie within a string";
  const auto print = [](const dynamic_value& x) { return to_string(x); };
  starve([] { return dynamic_value(7); }, print, [&](dynamic_value& x) { x = text; });
  const failure refusal = try_bind_sum(type_id::string, doubles).error();
  starve([] { return failure{}; }, [](const failure& x) { return x.kind(); },
         [&](failure& x) { x = refusal; });
  STARVE(none, dynamic_formula::parse("1 + 2 * 3"));
  const dynamic_formula three(3);
  starve([&] { return three * three; },
         [](const dynamic_formula& x) { return to_string(x.round(0)); },
         [&](dynamic_formula& x) { x = x * three + dynamic_formula(1); });
  STARVE(none, (three / three).round(2));
  STARVE(error_kind::division_by_zero, (three / (three - three)).value(doubles));
}

TEST_CASE("binding and Arrow without memory") {
  STARVE(bad_argument, try_bind_multiply(type_id::string, type_id::int8));
  STARVE(bad_argument, try_bind_sum(type_id::string, doubles));
  STARVE(bad_argument, try_bind_grouped_sum(type_id::string, doubles));
  STARVE(none, try_bind_aggregate(aggregate::weighted_mean, doubles, doubles));
  const input x("g", spread);
  const input shorter("g", std::vector{1.0});
  ArrowSchema schema{};
  ArrowArray array{};
  const auto released = [&](auto nulls) {
    if (nulls) schema.release(&schema);
    if (nulls) array.release(&array);
    return nulls;
  };
  STARVE(none, released(try_multiply_arrow(x.schema, x.array, x.schema, x.array, &schema, &array)));
  STARVE(bad_argument, try_sum_arrow(x.schema, x.array, shorter.schema, shorter.array));
  bound_grouped_sum totals = bind_grouped_sum(doubles, doubles);
  totals.resize(3);
  STARVE(none, released(try_values_arrow(totals, &schema, &array)));
  CHECK((schema.release == nullptr && array.release == nullptr));
}

TEST_CASE("a bound sum without memory") {
  const auto make = [] {
    bound_sum sum = bind_sum(doubles, doubles, {.result_type = type_id::int8});
    sum.add({spread.data()}, {spread.data()}, 6);
    return sum;
  };
  const auto read = [](const bound_sum& sum) { return sum.to_bytes(); };
  const input ints("i", numbers);
  STARVE_SUM(bad_argument, sum.try_add({}, {}, 1));
  STARVE_SUM(bad_argument, sum.try_add_bytes(damaged));
  STARVE_SUM(error_kind::overflow, sum.try_value());
  STARVE_SUM(bad_argument, sum.try_merge(bound_sum{}));
  STARVE_SUM(none, sum.to_bytes());
  STARVE_SUM(bad_argument, try_add_arrow(sum, ints.schema, ints.array, ints.schema, ints.array));
}

TEST_CASE("a grouped sum without memory") {
  const auto make = [] { return grouped_product_sum<double, double>(3); };
  const auto read = [](const grouped_product_sum<double, double>& sum) {
    return std::tuple{sum.size(), sum[0].to_bytes(), sum[1].to_bytes(), sum[2].to_bytes()};
  };
  auto full = make();
  full.add(spread, spread, numbers);
  STARVE_SUM(none, sum.add(spread, spread, numbers));
  STARVE_SUM(bad_argument, sum.add(spread, spread, bad_numbers));
  STARVE_SUM(none, sum.add(1, full[0]));
  STARVE_SUM(none, sum.resize(100));
  STARVE_SUM(none, void(sum = full));
  STARVE_SUM(none, void(sum += full));
  STARVE_SUM(none, sum.values());
  starve([&] { return full; }, read, [](auto& sum) { sum += sum; });
}

TEST_CASE("a bound grouped sum without memory") {
  const auto make = [] {
    bound_grouped_sum sum = bind_grouped_sum(doubles, doubles, {.result_type = type_id::int8});
    sum.resize(3);
    sum.add({spread.data()}, {spread.data()}, 2, {numbers.data()});
    return sum;
  };
  const auto read = [](const bound_grouped_sum& sum) {
    return std::tuple{sum.size(), sum.result_type(), sum.to_bytes(0), sum.to_bytes(1),
                      sum.to_bytes(2)};
  };
  bound_grouped_sum full = bind_grouped_sum(doubles, doubles);
  full.resize(3);
  full.add({spread.data()}, {spread.data()}, 6, {numbers.data()});
  const bytes stored = full.to_bytes(1);
  const input x("g", spread);
  const input groups("i", numbers);
  std::uint8_t out[4];
  STARVE_SUM(none, sum.try_resize(100));
  STARVE_SUM(none, sum.try_add({spread.data()}, {spread.data()}, 6, {numbers.data()}));
  STARVE_SUM(bad_argument, sum.try_add({spread.data()}, {spread.data()}, 6, {bad_numbers.data()}));
  STARVE_SUM(none,
             try_add_arrow(sum, x.schema, x.array, x.schema, x.array, groups.schema, groups.array));
  STARVE_SUM(none, sum.try_merge(full));
  STARVE_SUM(none, sum.try_merge(sum));
  STARVE_SUM(none, sum.try_add_bytes(2, stored));
  STARVE_SUM(none, sum.try_to_bytes(0));
  STARVE_SUM(error_kind::overflow, sum.try_values({out, out + 3}));
  STARVE_SUM(none, void(sum = full));
}

/// An aggregate with a state for each of some rows of `values`, by themselves.
struct states_of {
  template <class T>
  states_of(aggregate function, const std::vector<T>& values)
      : bound(bind_aggregate(function, data_type_of<T>, data_type_of<T>,
                             {.result_type = type_id::int8})),
        memory(values.size()) {
    for (auto& state : memory) at.push_back(&state);
    bound.add({values.data()}, {values.data()}, values.size(), at.data());
  }
  [[nodiscard]] std::vector<bytes> stored() const {
    std::vector<bytes> all(at.size());
    for (size_t i = 0; i < at.size(); ++i) all[i] = bound.to_bytes(at[i]);
    return all;
  }
  /// Merges each state into the next.
  [[nodiscard]] failure chain() const {
    return bound.try_merge(at.data(), at.data() + 1, at.size() - 1);
  }

  bound_aggregate bound;
  std::vector<std::array<std::uint64_t, 16>> memory;
  std::vector<void*> at;
};

TEST_CASE("an aggregate without memory") {
  const auto read = [](const states_of& sum) { return sum.stored(); };
  for (const aggregate function : {aggregate::sum_of_products, aggregate::weighted_mean}) {
    const auto make = [function] { return states_of(function, spread); };
    const bytes stored = make().stored()[1];
    std::uint8_t out[7];
    STARVE_SUM(none, sum.bound.try_add({&spread[1]}, {&spread[1]}, 5, sum.at.data()));
    STARVE_SUM(none, sum.chain());
    STARVE_SUM(none, sum.bound.try_add_bytes(sum.at[0], stored));
    STARVE_SUM(error_kind::overflow, sum.bound.try_values(sum.at.data(), 6, {out, out + 6}));
  }
}

TEST_CASE("a chain of merges is made in order, and taken back whole") {
  const std::vector values{1_m, 2.5_m, 0.125_m, 1e-28_m, 79228162514264337593543950335_m, 3_m};
  const states_of chained(aggregate::sum_of_products, values);
  REQUIRE(chained.chain());
  product_sum<decimal, decimal> so_far;
  for (size_t i = 0; i < values.size(); ++i) {
    so_far.add(values[i], values[i]);
    CHECK(std::ranges::equal(chained.stored()[i], so_far.to_bytes()));
  }
  // Sources gain places and spill after they have been read, and then the last step fails.
  generator random(2501);
  for (int trial = 0; trial < 300; ++trial) {
    const states_of sum = trial % 2 == 0 ? states_of(aggregate::weighted_mean, values)
                                         : states_of(aggregate::sum_of_products, spread);
    const auto before = sum.stored();
    std::vector<void*> sources;
    std::vector<void*> targets;
    for (int step = random.between(1, 6); step >= 0; --step) {
      const auto from = static_cast<size_t>(random.between(0, 5));
      sources.push_back(sum.at[from]);
      targets.push_back(
          sum.at[(from + static_cast<size_t>(step == 0 ? 0 : random.between(1, 5))) % 6]);
    }
    const failure fault = sum.bound.try_merge(sources.data(), targets.data(), sources.size());
    REQUIRE((contains(fault.message(), "into itself") && fault.row() == sources.size() - 1));
    REQUIRE(sum.stored() == before);
  }
}

}  // namespace
