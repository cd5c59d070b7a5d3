// The arguments of `multiply_columns`: ranges, nullable ranges and scalars.
#pragma once

#include <ranges>
#include <span>

#include <truemul/detail/batch/column.hpp>
#include <truemul/detail/scalar/call.hpp>

namespace truemul {

/// What `nullable` returns: a view of values and of their validity bitmap.
template <class Element, class Byte>
struct nullable_column {
  std::span<Element> values;
  Byte* validity = nullptr;
  std::size_t bit_offset = 0;
};

}  // namespace truemul

namespace TRUEMUL_DETAIL {

template <class Range>
concept value_range = std::ranges::contiguous_range<Range> && std::ranges::sized_range<Range> &&
                      !string_like<std::remove_cvref_t<Range>>;

template <value_range Range>
using element_of = std::remove_reference_t<std::ranges::range_reference_t<Range>>;

/// A scalar, unless specialised below.
template <class Argument>
struct column_traits {
  using element = std::decay_t<const std::remove_reference_t<Argument>>;
  static constexpr bool is_scalar = true;
  static constexpr bool has_nulls = may_be_null<element>;
  static constexpr bool is_writable = false;
};

template <value_range Range>
struct column_traits<Range> {
  using element = std::remove_const_t<element_of<Range>>;
  static constexpr bool is_scalar = false;
  static constexpr bool has_nulls = false;
  static constexpr bool is_writable = !std::is_const_v<element_of<Range>>;
};

template <class Element, class Byte>
struct column_traits<const nullable_column<Element, Byte>&> : column_traits<std::span<Element>> {
  static constexpr bool has_nulls = true;
  static constexpr bool is_writable = !std::is_const_v<Element> && !std::is_const_v<Byte>;
};

template <class Element, class Byte>
struct column_traits<nullable_column<Element, Byte>&>
    : column_traits<const nullable_column<Element, Byte>&> {};

template <class Argument>
using element_t = typename column_traits<Argument&>::element;

/// A column whose every row must go through a program's own `get` or `make`.
template <class Argument>
concept converted_column = !column_traits<Argument&>::is_scalar &&
                           represented<element_t<Argument>> && !has_same_bytes<element_t<Argument>>;

/// An operand or an output as the types that stand for a program's own, unless it is a
/// `converted_column`.
template <class T>
constexpr decltype(auto) underlying_column(T& x) {
  if constexpr (column_traits<T&>::is_scalar) {
    return underlying(x);
  } else if constexpr (!has_same_bytes<element_t<T>>) {
    return (x);
  } else if constexpr (value_range<T&>) {
    using type = underlying_t<element_t<T>>;
    using stored = std::conditional_t<std::is_const_v<element_of<T&>>, const type, type>;
    static_assert(sizeof(element_t<T>) == sizeof(type),
                  "truemul: a representation with same_bytes must have the size of its type");
    // Columns are read and written as bytes.
    return std::span{reinterpret_cast<stored*>(std::ranges::data(x)), std::ranges::size(x)};
  } else {
    return truemul::nullable_column{underlying_column(x.values), x.validity, x.bit_offset};
  }
}

/// What a caller may take for a column, though it has no length.
template <class T>
concept bare_pointer =
    std::is_pointer_v<std::remove_cvref_t<T>> && !string_like<std::remove_cvref_t<T>>;

template <class... Arguments>
concept any_bare_pointer = (bare_pointer<Arguments> || ...);

template <class... Arguments>
constexpr refused_product refuse_pointer() noexcept {
  static_assert(never<Arguments...>,
                "truemul: a column is a range; pass std::span(pointer, length)");
  return {};
}

template <class Column, class Argument>
TRUEMUL_INLINE Column erase_column(Argument& column) noexcept {
  if constexpr (value_range<Argument&>) {
    return {reinterpret_cast<decltype(Column::values)>(std::ranges::data(column)),
            sizeof(element_t<Argument>), std::ranges::size(column),
            layout_for<element_t<Argument>>};
  } else {
    return {reinterpret_cast<decltype(Column::values)>(column.values.data()),
            sizeof(element_t<Argument>),
            column.values.size(),
            layout_for<element_t<Argument>>,
            column.validity,
            column.bit_offset};
  }
}

/// A column, for the kernels. Its erased form is built where it is used: a copy of one would wait
/// on the stores that made it.
template <class Argument>
struct column_operand {
  using element = element_t<const Argument>;
  const Argument& column;

  [[nodiscard]] TRUEMUL_INLINE input_column erased() const noexcept {
    return erase_column<input_column>(column);
  }
};

/// A scalar, read and copied, so that it may even be a row of the output.
template <class Element>
struct scalar_operand {
  using element = Element;
  Element value;
  bool is_null;

  [[nodiscard]] TRUEMUL_INLINE input_column erased() const noexcept {
    return scalar_column(&value, sizeof value, layout_for<Element>, is_null);
  }
};

template <class Target, rounding_mode Mode, class Argument>
TRUEMUL_INLINE auto to_operand(const Argument& argument) noexcept {
  if constexpr (!column_traits<const Argument&>::is_scalar) {
    return column_operand<Argument>{argument};
  } else if constexpr (std::same_as<Argument, std::nullopt_t>) {
    return scalar_operand<int>{0, true};
  } else {
    using present_type = decltype(present(argument));
    const bool absent = is_null(argument);
    const auto value = prepare<Target>(absent ? present_type{} : present(argument), Mode);
    return scalar_operand<std::remove_const_t<decltype(value)>>{value, absent};
  }
}

/// The operands as a `column_list` takes them.
template <class... Operands>
TRUEMUL_INLINE std::array<input_column, sizeof...(Operands)> erase_all(
    const Operands&... operands) noexcept {
  return {operands.erased()...};
}

}  // namespace TRUEMUL_DETAIL
