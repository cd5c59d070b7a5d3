// Any input range as an operand of a sum: its rows are gathered into columns, a batch at a time.
#pragma once

#include <truemul/detail/base/bitmap.hpp>
#include <truemul/detail/batch/arguments.hpp>

namespace TRUEMUL_DETAIL {

/// A range that is not a column as it lies: a view, a list, a range of optionals, or a
/// `converted_column`.
template <class Range>
concept loose_range = converted_column<const std::remove_reference_t<Range>> ||
                      (std::ranges::input_range<Range&> && !may_be_null<Range> &&
                       !string_like<std::remove_cvref_t<Range>> &&
                       (!value_range<const std::remove_reference_t<Range>&> ||
                        may_be_null<std::ranges::range_value_t<Range&>>));

inline constexpr std::size_t batch_rows = 256;

/// The type of an operand's rows, before any is converted.
template <class Operand>
struct row_type {
  using type = element_t<Operand>;
};
template <std::ranges::input_range Range>
struct row_type<Range> {
  using type = std::ranges::range_value_t<Range>;
};
template <class Operand>
using row_in = typename row_type<Operand&>::type;

/// Hands out an operand's rows. This one is a scalar, which never ends.
template <class Operand>
struct batch_reader {
  using batch = const Operand&;
  batch operand;

  [[nodiscard]] batch next(std::size_t& /*rows*/) const noexcept { return operand; }
};

template <class Column>
  requires(!loose_range<Column> && !column_traits<const Column&>::is_scalar)
struct batch_reader<Column> {
  using element = const element_t<const Column>;
  using batch = std::conditional_t<value_range<const Column&>, std::span<element>,
                                   nullable_column<element, const std::uint8_t>>;
  const Column& column;
  std::size_t first = 0;

  batch next(std::size_t& rows) noexcept {
    const auto take = [&](std::span<element> all) {
      rows = smaller(all.size() - first, batch_rows);
      return all.subspan(std::exchange(first, first + rows), rows);
    };
    if constexpr (value_range<const Column&>) {
      return take(column);
    } else {
      const std::size_t bit_offset = column.bit_offset + first;
      return {take(column.values), column.validity, bit_offset};
    }
  }
};

template <loose_range Range>
  requires std::ranges::input_range<Range&>
struct batch_reader<Range> {
  using row = std::ranges::range_value_t<Range&>;
  using element = std::conditional_t<represented<plain<row>>, underlying_t<plain<row>>, plain<row>>;
  using batch =
      std::conditional_t<may_be_null<row>, nullable_column<const element, const std::uint8_t>,
                         std::span<const element>>;
  Range& range;
  std::ranges::iterator_t<Range&> at = std::ranges::begin(range);
  element values[batch_rows] = {};
  std::uint8_t validity[batch_rows / 8] = {};

  batch next(std::size_t& rows) {
    for (rows = 0; rows < batch_rows && at != std::ranges::end(range); ++at, ++rows) {
      if constexpr (may_be_null<row>) {
        const row value = *at;
        values[rows] = underlying(value).value_or(element{});
        const int before = rows % 8 == 0 ? 0 : validity[rows / 8];
        validity[rows / 8] = static_cast<std::uint8_t>(before | int{value.has_value()} << rows % 8);
      } else {
        values[rows] = underlying<row>(*at);
      }
    }
    if constexpr (may_be_null<row>) {
      return {{values, rows}, validity};
    } else {
      return {values, rows};
    }
  }
};

/// A `nullable` column of a program's own type. No row under a null goes to its `get`.
template <loose_range Column>
  requires(!std::ranges::input_range<Column&>)
struct batch_reader<Column> {
  using element = underlying_t<element_t<Column>>;
  using batch = nullable_column<const element, const std::uint8_t>;
  Column& column;
  std::size_t first = 0;
  element values[batch_rows] = {};

  batch next(std::size_t& rows) {
    const std::size_t bit_offset = column.bit_offset + first;
    for (rows = 0; rows < batch_rows && first < column.values.size(); ++first, ++rows) {
      if (column.validity == nullptr || bit_at(column.validity, bit_offset + rows))
        values[rows] = present(column.values[first]);
    }
    return {{values, rows}, column.validity, bit_offset};
  }
};

/// The column or the scalar that stands for an operand.
template <class Operand>
using batch_of =
    std::remove_cvref_t<typename batch_reader<std::remove_reference_t<Operand>>::batch>;

/// Calls `visit(x, y)` on the same rows of each operand: all at once, unless one is a loose range.
/// Returns false if one ends before the other.
template <class A, class B, class Visit>
bool in_batches(A& a, B& b, Visit visit) {
  if constexpr (!loose_range<A> && !loose_range<B>) {
    return visit(a, b);
  } else {
    batch_reader<A> from_a{a};
    batch_reader<B> from_b{b};
    for (;;) {
      std::size_t a_rows = no_row;
      std::size_t b_rows = no_row;
      const auto& x = from_a.next(a_rows);
      const auto& y = from_b.next(b_rows);
      if (!visit(x, y)) return false;
      if (smaller(a_rows, b_rows) < batch_rows) return true;
    }
  }
}

}  // namespace TRUEMUL_DETAIL
