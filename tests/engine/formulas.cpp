// A formula's text, its binding, and record batches.
#include <string>
#include <vector>

#include <truemul/dynamic_formula.hpp>

#include "support/arrow.hpp"

namespace bound_formulas {
namespace {

using namespace truemul;

const data_type cents{type_id::sql_decimal, 18, 2};

std::string value_of(const std::string& text, const std::vector<formula_constant>& constants = {}) {
  return to_string(dynamic_formula::parse(text, constants).value(cents));
}

/// The position and the cause, without the text that stands before them.
std::string refusal_of(const std::string& text) {
  const std::vector<formula_field> fields{{"a", type_id::int32},
                                          {"Price", cents},
                                          {"twice", cents},
                                          {"twice", cents},
                                          {"note", type_id::string}};
  const failure fault = try_bind_formula(text, fields, cents).error();
  const std::string& message = fault.message();
  CHECK(message.ends_with(" at position " + std::to_string(fault.position())));
  return message.substr(message.find("': ") + 3);
}

std::string repeated(const std::string& piece, int count) {
  std::string text;
  for (int i = 0; i < count; ++i) text += piece;
  return text;
}

TEST_CASE("a formula's text has the usual grammar") {
  CHECK(value_of("1 + 2 * 3 - 4 / 8") == "6.50");
  CHECK(value_of("8 / 4 / 2 - 1 - 1") == "-1.00");
  CHECK(value_of("\t- -+-2*(.5e1 -\n3.)") == "-4.00");
  CHECK(value_of("Power(2, -2) + SQRT(16) + nth_root(-27, (3)) + Abs(1 - 3)") == "3.25");
  CHECK(value_of("\"unit \"\"price\"\"\" * abs", {{"unit \"price\"", 1.5_m}, {"abs", 3}}) ==
        "4.50");
  CHECK(value_of("x", {{"x", 1.005}}) == "1.00");
  CHECK(value_of("as_printed(x)", {{"x", 1.005}}) == "1.01");
  CHECK(value_of("1350.00 * power(1 + rate / 12, months)", {{"rate", 0.04_m}, {"months", 2}}) ==
        "1359.02");
  // 100000 over 360 months at 0.5% a month is the textbook instalment of 599.55.
  CHECK(value_of("100000 * r / (1 - power(1 + r, -n))", {{"r", 0.005_m}, {"n", 360}}) == "599.55");
  CHECK(value_of("power(2, - 2) + power(2, (- n)) + power(2, +n)", {{"n", -1}}) == "2.75");
  CHECK(value_of("1 / x", {{"x", std::nullopt}}) == "NULL");
  CHECK(value_of(repeated("1+(", 64) + "1" + repeated(")", 64)) == "65.00");
  CHECK(value_of(repeated("1+", 2047) + "10") == "2057.00");
  CHECK(formula_names("b * (a + b) / \"c d\"") == std::vector<std::string>{"b", "a", "c d"});
}

TEST_CASE("bad text is refused at binding, with its cause and position") {
  CHECK(refusal_of("") == "expected a number, a name or a bracket at position 0");
  CHECK(refusal_of("a * / 2") == "expected a number, a name or a bracket at position 4");
  CHECK(refusal_of("a 2") == "expected + - * or / between two operands at position 2");
  CHECK(refusal_of(std::string("a\0", 2)) ==
        "expected + - * or / between two operands at position 1");
  CHECK(refusal_of("a ^ 2") == "a power is written power(x, n) at position 2");
  CHECK(refusal_of("(a + 1") == "expected a closing bracket at position 6");
  CHECK(refusal_of("a + 1)") == "this bracket was never opened at position 5");
  CHECK(refusal_of("a + \"b") == "this quote is never closed at position 4");
  CHECK(refusal_of("a + log(a)") ==
        "the functions are abs, power, sqrt, nth_root and as_printed at position 4");
  CHECK(refusal_of("power(a, 0.5)") ==
        "expected a whole number of up to 18 digits, or a name at position 9");
  CHECK(refusal_of("power(a, a * 12)") ==
        "an exponent or a degree is one number or one name, with no arithmetic at position 11");
  CHECK(refusal_of("nth_root(a, -a)") == "a root's degree is at least 1 at position 12");
  CHECK(refusal_of("nth_root(a, 0)") == "a root's degree is at least 1 at position 12");
  CHECK(refusal_of("as_printed(a + 1)") == "as_printed takes one name at position 13");
  CHECK(refusal_of("as_printed(0.1)") == "as_printed takes one name at position 11");
  CHECK(refusal_of("a * 1e-77") == "a number has at most 76 digits and 76 places at position 4");
  CHECK(refusal_of("a * price") == "no operand is called 'price' (there is 'Price') at position 4");
  CHECK(refusal_of("a * twice") == "more than one operand is called 'twice' at position 4");
  CHECK(refusal_of("a * note") == "'note' is no integer, float or decimal at position 4");
  CHECK(refusal_of("power(a, Price)") ==
        "an exponent or a degree is an integer, not the DECIMAL(18,2) 'Price' at position 9");
  CHECK(refusal_of(repeated("(", 65) + "a") ==
        "it has more than 64 levels of brackets at position 64");
  CHECK(refusal_of(repeated("abs(", 65) + "a") ==
        "it has more than 64 levels of brackets at position 259");
  CHECK(refusal_of(repeated("a+", 2048) + "a") ==
        "it has more than 4096 characters at position 4096");
  std::string names = "n10";
  for (int i = 11; i < 75; ++i) names += "+n" + std::to_string(i);
  CHECK(refusal_of(names) == "it has more than 64 names at position 256");
  CHECK_THROWS_AS(bind_formula("1 +", {}, cents), parse_error);
  CHECK_THROWS_WITH(bind_formula("1", {}, type_id::string), "a formula cannot end in string");
  CHECK_THROWS_WITH(bind_sum("1 / 2", {}, cents),
                    "cannot sum '1 / 2': a sum of quotients has no exact state of a fixed size "
                    "(for / 100, write * 0.01); "
                    "round each row first, and sum those");
}

TEST_CASE("a summed factor of over 76 digits overflows, even beside a zero", "[columns]") {
  const std::vector<std::int64_t> a(128, std::int64_t{1} << 50);
  const std::vector<std::int64_t> zeros(128);
  bound_sum sum =
      bind_sum("power(a, 6) * w", {{"a", type_id::int64}, {"w", type_id::int64}}, cents);
  CHECK_THROWS_WITH(sum.add({{a.data()}, {zeros.data()}}, a.size()),
                    "power(1125899906842624, 6) overflows DECIMAL(76,0) at row 0");
  CHECK_THROWS_WITH(bind_sum("power(p, 999)", {{"p", cents}}, cents),
                    "cannot sum 'power(p, 999)': one of its factors has more than 76 places; round "
                    "each row first, and sum those");
}

TEST_CASE("a minus sign before an exponent's name negates the exponent", "[columns]") {
  const auto power_of = [](double x, std::int64_t n, data_type x_type) {
    const auto whole = static_cast<std::int64_t>(x);
    const void* const base = x_type.is_floating() ? static_cast<const void*>(&x) : &whole;
    std::int64_t out = 0;
    bind_formula("power(x, -n)", {{"x", x_type}, {"n", type_id::int64}}, cents)
        .run({{base}, {&n}}, {&out}, 1);
    const dynamic_value as_constants =
        dynamic_formula::parse("power(x, -n)",
                               {{"x", dynamic_value::from_bytes(x_type, base)}, {"n", n}})
            .value(cents);
    CHECK(std::memcmp(as_constants.data(), &out, sizeof out) == 0);
    return out;
  };
  for (const data_type type : {type_id::int64, type_id::float64}) {
    CHECK(power_of(2, 2, type) == 25);
    CHECK(power_of(-3, -3, type) == -2700);
    CHECK(power_of(0, -2, type) == 0);
    CHECK(power_of(0, 0, type) == 100);
    CHECK(power_of(2, INT64_MAX, type) == 0);
    CHECK(power_of(-1, INT64_MIN, type) == 100);
    CHECK_THROWS_WITH(power_of(0, 2, type),
                      "power(0, -2) divides by zero in DECIMAL(18,2) at row 0");
  }
  const int three = 3;
  bound_sum sum = bind_sum("power(x, -n)", {{"x", type_id::int32}}, cents, {}, {{"n", -2}});
  sum.add({{&three}}, 1);
  CHECK(to_string(sum.value()) == "9.00");
}

TEST_CASE("a summed formula takes a decimal as a constant", "[columns]") {
  const std::vector<int> counts(100, 3);
  bound_sum sum = bind_sum("n * k", {{"n", type_id::int32}}, cents, {}, {{"k", -1.19_m}});
  sum.add({{counts.data()}}, counts.size());
  CHECK(to_string(sum.value()) == "-357.00");
}

TEST_CASE("a text that is just one product runs a product's kernels", "[columns]") {
  const std::vector<formula_field> fields{{"a", cents}};
  const data_type rate{type_id::sql_decimal, 3, 2};
  const auto kernels_by = [](data_type b) {
    return bind_once(cents, b, {.result_type = cents}).explain();
  };
  CHECK(bind_formula("a * a", fields, cents).explain() == kernels_by(cents));
  CHECK(bind_formula("a * 1.19", fields, cents).explain() == kernels_by(rate));

  const auto last_row = [&](const char* text) {
    std::vector<std::int64_t> rows(100, 150);
    bind_formula(text, fields, cents, {}, {{"k", -0.5_m}}).run({{rows.data()}}, {rows.data()}, 100);
    return rows.back();
  };
  CHECK((last_row("a * a") == 225 && last_row("1.19 * a") == 179 && last_row("a * k") == -75));
  CHECK_THROWS_WITH(last_row("a * 9000000000000000"),
                    "1.50 * 9000000000000000 overflows DECIMAL(18,2) at row 0");
}

TEST_CASE("a batch that is all in one group adds to that group alone", "[columns]") {
  std::vector<int> values(200, 3);
  const std::vector<int> groups(200, 1);
  bound_grouped_sum sums =
      bind_grouped_sum("power(a, 9) * (a + 1)", {{"a", type_id::int32}}, type_id::int64);
  sums.resize(2);
  sums.add({{values.data()}}, 200, {groups.data(), type_id::int32});
  values[150] = 1 << 30;
  CHECK_THROWS_AS(sums.add({{values.data()}}, 200, {groups.data(), type_id::int32}),
                  arithmetic_overflow);
  std::int64_t out[2] = {};
  std::uint8_t present = 0;
  CHECK(sums.values({out, &present}) == 1);
  CHECK((present == 2 && out[1] == std::int64_t{200} * 19683 * 4));
}

TEST_CASE("a formula of 64 columns takes each from its own field", "[columns]") {
  std::vector<formula_field> fields;
  std::vector<std::vector<std::int16_t>> columns;
  std::string text = "0";
  for (std::int16_t i = 0; i < 70; ++i) {
    fields.push_back({"n" + std::to_string(i), type_id::int16});
    columns.emplace_back(100, i);
    if (i >= 6) text += " + 2 * " + fields.back().name;
  }
  std::vector<batch_operand> operands(6);
  for (std::size_t i = 6; i < columns.size(); ++i) operands.push_back({columns[i].data()});
  std::vector<int> out(100);
  bind_formula(text, fields, type_id::int32).run(operands, {out.data()}, out.size());
  CHECK(out == std::vector<int>(100, 64 * (6 + 69)));
}

TEST_CASE("a bound formula is safe unbound, copied and moved") {
  const int values[] = {7, 8};
  int out[2] = {};
  const bound_formula unbound;
  CHECK((unbound.explain() == "unbound" && !unbound.makes_nulls() &&
         unbound.result_type() == data_type{}));
  CHECK_THROWS_WITH(unbound.run({{values}}, {out}, 2),
                    "the bound_formula did not come from bind_formula");
  bound_formula first = bind_formula("a / 2", {{"a", type_id::int32}}, type_id::int32);
  bound_sum sum = bind_sum("a + 1", {{"a", type_id::int32}}, type_id::int32);
  // NOLINTBEGIN(bugprone-use-after-move, performance-move-const-arg): a move is a copy
  const bound_formula second = std::move(first);
  bound_sum other = std::move(sum);
  CHECK((first.run({{values}}, {out}, 2) == 0 && out[1] == 4 &&
         second.run({{values}}, {out}, 2) == 0));
  sum.add({{values}}, 2);
  // NOLINTEND(bugprone-use-after-move, performance-move-const-arg)
  other += sum;
  CHECK(to_string(other.value()) == "17");
  CHECK_THROWS_WITH(second.run({{values}, {values}}, {out}, 2),
                    "the formula was bound to 1 fields, and has been given 2 operands");
  CHECK_THROWS_WITH(second.run({batch_operand{}}, {out}, 2),
                    "a column's values are a null pointer, for operand a");
  CHECK_THROWS_AS(other.add({values}, {values}, 2), argument_error);
  CHECK_THROWS_AS(bind_sum_once(type_id::int32, type_id::int32).add({{values}, {values}}, 2),
                  argument_error);
  CHECK_THROWS_AS(bound_sum().add({{values}}, 2), argument_error);
}

/// A record batch of borrowed columns.
struct records : input {
  std::vector<ArrowSchema*> schemas;
  std::vector<ArrowArray*> arrays;

