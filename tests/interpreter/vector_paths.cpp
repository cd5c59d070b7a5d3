// Shows that each vector kernel for formulas does the rows that it is for, and gives up on those
// just beyond them. A kernel that always gave up would still be right.
#include <vector>

#include "support/catch.hpp"
#include "support/engine.hpp"

namespace formula_paths {
namespace {

using namespace truemul;

/// Whether a kernel of the plan does a bundle in which every row has these values.
bool does_rows(std::string_view kernel, const char* text, const std::vector<dynamic_value>& values,
               data_type type, const char* mode = "NATIVE") {
  constexpr std::size_t rows = 64;
  std::vector<formula_field> fields;
  std::vector<std::vector<std::byte>> columns(values.size());
  std::vector<detail::operand_rows> operands;
  for (std::size_t i = 0; i < values.size(); ++i) {
    const auto size = static_cast<std::size_t>(values[i].type().bytes);
    fields.push_back({{static_cast<char>('a' + i)}, values[i].type()});
    for (std::size_t row = 0; row < rows; ++row)
      columns[i].insert(columns[i].end(), values[i].data(), values[i].data() + size);
    operands.push_back({columns[i].data(), size, detail::layout_of(values[i].type())});
  }
  const bound_formula bound = bind_formula(text, fields, type, {{"rounding", {mode}}});
  const detail::formula_plan& job = detail::access::state(bound)->plan;
  detail::held_bundle out;
  const detail::output_rows to{out.bytes, static_cast<std::size_t>(type.bytes), nullptr,
                               &job.result, out.bytes};
  for (const auto& one : job.kernels.vectors) {
    if (one.run != nullptr && one.name == kernel)
      return one.run(block_of(job, operands.data(), to), 0, rows).row == rows;
  }
  return false;
}

dynamic_value token(const char* text) { return parse<sql_decimal<38, 18>>(text); }

TEST_CASE("each vector kernel for formulas runs up to its limits", "[columns][vector_paths]") {
  const data_type whole = type_id::int64;
  const data_type tokens{type_id::sql_decimal, 38, 18};
  constexpr std::int64_t limit = std::int64_t{1} << 51;
  CHECK(does_rows("narrow_formula", "a / b", {limit - 1, 7}, whole));
  CHECK(does_rows("narrow_formula", "a * (1 - b) / abs(c)", {19.99_m, 0.05_m, -3},
                  {type_id::sql_decimal, 9, 2}));
  CHECK(!does_rows("narrow_formula", "a / b", {limit, 7}, whole));
  CHECK(!does_rows("narrow_formula", "a * b - a * b", {limit / 2, 7}, whole));
  CHECK(!does_rows("narrow_formula", "a / (b / c)", {1, 7, 0}, whole));

  const std::vector<dynamic_value> amounts{token("1234567.123456789012345679"), token("1.5"),
                                           token("3")};
  CHECK(does_rows("wide_formula", "a / b", {limit, 7}, whole));
  CHECK(does_rows("wide_formula", "a * b / c", amounts, tokens));  // a tie
  CHECK(does_rows("wide_formula", "a * b * c", amounts,
                  tokens));  // a tie over a divisor of two words
  CHECK(does_rows("wide_formula", "a * b * c / c - a * b", amounts, tokens, "FLOOR"));
  CHECK(does_rows("wide_formula", "a * power(b / c, -3)", amounts, tokens));
  CHECK(!does_rows("wide_formula", "abs(a * b / c)", amounts, tokens));
  CHECK(does_rows("wide_formula", "a / b", {token("10000000000000"), token("1000")}, tokens));
  CHECK(!does_rows("wide_formula", "a / b", {token("10200000000000"), token("1000")}, tokens));

  CHECK(does_rows("wide_formula", "a * b + c", {0.1, 19.99_m, 3}, {type_id::sql_decimal, 9, 2}));
  CHECK(does_rows("float_formula", "a * b - c * c", {0.1, 0.7, 0.3}, type_id::float64));
  CHECK(does_rows("float_formula", "a * b / c", amounts, type_id::float32, "CEILING"));
  CHECK(!does_rows("float_formula", "a * b - b * a", {0.1, 0.7}, type_id::float64));
  CHECK(!does_rows("float_formula", "a * b + a", {1e-250, 0.7}, type_id::float64));

  CHECK(bind_formula("a * b", {{"a", tokens}, {"b", tokens}}, tokens).explain() ==
        bind_once(tokens, tokens, {.result_type = tokens}).explain());
}

}  // namespace
}  // namespace formula_paths
