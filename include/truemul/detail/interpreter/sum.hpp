// The sum of a formula is a sum of products whose two factors are computed, a few hundred rows at a
// time. So it has a product's states, kernels and stored form.
//
// While a formula's rows are short, one sum takes them more directly, without factors.
//
// A formula that ends in a multiplication has its two sides for factors. Any other is multiplied by
// one. A factor that is a column keeps its type, and one that is computed is a DECIMAL(76, s).
#pragma once

#include <truemul/detail/aggregate/groups/run.hpp>
#include <truemul/detail/interpreter/plan.hpp>

namespace TRUEMUL_DETAIL {

/// The steps of a formula's two factors. The second has none if it is 1.
inline std::array<std::span<const step>, 2> factors_of(std::span<const step> steps) noexcept {
  const step& last = steps.back();
  if (last.how != operation::multiply) return {steps, {}};
  std::size_t second = steps.size() - 1;
  std::size_t length = 1;
  if (last.stored == layout::other) {
    // Back to the step that starts the value which the last step takes.
    for (int open = 1; open != 0; open += int{steps[second].stored == layout::other} -
                                          int{steps[second].how == operation::none})
      --second;
    length = steps.size() - 1 - second;
  }
  const std::array sides{steps.first(second), steps.subspan(second, length)};
  return {sides[std::size_t{last.is_swapped}], sides[std::size_t{!last.is_swapped}]};
}

/// For a formula that has one scale, into a DECIMAL of that scale.
TRUEMUL_ON_DEMAND
formula_plan exact_plan(const program& formula, int digits) noexcept {
  const data_type type{type_id::sql_decimal, digits, formula.traits.scale};
  return plan_formula<in_range>(
      formula, result_spec_for(type, rounding_mode::exact, choice_of<overflow::error>));
}

class summed_factor {
 public:
  static constexpr std::size_t most_rows = 512;

  struct buffer {
    alignas(64) std::byte values[most_rows * 32];
    bool needs_full_width = false;  // since some row has
  };

  /// It borrows the steps, which have one scale.
  TRUEMUL_ON_DEMAND
  explicit summed_factor(std::span<const step> steps) noexcept
      : is_one_(steps.empty()), column_(steps.size() == 1 ? steps[0].column : no_column) {
    if (!is_computed()) return;
    const program formula = program_of(steps);
    plans_[0] = exact_plan(formula, 18);
    plans_[1] = exact_plan(formula, max_sql_precision);
  }

  [[nodiscard]] bool is_computed() const noexcept { return !is_one_ && column_ == no_column; }
  [[nodiscard]] const formula_plan& full_plan() const noexcept { return plans_[1]; }

  /// Whether it has at most 76 digits in every row that `narrow_formula` takes.
  [[nodiscard]] bool fits_while_narrow() const noexcept {
    constexpr int bits_in_76_digits = 252;
    const lane_program& lanes = full_plan().lanes;
    return !is_computed() || (lanes.suits_exact_doubles && lanes.most_bits <= bits_in_76_digits);
  }

  /// `type_of(i)` is the type of column i.
  template <class TypeOf>
  [[nodiscard]] data_type type(TypeOf type_of) const noexcept {
    if (is_one_) return type_id::int8;
    return is_computed() ? full_plan().result.type : type_of(column_);
  }

  /// The factor's first rows, in one word each if they fit that. At a row that fails, `reached`
  /// becomes that row and its error.
  TRUEMUL_ON_DEMAND
  operand_rows rows_in(const operand_rows* columns, std::uint8_t* pending, buffer& to,
                       scalar_result& reached) const noexcept {
    if (!is_computed()) return is_one_ ? rows_of_ones() : columns[column_];
    for (;; to.needs_full_width = true) {
      const formula_plan& job = plans_[std::size_t{to.needs_full_width}];
      const auto size = static_cast<std::size_t>(job.result.type.bytes);
      held_bundle held;
      const scalar_result done = run_plan(
          job.kernels, block_of(job, columns, {to.values, size, pending, &job.result, held.bytes}),
          reached.row);
      if (done.error != error_kind::none && !to.needs_full_width) continue;
      if (done.error != error_kind::none) reached = done;
      return {to.values, size, job.result.stored};
    }
  }

 private:
  bool is_one_;
  std::size_t column_;
  formula_plan plans_[2] = {};
};

/// A formula's two factors. It borrows the steps.
struct summed_formula {
  summed_factor a;
  summed_factor b;
  formula_plan whole;

