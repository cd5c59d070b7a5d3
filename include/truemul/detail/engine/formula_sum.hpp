// A sum of a formula whose text and types are values. It is an `aggregate_binding` for the
// formula's two factors.
#pragma once

#include <truemul/detail/engine/aggregate.hpp>
#include <truemul/detail/engine/arrow_records.hpp>
#include <truemul/detail/interpreter/sum.hpp>

namespace TRUEMUL_DETAIL {

struct summed_text : formula_summer, bound_fields {
  summed_formula factors;

  TRUEMUL_ON_DEMAND
  summed_text(named_formula given, std::size_t fields)
      : bound_fields(std::move(given), fields), factors(named.steps) {}
};

inline const summed_text& text_in(const aggregate_binding& bound) noexcept {
  return static_cast<const summed_text&>(*bound.formula);
}

/// Adds a batch's rows to a `whole_sum` or to `group_locations`, or after an error none.
template <class States>
failure add_fields(const aggregate_binding& bound, const held_fields& in, const row_filter& filter,
                   States& states) {
  if (in.rows == 0) return {};
  if (in.fault != error_kind::none) return in.describe(in.fault);
  computed_factors factors{in.columns(), text_in(bound).factors};
  const sum_part& part = bound.all_parts[0];
  error_info error;
  if constexpr (std::same_as<States, whole_sum>) {
    whole_sum changed = states;
    const sum_view view(part.format, changed);
    factors.one_sum = &view;
    error = sum_columns(part, factors, in.rows, filter, view);
    if (error == error_kind::none) states = changed;
  } else {
    if (states.entries == nullptr) return null_groups();
    // An engine passes a query with no GROUP BY as one group, and a plain sum of it is quicker.
    if (std::byte* const state =
            in.rows < least_whole_block ? nullptr : only_group(states, in.rows, part.format)) {
      whole_sum total{};
      if (const failure added = add_fields(bound, in, filter, total); !added) return added;
      const error_kind kind =
          group_change<>(states.spills).add_to_parts(bound.parts(), state, &total);
      return describe_group_failure(states, info_of(kind, 0));
    }
    const group_kernels kernels = factors.formula.is_plain_product()
                                      ? bound_group_kernels(part.format, states)
                                      : group_kernels_for_computed(states);
    error = sum_into_groups(bound.parts(), &kernels, factors, in.rows, filter, states);
    if (factors.failed == nullptr && !in.is_cause_of(error))
      return describe_group_failure(states, error);
  }
  if (error == error_kind::none) return {};
  return factors.failed != nullptr ? factors.describe(error) : in.describe(error);
}

template <class States>
failure add_listed(const aggregate_binding& bound, batch_operands operands, std::size_t rows,
                   const row_filter& filter, States& states) {
  return with_fields(text_in(bound), operands, rows,
                     [&](const held_fields& in) { return add_fields(bound, in, filter, states); });
}

/// Returns `add(held_fields, row_filter)` for a record batch, if that and the filter are sound.
template <class Add>
failure with_summed_records(const aggregate_binding& bound, const ArrowSchema& schema,
                            const ArrowArray& array, const ArrowArray* filter, Add add) {
  return if_bound(bound, [&] {
    if (!bound.formula)
      return bad_argument({"the sum was bound to two types, so it takes two arrays"});
    return with_records(text_in(bound), schema, array, [&](const held_fields& in) {
      const result<row_filter, failure> passed = import_filter(filter, in.rows);
      return passed ? add(in, *passed) : passed.error();
    });
  });
}

/// A constant that is a `decimal` has one scale, and so can be summed as a SQL decimal is.
inline void fix_decimal_constants(std::span<step> steps) noexcept {
  for (step& one : steps) {
    if (one.stored != layout::decimal || one.column != no_column) continue;
    const exact<2> x = to_exact(load<decimal>(one.constant));
    one.stored = layout::int128;
    one.scale = x.scale;
    store_fixed(one.constant, bytes_in(one.stored), negate_if(x.magnitude, x.negative));
  }
}

/// Why a formula's sum has no exact state of a fixed size, if it has none.
TRUEMUL_ON_DEMAND
TRUEMUL_COLD const char* why_not_summed(std::span<const step> steps) noexcept {
  const auto is_plain = [](std::span<const step> side) {
    return side.empty() || (side.size() == 1 && side[0].column != no_column && !side[0].is_printed);
  };
  if (is_plain(factors_of(steps)[0]) && is_plain(factors_of(steps)[1])) return nullptr;
  for (const step& one : steps) {
    if (one.how == operation::divide)
      return "a sum of quotients has no exact state of a fixed size (for / 100, write * 0.01)";
    if (one.stored != layout::other && !is_fixed_point(one.stored))
      return "a number with no fixed scale, such as a float, is summed only as one column, or as "
             "one column times another";
  }
  const program_traits traits = program_of(steps).traits;
  if (traits.has_root || traits.has_open_exponent)
    return "a summed formula has no root, and no exponent but a constant from 0 to 999";
  bool is_valid = traits.has_one_scale;
  for (const std::span<const step> side : factors_of(steps))
    is_valid &= side.empty() || is_valid_decimal(1, program_of(side).traits.scale);
  return is_valid ? nullptr : "one of its factors has more than 76 places";
}

template <class Front>
TRUEMUL_COLD result<Front, failure> bind_summed_text(std::string_view text,
                                                     std::span<const formula_field> fields,
                                                     data_type type,
                                                     const std::vector<function_option>& options,
                                                     std::span<const formula_constant> constants) {
  const result<named_formula, failure> read = read_formula(text, fields, constants);
  if (!read) return {{}, read.error()};
  named_formula named = *read;
  fix_decimal_constants(named.steps);
  const result<result_spec, failure> result = formula_result_for(type, options);
  if (!result) return {{}, result.error()};
  if (const char* const reason = why_not_summed(named.steps))
    return {{},
            bad_argument({"cannot sum ", shown(text), ": ", reason,
                          "; round each row first, and sum those"})};
  auto made = std::make_shared<summed_text>(std::move(named), fields.size());
  made->add_to_sum = add_listed<whole_sum>;
  made->add_to_groups = add_listed<const group_locations>;
  for (const summed_factor* const side : {&made->factors.a, &made->factors.b}) {
    if (side->is_computed())
      made->kernels.append(join({side == &made->factors.a ? "first" : "second",
                                 " factor: ", explain(side->full_plan().kernels), "; "}));
  }
  // No row of the null type is ever added, so any type serves for its state.
  const auto type_of = [&made](std::size_t column) {
    const data_type given = made->operands[column].type;
    return given.id == type_id::null ? type_id::int8 : given;
  };
  const sum_format format =
      format_of_sum(made->factors.a.type(type_of), made->factors.b.type(type_of));
  const sum_part part =
      made->factors.is_plain_product()
          ? sum_part{format, bound_sum_plan(layout_of(format.a), layout_of(format.b))}
          : part_for_computed(format);
  // Field by field, because GCC 16 crashes on one initialiser for all of them.
  aggregate_binding bound{};
  bound.result = *result;
  bound.part_count = 1;
  bound.all_parts[0] = part;
  bound.formula = {std::move(made)};
  return access::make<Front>(bound);
}

}  // namespace TRUEMUL_DETAIL
