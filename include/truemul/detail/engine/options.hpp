// What a plan says about a multiplication: its rule set, its options and its result type.
#pragma once

#include <array>
#include <utility>
#include <vector>

#include <truemul/detail/engine/allocator.h>
#include <truemul/detail/core/exact.hpp>
#include <truemul/detail/core/text/cursor.hpp>
#include <truemul/promotion.hpp>

namespace TRUEMUL_DETAIL {

template <class Value>
struct named {
  std::string_view name;
  Value value;
};

inline constexpr named<overflow_choice> overflow_names[] = {
    {"ERROR", choice_of<overflow::error>},         {"SATURATE", choice_of<overflow::saturate>},
    {"SILENT", choice_of<overflow::silent>},       {"CHECKED", choice_of<overflow::checked>},
    {"UNCHECKED", choice_of<overflow::unchecked>}, {"NULL", choice_of<overflow::null>},
};

inline constexpr named<rounding_mode> rounding_names[] = {
    {"TIE_TO_EVEN", rounding_mode::tie_to_even},
    {"TIE_AWAY_FROM_ZERO", rounding_mode::tie_away_from_zero},
    {"TRUNCATE", rounding_mode::truncate},
    {"CEILING", rounding_mode::ceiling},
    {"FLOOR", rounding_mode::floor},
    {"AWAY_FROM_ZERO", rounding_mode::away_from_zero},
    {"TIE_UP", rounding_mode::tie_toward_positive},
    {"TIE_DOWN", rounding_mode::tie_toward_negative},
    {"TIE_TO_ODD", rounding_mode::tie_to_odd},
    {"TIE_TOWARD_POSITIVE", rounding_mode::tie_toward_positive},
    {"TIE_TOWARD_NEGATIVE", rounding_mode::tie_toward_negative},
    {"TIE_TOWARD_ZERO", rounding_mode::tie_toward_zero},
    {"TIE_TOWARDS_ZERO", rounding_mode::tie_toward_zero},
    // Java's names, which SQL users know. HALF_UP is not TIE_UP: it rounds -2.5 to -3.
    {"HALF_UP", rounding_mode::tie_away_from_zero},
    {"HALF_DOWN", rounding_mode::tie_toward_zero},
    {"HALF_EVEN", rounding_mode::tie_to_even},
    {"EXACT", rounding_mode::exact},
    {"NATIVE", rounding_mode::native},
};

inline constexpr named<rule_functions> rule_set_names[] = {
    {"csharp", functions_of<rules::csharp>},
    {"sql", functions_of<rules::sql>},
    {"sql_38", functions_of<rules::sql_38>},
    {"substrait", functions_of<rules::substrait>},
    {"arrow", functions_of<rules::arrow>},
    {"duckdb", functions_of<rules::duckdb>},
    {"spark", functions_of<rules::spark>},
    {"spark_keep_scale", functions_of<rules::spark_keep_scale>},
    {"datafusion", functions_of<rules::datafusion>},
    {"polars", functions_of<rules::polars>},
    {"promoted", functions_of<promoted>},
};

/// The first preference that the table has, in any letter case.
template <class Value, std::size_t N, class Names>
TRUEMUL_COLD result<Value, failure> first_supported(const named<Value> (&table)[N],
                                                    std::string_view subject,
                                                    const Names& preference) {
  std::string asked;
  for (const std::string_view wanted : preference) {
    for (const named<Value>& entry : table) {
      if (equal_ignoring_case(wanted, entry.name)) return entry.value;
    }
    asked.append(join({asked.empty() ? "" : ", ", quote(wanted)}));
  }
  std::string known;
  for (const named<Value>& entry : table) {
    known.append(join({known.empty() ? "" : ", ", entry.name}));
  }
  return {{},
          bad_argument({subject, " has no supported value in [", asked, "]: choose from ", known})};
}

}  // namespace TRUEMUL_DETAIL

namespace truemul {

/// A rule set chosen at run time.
class dynamic_rules {
 public:
  /// `rules::substrait`, or `rules::arrow` for a 256-bit decimal or a pair that Substrait lacks.
  TRUEMUL_TAGGED constexpr dynamic_rules() noexcept = default;

  /// Any rule set, a user's included: `rules::duckdb{}`.
  template <rule_set Rules>
  TRUEMUL_TAGGED constexpr dynamic_rules(Rules /*rules*/) noexcept
      : state_(detail::functions_of<Rules>) {}

  /// One of the library's by name, in any letter case. Throws `argument_error`.
  TRUEMUL_TAGGED explicit dynamic_rules(std::string_view name)
      : state_(detail::first_supported(detail::rule_set_names, "rules", std::array{name}).value()) {
  }

  /// The function that types a product of `a` and `b`.
  [[nodiscard]] TRUEMUL_TAGGED constexpr detail::rule_function for_types(
      data_type a, data_type b) const noexcept {
    if (state_.promote != nullptr) return state_.promote;
    const refusal refused = rules::substrait::promote(a, b).refused;
    const bool is_substrait = a.bytes != 32 && b.bytes != 32 && refused == refusal::none;
    return is_substrait ? rules::substrait::promote : rules::arrow::promote;
  }

 private:
  friend struct detail::access;

  detail::rule_functions state_;
};

/// An option as Substrait carries it: `{"overflow", {"SATURATE", "ERROR"}}`.
struct function_option {
  std::string name;                     ///< "overflow" or "rounding", in any letter case.
  std::vector<std::string> preference;  ///< Names of policies. The first supported one wins.
};

using output_allocator = ::truemul_allocator;

struct multiply_options {
  dynamic_rules rules{};
  /// Unless these say otherwise, overflow is ERROR and rounding is NATIVE.
  std::vector<function_option> preferences{};
  /// A concrete result type, which takes the place of the rule set.
  std::optional<data_type> result_type{};
  /// This operand's first row stands for every row. An Arrow array must then have length one.
  bool a_is_scalar = false;
  bool b_is_scalar = false;
  /// Where `multiply_arrow` gets its output's memory.
  output_allocator allocator{};
};

}  // namespace truemul

namespace TRUEMUL_DETAIL {

struct chosen_policies {
  overflow_choice overflow = choice_of<overflow::error>;
  rounding_mode rounding = rounding_mode::native;
};

TRUEMUL_COLD inline result<chosen_policies, failure> choose_policies(
    const std::vector<function_option>& options) {
  chosen_policies chosen;
  bool seen[2] = {};
  for (const function_option& option : options) {
    const bool is_overflow = equal_ignoring_case(option.name, "overflow");
    if (!is_overflow && !equal_ignoring_case(option.name, "rounding")) {
      return {{},
              bad_argument({"unknown option ", quote(option.name),
                            ": the options are overflow and rounding"})};
    }
    if (std::exchange(seen[is_overflow ? 1 : 0], true)) {
      return {{}, bad_argument({"the option ", quote(option.name), " is given twice"})};
    }
    const auto choose = [&option](const auto& table, std::string_view subject, auto& choice) {
      const auto found = first_supported(table, subject, option.preference);
      choice = *found;
      return found.error();
    };
    const failure fault = is_overflow ? choose(overflow_names, "overflow", chosen.overflow)
                                      : choose(rounding_names, "rounding", chosen.rounding);
    if (fault != error_kind::none) return {{}, fault};
  }
  return chosen;
}

}  // namespace TRUEMUL_DETAIL
