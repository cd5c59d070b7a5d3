// A formula whose shape is data. A template's tree, a `dynamic_formula` and a text all become such
// a program, which `fold` reads in any arithmetic.
//
// Of an operator's two sides the longer comes first, so reading a program of n operands never holds
// more than log2(n) + 1 values. `a * (b + c) - d * e` is these steps:
//
//   b,  + c,  * a (swapped),  d,  * e,  - (the value before)
#pragma once

#include <span>

#include <truemul/detail/batch/plan.hpp>
#include <truemul/detail/formula/doubles.hpp>
#include <truemul/detail/formula/ratio.hpp>
#include <truemul/detail/types/stored.hpp>

namespace truemul::detail {

inline constexpr std::size_t no_column = static_cast<std::size_t>(-1);

/// With no operator, a step starts a new value from its operand. With no operand, it combines the
/// last two values. With both, it combines the last value and its operand.
struct step {
  operation how = operation::none;
  bool is_swapped = false;        // the earlier value is the operator's right side
  layout stored = layout::other;  // of the operand; `other` if there is none
  bool is_printed = false;        // a float counts as the digits that it prints as
  bool is_negated = false;        // an exponent that is a column has a minus sign before it
  int scale = 0;
  std::size_t column = no_column;  // without one, the operand is `constant`
  std::byte constant[32] = {};
};

/// What a program's operators and types say about it, before any row is read.
struct program_traits {
  bool has_float = false;
  bool has_printed = false;
  bool has_power = false;
  bool has_open_exponent = false;  // one that is no constant from 0 to 999
  bool has_root = false;
  /// It has only integers and SQL decimals, no division, and no power but by a whole constant that
  /// is not negative. Its values then all have one `scale`.
  bool has_one_scale = true;
  int scale = 0;
  int count = -1;  // the value of a lone constant from 0 to 999, which may be an exponent
  int weight = 1;  // as `weight_of` counts
  degrees degree{};
};

/// It borrows its steps.
struct program {
  std::span<const step> steps;
  program_traits traits;
};

}  // namespace truemul::detail

namespace TRUEMUL_DETAIL {

inline step column_step(data_type type, std::size_t column) noexcept {
  // A column of the null type is never read, so any layout serves.
  return {.stored = type.id == type_id::null ? layout::int8 : layout_of(type),
          .scale = type.scale,
          .column = column};
}

/// `value` has the bytes of a row of that type.
inline step constant_step(data_type type, const void* value) noexcept {
  step made = column_step(type, no_column);
  std::memcpy(made.constant, value, static_cast<std::size_t>(type.bytes));
  return made;
}

inline std::size_t operands_in(std::span<const step> steps) noexcept {
  std::size_t count = 0;
  for (const step& one : steps) count += std::size_t{one.stored != layout::other};
  return count;
}

/// Ends two sides with their operator. The second starts at `second` and ends at `end`, after which
/// there must be room for a step. Returns the new end.
inline step* close_sides(step* second, step* end, operation how, bool is_swapped) noexcept {
  if (end - second > 1) *end++ = {};
  end[-1].how = how;
  end[-1].is_swapped = is_swapped;
  return end;
}

/// The same for a left and a right side, of which it puts the longer first.
inline step* join_sides(step* left, step* right, step* end, operation how) noexcept {
  if (end - right <= right - left) return close_sides(right, end, how, /*is_swapped=*/false);
  const auto reverse = [](step* first, step* last) {
    for (; last - first > 1; ++first) std::swap(*first, *--last);
  };
  reverse(left, right);
  reverse(right, end);
  reverse(left, end);
  return close_sides(end - (right - left), end, how, /*is_swapped=*/true);
}

/// One row of a program. An arithmetic that reads no column's values needs no `columns`.
struct program_row {
  const program& formula;
  const operand_rows* columns = nullptr;
  std::size_t row = 0;
};

/// A step's operand in one row.
struct stored_operand {
  const step& from;
  const program_row& in;

