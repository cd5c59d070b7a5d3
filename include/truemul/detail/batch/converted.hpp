// A whole column of a program's own type, converted for a call that must see all its rows at once.
#pragma once

#include <vector>

#include <truemul/detail/batch/ranges.hpp>

namespace TRUEMUL_DETAIL {

/// An operand with all its rows converted at once, if it is a `converted_column`.
template <class Operand>
struct converted_whole {
  const Operand& operand;

  explicit converted_whole(const Operand& given) noexcept : operand(given) {}
  [[nodiscard]] const Operand& column() const noexcept { return operand; }
};

template <class Column>
  requires converted_column<const Column>
struct converted_whole<Column> {
  using element = underlying_t<element_t<const Column>>;
  std::vector<element> values;
  input_column erased;

  explicit converted_whole(const Column& given) : erased(erase_column<input_column>(given)) {
    batch_reader<const Column> reader{given};
    for (std::size_t rows = batch_rows; rows == batch_rows;) {
      reader.next(rows);
      values.insert(values.end(), reader.values, reader.values + rows);
    }
  }
  [[nodiscard]] nullable_column<const element, const std::uint8_t> column() const noexcept {
    return {values, erased.validity, erased.offset};
  }
};

}  // namespace TRUEMUL_DETAIL
