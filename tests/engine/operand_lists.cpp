// Importing, decoding and cutting into blocks take any number of operands.
#include <vector>

#include "support/arrow.hpp"

namespace {

using namespace truemul;

TEST_CASE("five arrays of every encoding reach a kernel as flat blocks with one bitmap") {
  constexpr std::size_t rows = 5000;
  std::vector<std::int64_t> counting(rows);
  std::vector<std::int16_t> indices(rows);
  for (std::size_t row = 0; row < rows; ++row) {
    counting[row] = static_cast<std::int64_t>(row);
    indices[row] = static_cast<std::int16_t>(row % 3);
  }
  const input flat("l", counting);
  const input scalar("l", std::vector<std::int64_t>{7});
  input dictionary("l", std::vector<std::int64_t>{10, 20, 30}, 0b011);
  input encoded("s", indices);
  encoded.encode(dictionary);
  input ends("i", std::vector{4097, 5000});
  input run_values("l", std::vector<std::int64_t>{-1, -2});
  const input runs(ends, run_values, rows);

  std::vector<detail::bound_operand> bound;
  std::vector<detail::arrow_operand> given;
  for (const input* in : {&flat, &scalar, &std::as_const(encoded), &runs, &flat}) {
    bound.push_back({in == &encoded ? "encoded" : "other", type_id::int64, in == &scalar});
    given.push_back({in->schema, in->array});
  }
  std::size_t checked = 0;
  detail::block_bits valid;
  const auto check_block = [&](const detail::operand_rows* operands, std::size_t first,
                               std::size_t count) {
    for (std::size_t i = 0; i < count; ++i, ++checked) {
      const auto row = static_cast<std::int64_t>(first + i);
      const std::int64_t wanted[] = {row, 7, 10 + row % 3 * 10, row < 4097 ? -1 : -2, row};
      EXPECT(detail::bit_at(valid.bytes, i) == (row % 3 != 2), "validity of row " << row);
      for (std::size_t which = 0; which < 5; ++which)
        EXPECT(detail::load<std::int64_t>(operands[which].at(i)) == wanted[which],
               which << " in row " << row);
    }
    return detail::scalar_result{count};
  };
  const auto run = [&] {
    return detail::imported_batch<std::dynamic_extent>(bound, given)
        .with_columns([&](const auto& in) {
          const error_info error =
              for_each_block(in.columns(), in.rows, {}, valid.bytes, check_block);
          return error == error_kind::none ? failure{} : in.describe(error);
        });
  };
  CHECK((run().has_value() && checked == rows));
  dictionary.array.length = 2;
  CHECK(run().message() == "index 2 of operand encoded is not among its 2 values at row 2");
  encoded.array.length = 9;
  CHECK(contains(run().message(), "unequal lengths, 5000 and 9"));
}

}  // namespace