  records(std::initializer_list<std::pair<const char*, input*>> columns)
      : input("+s", std::vector<int>{}) {
    for (const auto& [name, column] : columns) {
      column->schema.name = name;
      schemas.push_back(&column->schema);
      arrays.push_back(&column->array);
    }
    schema.children = schemas.data();
    array.children = arrays.data();
    schema.n_children = array.n_children = static_cast<std::int64_t>(columns.size());
    array.length = arrays[0]->length;
    array.n_buffers = 1;
  }

  [[nodiscard]] std::string evaluated(const char* text) const {
    ArrowSchema out_schema{};
    ArrowArray out{};
    evaluate_arrow(text, schema, array, cents, &out_schema, &out);
    return text_of_output(out_schema, out);
  }
};

TEST_CASE("a record batch's columns are found by name, in any encoding") {
  input a("i", std::vector{10, 20, 30, 40}, 0b1101);
  input b("c", std::vector<std::int8_t>{1, 0, 1, 2});
  input dictionary("s", std::vector<std::int16_t>{0, 3, 8});
  input ends("i", std::vector{3, 4});
  input runs("g", std::vector{0.5, 2.0});
  input c(ends, runs, 4);
  input note("u", std::vector{0, 0, 0, 0});
  input nothing("n", std::vector{0, 0, 0, 0});
  b.encode(dictionary);
  records batch{{"a", &a}, {"b", &b}, {"c", &c}, {"note", &note}, {"nothing", &nothing}};
  CHECK(batch.evaluated("a / b * c") == "d:18,2,64 1.67 null 5.00 10.00");
  CHECK(batch.evaluated("a + nothing") == "d:18,2,64 null null null null");
  CHECK_THROWS_WITH(batch.evaluated("c / b"), "0.5 / 0 divides by zero in DECIMAL(18,2) at row 1");
  CHECK_THROWS_AS(batch.evaluated("note"), argument_error);

  bound_sum sum = bind_sum("a * (b - 1)", formula_fields(batch.schema), cents);
  add_arrow(sum, batch.schema, batch.array);
  CHECK(to_string(sum.value()) == "360.00");

  const char* const not_a_pair =
      "the sum was bound to a formula, so it takes a list of operands or a record batch";
  CHECK_THROWS_WITH(add_arrow(sum, a.schema, a.array, a.schema, a.array), not_a_pair);
  bound_grouped_sum groups = bind_grouped_sum("a + 1", formula_fields(batch.schema), cents);
  CHECK_THROWS_WITH(add_arrow(groups, a.schema, a.array, a.schema, a.array, a.schema, a.array),
                    not_a_pair);

  bound_sum in_floats = bind_sum("c * a", formula_fields(batch.schema), cents);
  add_arrow(in_floats, batch.schema, batch.array);
  CHECK(to_string(in_floats.value()) == "100.00");
  CHECK_THROWS_AS(bind_sum("c * a + 1", formula_fields(batch.schema), cents), argument_error);

  batch.array.offset = 2;
  CHECK_THROWS_WITH(batch.evaluated("a"), "operand a is shorter than the batch");
  batch.array.length = 2;
  CHECK(batch.evaluated("a / b * c") == "d:18,2,64 5.00 10.00");
  a.schema.format = "I";
  CHECK_THROWS_AS(add_arrow(sum, batch.schema, batch.array), argument_error);
  CHECK_THROWS_WITH(formula_fields(a.schema),
                    "a record batch is a struct array, whose format is '+s', not 'I'");
}

}  // namespace
}  // namespace bound_formulas
