// Operands with indices or runs, as batches and as Arrow arrays.
#include <cstdint>
#include <string>
#include <vector>

#include "support/arrow.hpp"
#include "support/catch.hpp"
#include "support/engine.hpp"
#include "support/generate.hpp"

namespace {

using namespace truemul;
using ints = std::vector<std::int32_t>;

TEST_CASE("a batch's indices select its values, with nulls in either", "[columns]") {
  generator random(31);
  for_each(integer_types{}, [&random]<class Index>(Index) {
    constexpr std::size_t rows = 3000;
    std::vector<std::int64_t> values(100);
    std::vector<std::uint8_t> value_bits(14);
    std::vector<Index> indices(rows);
    std::vector<std::uint8_t> index_bits(rows / 8 + 1);
    for (std::int64_t& value : values) value = random.between(-9999, 9999);
    for (auto* bits : {&value_bits, &index_bits}) {
      for (std::uint8_t& byte : *bits)
        byte = static_cast<std::uint8_t>(random.next() | random.next());
    }
    const auto is_set = [](const std::vector<std::uint8_t>& bits, std::size_t at) {
      return (bits[at / 8] >> at % 8 & 1) != 0;
    };
    for (std::size_t row = 0; row < rows; ++row) {
      indices[row] = is_set(index_bits, row + 3) ? static_cast<Index>(random.between(0, 99))
                                                 : random.any<Index>();
    }
    const batch_operand a{values.data(),
                          value_bits.data(),
                          5,
                          false,
                          {indices.data(), data_type_of<Index>.id, 100, index_bits.data(), 3}};
    std::vector<std::int64_t> out(rows);
    std::vector<std::uint8_t> out_bits(rows / 8);
    bind_once(type_id::int64, type_id::int64).run(a, a, {out.data(), out_bits.data()}, rows);
    std::int64_t total = 0;
    for (std::size_t row = 0; row < rows; ++row) {
      const auto at = static_cast<std::size_t>(indices[row]);
      const bool is_present = is_set(index_bits, row + 3) && is_set(value_bits, at + 5);
      EXPECT(is_set(out_bits, row) == is_present &&
                 (!is_present || out[row] == values[at] * values[at]),
             row);
      total += is_present ? values[at] * values[at] : 0;
    }
    bound_sum sum = bind_sum_once(type_id::int64, type_id::int64);
    sum.add(a, a, rows);
    CHECK(sum.value().get<std::int64_t>() == total);
  });
}

TEST_CASE("an index out of range names its row, and is never read", "[columns]") {
  const ints values{10, 20};
  const std::vector<std::int8_t> indices{1, 0, -1, 0};
  ints out(4, 7);
  const batch_operand a{.values = values.data(), .indices = {indices.data(), type_id::int8, 2}};
  const batch_operand three{.values = out.data(), .is_scalar = true};
  const bound_multiply kernel = bind_once(type_id::int32, type_id::int32);
  CHECK(MESSAGE_OF(argument_error, kernel.run(three, a, {out.data()}, 4)) ==
        "index -1 of operand b is not among its 2 values at row 2");
  CHECK(out == ints{140, 70, 7, 7});
  bound_sum sum = bind_sum_once(type_id::int32, type_id::int32);
  CHECK((sum.try_add(a, a, 4).error().row() == 2 && sum.count() == 0));
  const std::uint8_t no_value = 0;
  CHECK(sum.try_add(a, {.values = out.data(), .validity = &no_value, .is_scalar = true}, 4)
            .error()
            .row() == 2);
  CHECK(contains(kernel
                     .try_run({.values = out.data(), .indices = {indices.data(), type_id::int8, 2}},
                              three, {out.data()}, 2)
                     .error()
                     .cause(),
                 "overlaps"));
  CHECK(contains(
      kernel
          .try_run({.values = values.data(), .indices = {indices.data(), type_id::float32, 2}},
                   three, {out.data()}, 1)
          .error()
          .cause(),
      "integers"));
}

TEST_CASE("Arrow's dictionaries", "[columns]") {
  input prices("d:3,2,32", ints{150, 250, 0}, 0b011);
  const input two("d:3,2,32", ints{200});
  input picks("c", std::vector<std::int8_t>{0, 1, 0, 99, 2}, 0b10111);
  picks.encode(prices);
  CHECK(product(picks, two, {.b_is_scalar = true}) == "d:7,4,32 3.0000 5.0000 3.0000 null null");
  picks.array.offset = picks.array.length = 1;
  CHECK(product(picks, prices, {.a_is_scalar = true}) == "d:7,4,32 3.7500 6.2500 null");
  prices.array.length = 1;
  CHECK(contains(MESSAGE_OF(argument_error, product(picks, two)), "index 1 of operand a"));
  input twice("c", std::vector<std::int8_t>{0});
  twice.encode(picks);
  CHECK(contains(MESSAGE_OF(argument_error, product(twice, two)), "encoded twice"));
}

TEST_CASE("Arrow's runs", "[columns]") {
  input ends("s", std::vector<std::int16_t>{3, 4, 6});
  input values("i", ints{7, 0, 9}, 0b101);
  input runs(ends, values, 3);
  CHECK(product(runs, {"i", ints{1, 2, 3}}) == "i 7 14 21");
  runs.array.offset = 2;
  CHECK(product(runs, runs) == "i 49 null 81");
  runs.array.offset = 4;
  CHECK(contains(MESSAGE_OF(argument_error, product(runs, runs)), "end before its last row"));
  input falling("i", ints{3, 3, 6});
  CHECK(contains(MESSAGE_OF(argument_error, product({falling, values, 3}, runs)),
                 "run 1 is null or does not rise"));
}

TEST_CASE("a sum of Arrow arrays takes a filter", "[columns]") {
  const input a("i", ints{1, 2, 3, 4}, 0b1110);
  input filter("b", std::vector<std::uint8_t>{0b10110}, 0b01110);
  filter.array.offset = 1;
  filter.array.length = 4;
  bound_sum sum = bind_sum_once(type_id::int32, type_id::int32);
  CHECK(sum.value().is_null());
  add_arrow(sum, a.schema, a.array, a.schema, a.array, &filter.array);
  CHECK((sum.count() == 1 && sum.value().get<int>() == 4));
  CHECK(sum_arrow_once(a.schema, a.array, a.schema, a.array).value().get<int>() == 29);
  filter.array.length = 3;
  CHECK(contains(
      try_add_arrow(sum, a.schema, a.array, a.schema, a.array, &filter.array).error().message(),
      "length"));
  const input other("l", std::vector<std::int64_t>{1, 2, 3, 4});
  CHECK(contains(
      MESSAGE_OF(argument_error, add_arrow(sum, a.schema, a.array, other.schema, other.array)),
      "not what was bound"));
}

TEST_CASE("a grouped sum names a bad index or a bad group, whichever comes first", "[columns]") {
  const ints values{10, 20};
  const std::vector<std::int8_t> indices{1, 0, -1};
  const batch_operand a{.values = values.data(), .indices = {indices.data(), type_id::int8, 2}};
  bound_grouped_sum sum = bind_groups_once(type_id::int32, type_id::int32);
  sum.resize(1);
  const auto refusal = [&](const ints& groups) {
    const batch_operand ten{.values = values.data(), .is_scalar = true};
    return std::string(add_to_groups_once(sum, ten, a, 3, {groups.data()}).message());
  };
  CHECK(refusal({0, 0, 0}) == "index -1 of operand b is not among its 2 values at row 2");
  CHECK(refusal({0, 0, 5}) == "index -1 of operand b is not among its 2 values at row 2");
  CHECK(refusal({0, 5, 0}) == "group 5 is not among the 1 groups at row 1");
}

TEST_CASE("an encoded filter is refused", "[columns]") {
  const input a("i", ints{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16});
  input truths("b", std::vector<std::uint8_t>{0b11});
  input filter("c", std::vector<std::int8_t>(16, 1));
  filter.encode(truths);
  bound_sum sum = bind_sum_once(type_id::int32, type_id::int32);
  CHECK(contains(MESSAGE_OF(argument_error,
                            add_arrow(sum, a.schema, a.array, a.schema, a.array, &filter.array)),
                 "flat boolean"));
  CHECK(sum.count() == 0);
}

}  // namespace