  TRUEMUL_ON_DEMAND
  explicit summed_formula(std::span<const step> steps) noexcept
      : a(factors_of(steps)[0]),
        b(factors_of(steps)[1]),
        whole(exact_plan(program_of(steps), max_sql_precision)) {}

  [[nodiscard]] bool is_plain_product() const noexcept {
    return !a.is_computed() && !b.is_computed();
  }

  /// Adds a block's first rows to one sum, while they are short. Returns how many it has passed.
  [[nodiscard]] std::size_t add_short_rows(const operand_rows* columns, const row_selection& block,
                                           const sum_view& sum) const noexcept {
    // A product of two columns has quicker kernels of its own.
    if (whole.add_up == nullptr || is_plain_product()) return 0;
    // The whole formula would not notice a factor that overflows beside a zero.
    if (!a.fits_while_narrow() || !b.fits_while_narrow()) return 0;
    const float_control unit;
    if (!allows(unit, float_use::estimates)) return 0;
    const output_rows hidden{nullptr, 0, block.has_gaps ? block.bits : nullptr, nullptr, nullptr};
    const short_total total = whole.add_up(block_of(whole, columns, hidden), block.count);
    unit.restore_flags();
    sum.add_bits(negate_if(total.units, top_bit(total.units)), top_bit(total.units), 0);
    sum.tally.count +=
        block.has_gaps ? chosen_bitmap_kernels().count(block.bits, total.rows) : total.rows;
    return total.rows;
  }
};

/// A batch's columns, and the formula that makes factors of them.
struct computed_factors : column_span {
  const summed_formula& formula;
  const sum_view* one_sum = nullptr;              // that takes all the rows; null for groups
  mutable const summed_factor* failed = nullptr;  // the one that had more than 76 digits

  /// The message for an error, if `failed` is set.
  TRUEMUL_ON_DEMAND
  [[nodiscard]] failure describe(const error_info& error) const {
    return describe_row(failed->full_plan().formula, *this, error, failed->full_plan().result.type);
  }
};

template <class Add>
TRUEMUL_INLINE error_info for_each_factors(const sum_part& /*part*/, const computed_factors& in,
                                           std::size_t rows, const row_filter& filter,
                                           Add add) noexcept {
  summed_factor::buffer buffers[2];
  const auto use = [&](const operand_rows* operands, row_selection& block, std::size_t first,
                       std::size_t /*present*/) {
    for (std::size_t at =
             in.one_sum == nullptr ? 0 : in.formula.add_short_rows(operands, block, *in.one_sum);
         at < block.count; at += summed_factor::most_rows) {
      operand_rows columns[most_operands];
      for (std::size_t i = 0; i < in.size(); ++i)
        columns[i] = {operands[i].at(at), operands[i].stride, operands[i].stored};
      std::uint8_t* const bits = block.bits + at / 8;
      scalar_result reached{smaller(summed_factor::most_rows, block.count - at)};
      const operand_rows a = in.formula.a.rows_in(columns, bits, buffers[0], reached);
      const scalar_result after_a = reached;
      const operand_rows b = in.formula.b.rows_in(columns, bits, buffers[1], reached);
      // The rows before one that fails are added, since a change to groups takes just those back.
      const std::size_t present =
          block.has_gaps ? chosen_bitmap_kernels().count(bits, reached.row) : reached.row;
      row_selection pending{bits, present != reached.row, reached.row};
      const scalar_result added = reached.row == 0
                                      ? scalar_result{0}
                                      : add(factor_rows{a, b}, pending, first + at, present);
      if (added.error != error_kind::none) return scalar_result{at + added.row, added.error};
      if (reached.error == error_kind::none) continue;
      in.failed = reached.row == after_a.row && after_a.error != error_kind::none ? &in.formula.a
                                                                                  : &in.formula.b;
      return scalar_result{at + reached.row, reached.error};
    }
    return scalar_result{block.count};
  };
  return for_each_selection(in, rows, filter, use);
}

/// Computed factors change their layouts from one stretch of rows to the next, so these kernels ask
/// for them.
TRUEMUL_ON_DEMAND
sum_part part_for_computed(const sum_format& format) noexcept {
  return {format, sum_plan_for<layout::any, layout::any>()};
}

TRUEMUL_ON_DEMAND
group_kernels group_kernels_for_computed(const group_locations& groups) noexcept {
  using enum layout;
  return groups.stored == group_locations::pointers
             ? group_kernels_for<any, any, group_locations::pointers>()
             : group_kernels_for<any, any, any>();
}

}  // namespace TRUEMUL_DETAIL
