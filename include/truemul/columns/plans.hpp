// The kernels for a product whose types are known at compile time.
#pragma once

#include <truemul/columns/loop.hpp>
#include <truemul/product/dispatch.hpp>

namespace truemul::detail::inline TRUEMUL_TARGET {

/// Whether a vector of `From` converts to `To` exactly, in any floating-point environment.
template <class To, class From>
concept loads_exactly =
    std::same_as<To, From> || (holds_all<To, From> && (integer<To> || std::is_signed_v<From>));

/// One name for each kind of lane, so that `long` and `long long` share their kernels.
template <class T>
using lane_t = cpp_type<data_type_of<T>.id, 0, 0>;

template <class T>
using unscaled_t = std::remove_cvref_t<decltype(unscaled_of(std::declval<T>()))>;

/// An object of the `_lanes` job that does a product, if there is one.
template <class Result, class A, class B, reaction OnOverflow, rounding_mode Mode, bool Hardware>
constexpr auto find_job() noexcept {
  if constexpr (is_text_operand<A> || is_text_operand<B>) {
    return;
  } else if constexpr (integer<Result> && loads_exactly<Result, A> && loads_exactly<Result, B>) {
    return integer_lanes<lane_t<Result>, lane_t<A>, lane_t<B>, OnOverflow>{};
  } else if constexpr (floating<Result> && loads_exactly<Result, A> && loads_exactly<Result, B>) {
    return float_lanes<Result, lane_t<A>, lane_t<B>, Mode,
                       Hardware && Mode == rounding_mode::tie_to_even>{};
  } else if constexpr (std::same_as<Result, decimal>) {
    return decimal_lanes<lane_t<A>, lane_t<B>>{};
  } else if constexpr (fits_by_type(data_type_of<Result>, data_type_of<A>, data_type_of<B>) &&
                       sizeof(Result) <= sizeof(word)) {
    return find_job<unscaled_t<Result>, unscaled_t<A>, unscaled_t<B>, reaction::wrap, Mode,
                    false>();
  }
}

/// One row of `multiply`. `Converted` marks a float operand that was of another type at the call,
/// and so is owed a result that does not depend on the environment.
template <class T, class Result, class A, class B, reaction OnOverflow, rounding_mode Mode,
          bool Converted>
struct typed_row {
  // Garbage in its precision would be asked of a rule set. Any other type's garbage is harmless.
  static constexpr bool needs_valid_operands = one_of<dynamic_decimal, A, B>;
  static constexpr bool is_builtin =
      integer<Result> && integer<A> && integer<B> && OnOverflow != reaction::wrap;

  explicit typed_row(const void* /*context*/) noexcept {}

  TRUEMUL_INLINE outcome<Result> operator()(const std::byte* a, const std::byte* b) const noexcept {
    if constexpr (Converted && floating<Result>) {
      return promoted_float_product<Result>(load<A>(a), load<B>(b), Mode);
    } else {
      return react(product<T, Result, Mode>(load<A>(a), load<B>(b)), OnOverflow);
    }
  }
};

template <class T, class Result, class A, class B, reaction OnOverflow, rounding_mode Mode,
          bool Converted = false>
TRUEMUL_INLINE column_plan plan_for() noexcept {
  // Choices that make no difference to a kernel are folded, so that they share one.
  constexpr reaction kernel_reaction =
      floating<Result> || OnOverflow == reaction::null ? reaction::raise : OnOverflow;
  constexpr rounding_mode mode = integer<Result> ? rounding_mode::exact : Mode;
  if constexpr (kernel_reaction == reaction::wrap && std::is_unsigned_v<Result> &&
                std::same_as<A, Result> && std::same_as<B, Result>) {
    using same_bits = std::make_signed_t<Result>;
    return plan_for<same_bits, same_bits, same_bits, same_bits, OnOverflow, mode>();
  } else {
    constexpr bool hardware = !Converted && std::same_as<A, Result> && std::same_as<B, Result>;
    return {
        scalar_rows<typed_row<T, Result, A, B, kernel_reaction, mode, Converted>>,
        vector_kernel_for<decltype(find_job<Result, A, B, kernel_reaction, mode, hardware>())>(),
        OnOverflow == reaction::null};
  }
}

}  // namespace truemul::detail::inline TRUEMUL_TARGET
