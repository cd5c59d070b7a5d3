// Giving each name in a formula's text its field or its constant.
#pragma once

#include <truemul/detail/engine/formula_text.hpp>
#include <truemul/detail/engine/options.hpp>

namespace truemul {

/// A column that a formula's text may name.
struct formula_field {
  std::string name;
  data_type type;
};

/// A name that stands for one value in a formula's text.
struct formula_constant {
  std::string name;
  dynamic_value value;  ///< Any number, or NULL.
};

namespace detail {

/// A formula whose steps have their types. Its columns are the fields that its text names.
struct named_formula {
  struct column {
    std::string name;
    data_type type;
    std::size_t field;  // its number among all the fields; `no_column` for a NULL constant
  };

  std::vector<step> steps;
  std::vector<column> columns;
  data_type constant_type;  // of its constant, if it has just one
};

}  // namespace detail
}  // namespace truemul

namespace TRUEMUL_DETAIL {

/// What one name stands for.
struct name_meaning {
  data_type type{};
  std::size_t field = no_column;
  const dynamic_value* constant = nullptr;
};

TRUEMUL_ON_DEMAND
result<name_meaning, failure> meaning_of(const formula_name& name, std::string_view text,
                                         std::span<const formula_field> fields,
                                         std::span<const formula_constant> constants) {
  name_meaning found;
  std::size_t matches = 0;
  std::string hint;
  const auto is_named = [&](const std::string& given) {
    if (equal_ignoring_case(given, name.text)) hint = join({" (there is ", quote(given), ")"});
    matches += std::size_t{given == name.text};
    return given == name.text;
  };
  for (std::size_t i = 0; i < fields.size(); ++i) {
    if (is_named(fields[i].name)) found = {fields[i].type, i};
  }
  for (const formula_constant& one : constants) {
    if (is_named(one.name)) found = {one.value.type(), no_column, &one.value};
  }
  const auto refusal = [&](const char* cause, message_parts details) {
    return result<name_meaning, failure>{
        {}, formula_failure({error_kind::bad_argument, cause, name.position}, text, details)};
  };
  const std::string quoted = quote(name.text);
  if (matches == 0) return refusal("a name is unknown", {"no operand is called ", quoted, hint});
  if (matches > 1)
    return refusal("a name is repeated", {"more than one operand is called ", quoted});
  if (!found.type.is_number() && found.type.id != type_id::null)
    return refusal("an operand is not a number", {quoted, " is no integer, float or decimal"});
  if (const failure checked = check_operand_type(found.type); !checked)
    return refusal("an operand has an invalid type", {checked.message(), ", for ", quoted});
  return found;
}

/// Checks the type and the options that a formula is to end with.
TRUEMUL_ON_DEMAND
TRUEMUL_COLD result<result_spec, failure> formula_result_for(
    data_type type, const std::vector<function_option>& options) {
  const result<chosen_policies, failure> chosen = choose_policies(options);
  if (!chosen) return {{}, chosen.error()};
  if (const failure checked = check_type(type); !checked) return {{}, checked};
  if (!type.is_number()) return {{}, bad_argument({"a formula cannot end in ", to_string(type)})};
  return result_spec_for(type, resolve(chosen->rounding, type), chosen->overflow);
}

/// An exponent's step with a minus sign before it. A constant takes the sign into its value.
inline step negated(step n) noexcept {
  if (n.column != no_column) {
    n.is_negated = true;
  } else {
    const wide<4> value = negate_if(load_fixed(n.stored, n.constant), sign::minus);
    n.stored = layout::int256;
    store_fixed(n.constant, bytes_in(n.stored), value);
  }
  return n;
}

/// Reads a text, and binds its names.
TRUEMUL_ON_DEMAND
TRUEMUL_COLD result<named_formula, failure> read_formula(
    std::string_view text, std::span<const formula_field> fields,
    std::span<const formula_constant> constants) {
  const result<parsed_formula, failure> parsed = formula_parser<>::parse(text);
  if (!parsed) return {{}, parsed.error()};
  named_formula made{parsed->steps, {}, parsed->last_literal};
  for (std::size_t number = 0; number < parsed->names.size(); ++number) {
    const formula_name& name = parsed->names[number];
    const result<name_meaning, failure> meaning = meaning_of(name, text, fields, constants);
    if (!meaning) return {{}, meaning.error()};
    const auto [type, field, constant] = *meaning;
    const bool is_value = constant != nullptr && !constant->is_null();
    const step operand =
        is_value ? constant_step(type, constant->data()) : column_step(type, made.columns.size());
    if (is_value) {
      made.constant_type = type;
    } else {
      made.columns.push_back({name.text, constant != nullptr ? type_id::null : type, field});
    }
    for (std::size_t i = 0; i < made.steps.size(); ++i) {
      const step& use = parsed->steps[i];
      if (use.column != number) continue;
      if (takes_count(use.how) && !type.is_integer() && type.id != type_id::null) {
        return {
            {},
            formula_failure(
                {error_kind::bad_argument, "an exponent is not an integer", name.position}, text,
                {"an exponent or a degree is an integer, not the ", shown(type), " ",
                 quote(name.text)})};
      }
      made.steps[i] = use.is_negated ? negated(operand) : operand;
      made.steps[i].how = use.how;
      made.steps[i].is_swapped = use.is_swapped;
      made.steps[i].is_printed = use.is_printed && type.is_floating();
    }
  }
  return made;
}

}  // namespace TRUEMUL_DETAIL