  [[nodiscard]] TRUEMUL_INLINE const std::byte* bytes() const noexcept {
    return from.column == no_column ? from.constant : in.columns[from.column].at(in.row);
  }
};

/// An operand that is no float, if N words hold it. Otherwise `fits` is cleared.
template <std::size_t N>
TRUEMUL_INLINE exact<N> exact_operand(const stored_operand& x, bool& fits) noexcept {
  const std::byte* const at = x.bytes();
  if (x.from.stored == layout::decimal) return resize<N>(to_exact(load<decimal>(at)));
  if (x.from.stored == layout::int128) {
    const wide<2> digits = load_words<2>(load<unscaled_integer<128>>(at));
    return {resize<N>(negate_if(digits, top_bit(digits))), x.from.scale, top_bit(digits)};
  }
  const wide<4> digits = load_fixed(x.from.stored, at);
  if (N == 2 && x.from.stored == layout::int256) fits = is_signed_pair(digits);
  return {negate_if(resize<N>(digits), top_bit(digits)), x.from.scale, top_bit(digits)};
}

/// An operand that is an exponent or a degree.
TRUEMUL_INLINE whole_count count_of(const stored_operand& x) noexcept {
  bool fits = true;
  exact<2> n = exact_operand<2>(x, fits);
  if (x.from.is_negated) n.negative = !n.negative && !is_zero(n.magnitude);
  return {n};
}

/// How an arithmetic reads a step's operand, unless it has an overload of its own.
template <class Arithmetic>
TRUEMUL_INLINE auto read_operand(const Arithmetic& in, const stored_operand& x) {
  return in.read(x);
}

/// Applies a power or a root, if the step is one and the arithmetic takes its count as an integer.
template <class Arithmetic, class Value>
TRUEMUL_INLINE bool apply_count(const Arithmetic& in, Value& x, const stored_operand& n) {
  if constexpr (requires { in.apply(n.from.how, x, whole_count{}); }) {
    if (!takes_count(n.from.how)) return false;
    in.apply(n.from.how, x, count_of(n));
    return true;
  } else {
    return false;
  }
}

/// Whether a side goes on at that step. It ends with the program, or at a step that has no operand.
TRUEMUL_INLINE bool is_within_side(const program_row& row, const step* at) noexcept {
  return at != row.formula.steps.data() + row.formula.steps.size() && at->stored != layout::other;
}

/// `x` holds the operand that starts a side. This takes the steps after that, up to the one that
/// combines the side with the side before, and returns that one.
template <class Arithmetic, class Value>
TRUEMUL_NOINLINE const step* finish_side(const Arithmetic& in, const program_row& row,
                                         const step* at, Value& x) {
  while (is_within_side(row, ++at)) {
    if (apply_count(in, x, {*at, row})) continue;
    Value y = read_operand(in, {*at, row});
    if (at->how == operation::none) at = finish_side(in, row, at, y);
    in.apply(at->how, at->is_swapped ? y : x, at->is_swapped ? x : y);
    if (at->is_swapped) x = std::move(y);
  }
  return at;
}

template <class Arithmetic>
TRUEMUL_INLINE auto fold(const Arithmetic& in, const program_row& row) {
  auto x = read_operand(in, {row.formula.steps[0], row});
  finish_side(in, row, row.formula.steps.data(), x);
  return x;
}

/// The arithmetic that finds a program's traits.
struct in_traits {
  static program_traits read(const stored_operand& x) noexcept {
    const step& from = x.from;
    const bool is_fixed = is_fixed_point(from.stored);
    program_traits found{.has_float = is_float(from.stored),
                         .has_printed = from.is_printed,
                         .has_one_scale = is_fixed,
                         .scale = from.scale,
                         .weight = is_fixed ? 1 : 2,
                         .degree = {1, int{!is_float(from.stored)}}};
    if (is_fixed && from.column == no_column) {
      const wide<4> digits = load_fixed(from.stored, from.constant);
      if (digits < wide<4>{1000}) found.count = static_cast<int>(digits[0]);
    }
    return found;
  }

  static void apply(operation how, program_traits& x, const program_traits& y) noexcept {
    x.has_float |= y.has_float;
    x.has_printed |= y.has_printed;
    x.has_power |= y.has_power || how == operation::power;
    x.has_open_exponent |= y.has_open_exponent || (how == operation::power && y.count < 0);
    x.has_root |= y.has_root || how == operation::root;
    if (is_additive(how)) x.scale = larger(x.scale, y.scale);
    if (how == operation::multiply) x.scale += y.scale;
    if (how == operation::power) x.scale *= y.count;
    x.has_one_scale &= y.has_one_scale && how != operation::divide && how != operation::root &&
                       !x.has_open_exponent && larger(x.scale, -x.scale) <= most_word_scale;
    if (!x.has_one_scale) x.scale = 0;
    x.count = -1;
    x.weight += takes_count(how) ? 9 : (is_unary(how) ? 0 : y.weight);
    x.degree = degrees_after(how, x.degree, y.degree);
  }
};

TRUEMUL_ON_DEMAND
program program_of(std::span<const step> steps) noexcept {
  return {steps, fold(in_traits{}, program_row{{steps, {}}})};
}

}  // namespace TRUEMUL_DETAIL
