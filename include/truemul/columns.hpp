// Whole columns at a time, with the answers of `multiply` row for row.
//
//   multiply_columns(prices, quantities, totals);
//   multiply_columns<std::int32_t, overflow::saturate>(a, 3, out);
//   multiply_columns(nullable(a, a_bits, bit_offset), b, nullable(out, out_bits));
//
// Nothing allocates, and any number of threads may call at once on outputs that share no byte.
#pragma once

#include <truemul/detail/product/call.hpp>
#include <truemul/multiply.hpp>

namespace TRUEMUL_PUBLIC {

/// Pairs a contiguous range with an Arrow validity bitmap: least significant bit first, and 1 for a
/// value. An input's bitmap may be const, or a null pointer if no row is null. Both are borrowed.
template <detail::value_range Range, detail::one_of<std::uint8_t, const std::uint8_t> Byte>
[[nodiscard]] constexpr nullable_column<detail::element_of<Range>, Byte> nullable(
    Range&& values TRUEMUL_LIFETIME_BOUND, Byte* validity TRUEMUL_LIFETIME_BOUND,
    std::size_t bit_offset = 0) noexcept {
  return {{std::ranges::data(values), std::ranges::size(values)}, validity, bit_offset};
}

/// The same for a view such as `std::span`, which need not outlive the result.
template <detail::value_range Range, detail::one_of<std::uint8_t, const std::uint8_t> Byte>
  requires std::ranges::enable_borrowed_range<std::remove_cvref_t<Range>>
[[nodiscard]] constexpr nullable_column<detail::element_of<Range>, Byte> nullable(
    Range&& values, Byte* validity TRUEMUL_LIFETIME_BOUND, std::size_t bit_offset = 0) noexcept {
  return {{std::ranges::data(values), std::ranges::size(values)}, validity, bit_offset};
}

template <detail::value_range Range>
[[nodiscard]] constexpr nullable_column<detail::element_of<Range>, const std::uint8_t> nullable(
    Range&& values TRUEMUL_LIFETIME_BOUND, std::nullptr_t /*validity*/,
    std::size_t bit_offset = 0) noexcept {
  return nullable(values, static_cast<const std::uint8_t*>(nullptr), bit_offset);
}

template <detail::value_range Range>
  requires std::ranges::enable_borrowed_range<std::remove_cvref_t<Range>>
[[nodiscard]] constexpr nullable_column<detail::element_of<Range>, const std::uint8_t> nullable(
    Range&& values, std::nullptr_t /*validity*/, std::size_t bit_offset = 0) noexcept {
  return nullable(values, static_cast<const std::uint8_t*>(nullptr), bit_offset);
}

/// Writes a * b to `out` and returns the number of null rows. An operand is a contiguous range, a
/// `nullable` one, or a scalar. `out` may be an input. A null row of it holds some valid value,
/// and a value under a null never raises.
///
/// Throws what `multiply` throws, with the first failing `row()`. The rows before it hold their
/// products; it and all after it are untouched. Unequal lengths and partial overlap throw
/// `argument_error` before anything is written.
template <detail::first_choice T = promoted, detail::any_policy OverflowPolicy = overflow::error,
          detail::any_policy RoundingPolicy = rounding::native, class A, class B, class Out>
std::size_t multiply_columns(const A& a, const B& b, Out&& out) {
  using namespace detail;
  using chosen = choices<T, OverflowPolicy, RoundingPolicy>;
  using type = typename chosen::type;
  if constexpr (any_unwraps<const A, const B, Out>) {
    return multiply_columns<T, OverflowPolicy, RoundingPolicy>(
        underlying_column(a), underlying_column(b), underlying_column(out));
  } else if constexpr (is_valid_column_call<type, typename chosen::on_overflow, A, B, Out>()) {
    snapshot<A> x = a;
    snapshot<B> y = b;
    const column_result nulls =
        compute_columns<type, typename chosen::on_overflow, typename chosen::round_by>(x, y, out);
    if (!nulls) raise_column_error<type>(nulls.error(), x, y, out);
    return *nulls;
  } else {
    return 0;
  }
}

/// Refuses pointers with their lengths.
template <class... Choices, class... Arguments>
  requires(sizeof...(Arguments) > 3 && detail::any_bare_pointer<Arguments...>)
std::size_t multiply_columns(const Arguments&... /*arguments*/) {
  return detail::refuse_pointer<Arguments...>();
}

/// As `multiply_columns`, but returns the error, with its `kind()` and `row()`.
template <detail::first_try_choice T = promoted, rounding_policy RoundingPolicy = rounding::native,
          class A, class B, class Out>
result<std::size_t, error_info> try_multiply_columns(const A& a, const B& b, Out&& out) noexcept {
  using namespace detail;
  using chosen = choices<T, RoundingPolicy>;
  if constexpr (any_unwraps<const A, const B, Out>) {
    return guarded<A, B>([&] {
      return try_multiply_columns<T, RoundingPolicy>(underlying_column(a), underlying_column(b),
                                                     underlying_column(out));
    });
  } else if constexpr (is_valid_column_call<typename chosen::type, overflow::error, A, B, Out>()) {
    return compute_columns<typename chosen::type, overflow::error, typename chosen::round_by>(a, b,
                                                                                              out);
  } else {
    return 0;
  }
}

}  // namespace TRUEMUL_PUBLIC
