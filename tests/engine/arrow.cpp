#include <new>
#include <vector>

#include <truemul/c_api.h>

#include "support/arrow.hpp"
#include "support/catch.hpp"
#include "support/engine.hpp"

namespace {

using namespace truemul;

using ints = std::vector<std::int32_t>;
using longs = std::vector<std::int64_t>;

TEST_CASE("Arrow arrays: slices, bitmaps, scalars and empty ones", "[columns]") {
  input a("i", ints{5, INT32_MAX, 6, 0, 7}, 0b10101);
  const input two("i", ints{2});
  CHECK(product(a, a) == "i 25 null 36 null 49");
  a.array.offset = 1;
  a.array.length = 4;
  CHECK(product(a, two, {.b_is_scalar = true}) == "i null 12 null 14");
  CHECK(product(two, two, {.a_is_scalar = true, .b_is_scalar = true}) == "i 4");
  CHECK(product({"i", ints{2}, 0}, a, {.a_is_scalar = true}) == "i null null null null");
  CHECK(product({"i", ints{}}, {"i", ints{}}) == "i");
  CHECK(product(two, {"i", ints{}}, {.a_is_scalar = true}) == "i");
  input counted("i", ints{3}, 0);
  counted.array.null_count = 0;
  CHECK(product(counted, two) == "i 6");
}

TEST_CASE("an output's memory comes from the caller's allocator, and goes back", "[columns]") {
  struct pool {
    alignas(64) std::byte bytes[256];
    std::size_t offset = 0;
    std::vector<std::size_t> sizes;
  } memory{};
  const multiply_options options{
      .allocator = {[](void* context, std::size_t bytes, std::size_t) -> void* {
                      pool& from = *static_cast<pool*>(context);
                      from.sizes.push_back(bytes);
                      return from.bytes + from.offset;
                    },
                    [](void* context, void*, std::size_t bytes, std::size_t) {
                      static_cast<pool*>(context)->sizes.push_back(bytes);
                    },
                    &memory}};
  std::memset(memory.bytes, 0xFF, sizeof memory.bytes);
  const input a("i", ints{5, 0, 6}, 0b101);
  CHECK(product(a, a, options) == "i 25 null 36");
  CHECK(product({"i", ints{}}, {"i", ints{}}, options) == "i");
  memory.offset = 8;
  CHECK_THROWS_WITH(product(a, a, options),
                    "the allocator returned memory that is not aligned to 64 bytes");
  CHECK(memory.sizes == std::vector<std::size_t>{128, 128, 64, 64, 128, 128});
}

TEST_CASE("Arrow's types", "[columns]") {
  using d128 = std::vector<unscaled_integer<128>>;
  using d256 = std::vector<unscaled_integer<256>>;
  CHECK(product({"C", std::vector<std::uint8_t>{15}}, {"C", std::vector<std::uint8_t>{17}}) ==
        "C 255");
  CHECK(product({"g", std::vector{1.5}}, {"g", std::vector{-2.0}}) == "g -3");
  CHECK(product({"d:4,2,32", ints{150}}, {"d:4,1,32", ints{-25}}) == "d:9,3,32 -3.750");
  CHECK(product({"d:9,2,32", ints{150}}, {"d:4,1,64", longs{-25}}) == "d:14,3,64 -3.750");
  CHECK(product({"d:4,2", d128{150, -1}}, {"d:4,1,32", ints{-25, 1}}) == "d:9,3 -3.750 -0.001");
  CHECK(product({"d:38,10", d128{-150}}, {"d:12,4,128", d128{100'000'000}}) == "d:38,6 -0.000150");
  CHECK(product({"d:9,2,256", d256{150}}, {"d:38,1", d128{-25}}) == "d:48,3,256 -3.750");
  CHECK(product({"d:9,2", d128{150}}, {"d:9,2", d128{33}},
                {.result_type = data_type{type_id::sql_decimal, 5, 2}}) == "d:5,2 0.50");
  CHECK(product({"tDu", longs{7}}, {"c", std::vector<std::int8_t>{-3}}) == "tDu -21");
  CHECK(product({"l", longs{3}}, {"tiM", ints{14}}) == "tiM 42");
  input nulls("n", ints{0, 0});
  nulls.array.n_buffers = 0;
  nulls.array.buffers = nullptr;
  CHECK(product(nulls, {"i", ints{1, 2}}) == "n null null");
  CHECK(product(nulls, nulls, {.result_type = type_id::int64}) == "l null null");
}

TEST_CASE("an engine's rule set gives that engine's storage", "[columns]") {
  const input a("d:4,2,32", ints{150});
  CHECK(product(a, a, {.rules = rules::arrow{}}) == "d:9,4 2.2500");
  CHECK(bind_once({type_id::sql_decimal, 4, 2}, {type_id::sql_decimal, 4, 2},
                  {.rules = rules::arrow{}})
            .result_type()
            .bytes == 4);
  CHECK(product({"L", longs{-1}}, {"i", ints{-2}}, {.rules = rules::duckdb{}}) ==
        "d:38,0 -36893488147419103230");
  CHECK(product({"i", ints{3}}, {"l", longs{4}}) == "l 12");
  CHECK(product({"d:5,-3,32", ints{12}}, a) == "d:10,-1,64 18000");
  const input half("g", std::vector{0.5});
  CHECK(product({"tin", std::vector{month_day_nano_interval{1, 2, 6}}}, half) ==
        "tin INTERVAL '0 months 16 days 00:00:00.000000003'");
  CHECK(product({"tiD", std::vector{std::array{3, 1}}}, half) ==
        "tiD INTERVAL '0 months 1 days 12:00:00.001'");
}

TEST_CASE("a grouped sum takes Arrow arrays, and gives one", "[columns]") {
  const input a("i", ints{3, 70000, -5});
  bound_grouped_sum sum = bind_groups_once(type_id::int32, type_id::int32);
  sum.resize(3);
  const auto add = [&](const input& groups) {
    add_arrow_once(sum, a.schema, a.array, a.schema, a.array, groups.schema, groups.array);
  };
  add({"i", ints{0, 2, 0}});
  CHECK_THROWS_WITH(add({"i", ints{0, 3, 0}}), "group 3 is not among the 3 groups at row 1");
  ArrowSchema schema{};
  ArrowArray array{};
  CHECK_THROWS_WITH(values_arrow(sum, &schema, &array),
                    "the sum of 1 product overflows int32 at row 2");
  CHECK((schema.release == nullptr && array.release == nullptr));
  sum.resize(2);
  values_arrow(sum, &schema, &array);
  CHECK((std::string(schema.format) == "i" && array.length == 2 && array.null_count == 1));
  CHECK(*static_cast<const std::int32_t*>(array.buffers[1]) == 3 * 3 + 5 * 5);
  schema.release(&schema);
  array.release(&array);
}

TEST_CASE("products and sums choose a width by one rule") {
  const input wide("d:4,2", std::vector<unscaled_integer<128>>{150});
  const input narrow("d:4,2,32", ints{150});
  const input count("c", std::vector<std::int8_t>{2});
  const auto sum_type = [](const input& a, const input& b, const multiply_options& options) {
    return sum_arrow_once(a.schema, a.array, b.schema, b.array, options).result_type();
  };
  const multiply_options spelled{.result_type = data_type{type_id::sql_decimal, 9, 2, 4}};
  CHECK(product(wide, wide, spelled) == "d:9,2,32 2.25");
  CHECK(sum_type(wide, wide, spelled).bytes == 4);
  CHECK(sum_type(wide, wide, {.result_type = data_type{type_id::sql_decimal, 9, 2}}).bytes == 16);
  CHECK(product(narrow, count) == "d:8,2 3.00");
  CHECK(sum_type(narrow, count, {}) == data_type{type_id::sql_decimal, 18, 2, 16});
  CHECK(sum_type(narrow, narrow, {.rules = rules::duckdb{}}) ==
        data_type{type_id::sql_decimal, 38, 4});
  CHECK(sum_type(count, count, {}) == type_id::int8);
  CHECK(sum_type(count, count, {.rules = rules::arrow{}}) == type_id::int64);
}

TEST_CASE("under an engine's rule set, the null type stands for the other operand's") {
  const input nulls("n", ints{0});
  const input price("d:9,2", std::vector<unscaled_integer<128>>{150});
  CHECK(product(nulls, {"c", std::vector<std::int8_t>{2}}, {.rules = rules::duckdb{}}) == "c null");
  CHECK(product(price, nulls, {.rules = rules::arrow{}}) == "d:19,4 null");
  CHECK(product(price, nulls, {.rules = rules::sql{}}) == "n null");
  const dynamic_value sum = sum_arrow_once(nulls.schema, nulls.array, price.schema, price.array,
                                           {.rules = rules::arrow{}})
                                .value();
  CHECK((sum.is_null() && sum.type() == data_type{type_id::sql_decimal, 38, 4}));
}

TEST_CASE("DataFusion has no product whose scale is above its precision") {
  using tiny = sql_decimal<3, 10, 16>;
  STATIC_REQUIRE(!promotable<tiny, tiny, rules::datafusion>);
  STATIC_REQUIRE(!promotable<tiny, std::int8_t, rules::datafusion>);
  STATIC_REQUIRE(std::same_as<promote_t<tiny, int, rules::datafusion>, sql_decimal<14, 10, 16>>);
}

TEST_CASE("a lack of memory has its own kind") {
  const failure fault = detail::no_room_for_output();
  CHECK((fault == error_kind::no_memory && static_cast<int>(fault.kind()) == TRUEMUL_NO_MEMORY));
  CHECK_THROWS_AS((result<int, failure>{0, fault}.value()), std::bad_alloc);
}

TEST_CASE("a decimal beyond its precision gives its product, or overflows", "[columns]") {
  using d128 = std::vector<unscaled_integer<128>>;
  const input short_one("d:3,1,32", ints{123456});
  CHECK_THROWS_AS(product(short_one, short_one), arithmetic_overflow);
  const input long_one("d:10,2", d128{parse<sql_decimal<38, 2>>("1e18").unscaled()});
  const input two("d:3,0", d128{2});
  CHECK_THROWS_AS(product(long_one, two), arithmetic_overflow);
  CHECK(product(long_one, two, {.result_type = data_type{type_id::sql_decimal, 38, 2}}) ==
        "d:38,2 2000000000000000000.00");
}

TEST_CASE("an Arrow row that overflows", "[columns]") {
  const input a("i", ints{1, 1 << 16});
  CHECK(MESSAGE_OF(arithmetic_overflow, product(a, a)) == "65536 * 65536 overflows int32 at row 1");
  CHECK(product(a, a, {.preferences = {{"overflow", {"NULL"}}}}) == "i 1 null");
}

TEST_CASE("what Arrow input cannot be used is named") {
  const auto complaint = [](auto spoil) {
    input a("i", ints{1, 2});
    spoil(a);
    return MESSAGE_OF(argument_error, product(a, {"i", ints{1, 2}}));
  };
  CHECK(contains(complaint([](input& a) { a.schema.release = nullptr; }),
                 "schema has been released"));
  CHECK(
      contains(complaint([](input& a) { a.array.release = nullptr; }), "array has been released"));
  CHECK(contains(complaint([](input& a) { a.schema.dictionary = &a.schema; }), "dictionary"));
  CHECK(contains(complaint([](input& a) { a.array.length = 1; }), "unequal lengths, 1 and 2"));
  CHECK(contains(complaint([](input& a) { a.array.offset = -1; }), "negative"));
  CHECK(contains(complaint([](input& a) { a.array.offset = INT64_MAX; }), "longer than memory"));
  CHECK(contains(complaint([](input& a) { a.array.null_count = 1; }), "no bitmap"));
  CHECK(contains(complaint([](input& a) { a.array.n_buffers = 3; }), "two buffers"));
  CHECK(contains(complaint([](input& a) { a.array.buffers[1] = nullptr; }), "no buffer of values"));
  for (const char* format :
       {"u", "b", "e", "tdD", "+l", "", "d:", "d:9", "d:9,2,", "d:9,2,48", "d:9,2,32,1"}) {
    CHECK(contains(complaint([format](input& a) { a.schema.format = format; }),
                   '\'' + std::string(format) + '\''));
  }
  CHECK(contains(complaint([](input& a) { a.schema.format = "d:9,-77"; }), "-76 <= scale"));
  CHECK(contains(complaint([](input& a) { a.schema.format = "d:10,2,32"; }), "4 bytes"));

  std::string metadata;
  const auto append_size = [&metadata](std::int32_t size) {
    metadata.append(reinterpret_cast<const char*>(&size), 4);
  };
  append_size(2);
  for (const std::string_view text : {"unit", "m", "ARROW:extension:name", "money"}) {
    append_size(static_cast<std::int32_t>(text.size()));
    metadata += text;
  }
  CHECK(contains(complaint([&](input& a) { a.schema.metadata = metadata.data(); }),
                 "extension type 'money'"));
  metadata.resize(metadata.size() - 9);
  append_size(0);
  CHECK(complaint([&](input& a) { a.schema.metadata = metadata.data(); }) ==
        "(nothing was thrown)");

  input a("i", ints{1, 2});
  CHECK(contains(MESSAGE_OF(argument_error, product(a, a, {.a_is_scalar = true})), "not one"));
  CHECK(contains(MESSAGE_OF(argument_error, product(a, a, {.result_type = type_id::decimal})),
                 "no format"));
  CHECK_THROWS_AS(multiply_arrow_once(a.schema, a.array, a.schema, a.array, &a.schema, &a.array),
                  argument_error);
  CHECK_THROWS_AS(multiply_arrow_once(a.schema, a.array, a.schema, a.array, nullptr, nullptr),
                  argument_error);
}

}  // namespace
