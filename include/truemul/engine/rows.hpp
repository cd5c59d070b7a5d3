// The rows whose scales, precisions or operand types are run-time values. Each reads its operands
// and hands them to the family that the templates call.
#pragma once

#include <truemul/columns/plans.hpp>
#include <truemul/engine/stored.hpp>

namespace truemul::detail {

/// A bound multiplication. It is the `context` of its kernels.
struct binding {
  data_type a;
  data_type b;
  data_type result;
  rule_function rules = nullptr;  // null when the caller chose the result type
  reaction on_overflow = reaction::raise;
  rounding_mode mode = rounding_mode::exact;

  column_plan plan{};
  bool swapped = false;  // whether the kernels take b first

  // Where an operand is narrower than the kernel's, `plan` widens it and runs `inner`.
  column_plan inner{};
  widener widen[2] = {};
  std::size_t widened_size[2] = {};
  std::size_t narrowed_at[2] = {};  // where in a wide row the bytes lie that its precision needs
};

}  // namespace truemul::detail

namespace truemul::detail::inline TRUEMUL_TARGET {

struct bound_row {
  static constexpr bool needs_valid_operands = false;
  static constexpr bool is_builtin = false;
  const binding& bound;

  explicit bound_row(const void* context) noexcept : bound(*static_cast<const binding*>(context)) {}
};

template <class Decimal>
struct decimal_row : bound_row {
  using bound_row::bound_row;

  TRUEMUL_INLINE outcome<Decimal> operator()(const std::byte* a,
                                             const std::byte* b) const noexcept {
    return react(decimal_product(load<Decimal>(a), load<Decimal>(b), bound.mode),
                 bound.on_overflow);
  }
};

/// Decimals and integers whose types prove that the product fits.
template <class Out, class A, class B>
struct proven_row : bound_row {
  using bound_row::bound_row;

  TRUEMUL_INLINE outcome<Out> operator()(const std::byte* a, const std::byte* b) const noexcept {
    return {proven_product<Out>(load<A>(a), load<B>(b))};
  }
};

/// Reacts while the value is still words: its storage may be an integer, but its limits are not.
template <class Out, std::size_t Q>
TRUEMUL_INLINE outcome<Out> to_stored(const fixed_outcome<Q>& x, reaction on_overflow) noexcept {
  if (x.error == error_kind::none) [[likely]] {
    return {store_words<Out>(x.value)};
  }
  return {store_words<Out>(x.value), react(x, on_overflow).error};
}

/// Decimals and integers whose product is rounded and checked.
template <class Out, class A, class B>
struct fitted_row {
  static constexpr bool needs_valid_operands = false;
  static constexpr bool is_builtin = false;
  // Copies, which the stores to the output cannot be suspected of changing.
  fixed_fitter<words_in<Out>> fitter;
  reaction on_overflow;

  explicit fitted_row(const void* context) noexcept : fitted_row(bound_row(context).bound) {}
  explicit fitted_row(const binding& bound) noexcept
      : fitter(range_of_digits<words_in<Out>>(bound.result.precision, bound.result.scale),
               bound.a.scale + bound.b.scale, bound.mode),
        on_overflow(bound.on_overflow) {}

  TRUEMUL_INLINE outcome<Out> operator()(const std::byte* a, const std::byte* b) const noexcept {
    const auto x = unpack_stored(load<A>(a), 0) * unpack_stored(load<B>(b), 0);
    return to_stored<Out>(fitter(x.magnitude, x.negative, false), on_overflow);
  }
};

template <class Value>
outcome<Value> load_text(const std::byte* at, rounding_mode mode) noexcept {
  const text_operand<Value> read = read_operand<Value>(load<std::string_view>(at), mode);
  return {*read, read.error().kind()};
}

/// A row of any operand types. The garbage under a null string would be a wild pointer.
struct any_row : bound_row {
  static constexpr bool needs_valid_operands = true;
  using bound_row::bound_row;
};

template <class Row>
TRUEMUL_NOINLINE outcome<exact<8>> whole_product(const Row& row, const std::byte* a,
                                                 const std::byte* b) noexcept {
  const auto whole = [&row](data_type type, const std::byte* at) -> outcome<exact<4>> {
    if (type.id == type_id::string) return load_text<exact<4>>(at, row.bound.mode);
    return {load_exact(type, at)};
  };
  const outcome<exact<4>> x = whole(row.bound.a, a);
  const outcome<exact<4>> y = whole(row.bound.b, b);
  return {x.value * y.value, x.error != error_kind::none ? x.error : y.error};
}

template <integer T>
struct any_integer_row : any_row {
  using any_row::any_row;

  outcome<T> operator()(const std::byte* a, const std::byte* b) const noexcept {
    const outcome<exact<8>> x = whole_product<any_row>(*this, a, b);
    if (x.error != error_kind::none) return {0, x.error};
    return react(fit_integer<T>(x.value.magnitude, x.value.negative), bound.on_overflow);
  }
};

template <floating F>
struct any_float_row : any_row {
  using any_row::any_row;

  TRUEMUL_NOINLINE outcome<F> convert(data_type type, const std::byte* at) const noexcept {
    if (type.id == type_id::string) return load_text<F>(at, bound.mode);
    return multiply(load_binary(type, at), to_binary(1), conversion_mode(bound.mode));
  }

  TRUEMUL_NOINLINE static outcome<F> multiply(binary a, binary b, rounding_mode mode) noexcept {
    return binary_product<F>(a, b, mode);
  }

  outcome<F> operator()(const std::byte* a, const std::byte* b) const noexcept {
    if (bound.rules == nullptr) {
      return multiply(load_binary(bound.a, a), load_binary(bound.b, b), bound.mode);
    }
    const outcome<F> x = convert(bound.a, a);
    const outcome<F> y = convert(bound.b, b);
    if (x.error != error_kind::none) return x;
    if (y.error != error_kind::none) return y;
    return multiply(to_binary(x.value), to_binary(y.value), bound.mode);
  }
};

/// An exact operand times an operand of any type.
template <class Row>
TRUEMUL_NOINLINE fixed_outcome<4> any_fixed_product(const Row& row, const exact<4>& a,
                                                    data_type b_type, const std::byte* b,
                                                    const fixed_range<4>& range) noexcept {
  const rounding_mode mode = row.bound.mode;
  if (b_type.is_floating()) return fixed_product(a, load_binary(b_type, b), range, mode);
  if (b_type.id != type_id::string) return fixed_product(a, load_exact(b_type, b), range, mode);
  const outcome<leading_digits<4>> text = load_text<leading_digits<4>>(b, mode);
  if (text.error != error_kind::none) return {{}, text.error};
  return fixed_product(a, text.value, range, mode);
}

template <class Out>
struct any_fixed_row : any_row {
  fixed_range<4> range = range_of(bound.result);
  using any_row::any_row;

  outcome<Out> operator()(const std::byte* a, const std::byte* b) const noexcept {
    const bool a_is_exact = !bound.a.is_floating() && bound.a.id != type_id::string;
    const fixed_outcome<4> x =
        a_is_exact ? any_fixed_product<any_row>(*this, load_exact(bound.a, a), bound.b, b, range)
                   : any_fixed_product<any_row>(*this, load_exact(bound.b, b), bound.a, a, range);
    return to_stored<Out>(x, bound.on_overflow);
  }
};

/// STRING * STRING, whose type differs from row to row.
template <class Result = dynamic_decimal>
struct two_strings_row : any_row {
  using any_row::any_row;

  outcome<Result> operator()(const std::byte* a, const std::byte* b) const noexcept {
    const outcome<Result> x = load_text<Result>(a, bound.mode);
    const outcome<Result> y = load_text<Result>(b, bound.mode);
    if (x.error != error_kind::none) return x;
    if (y.error != error_kind::none) return y;
    return react(
        dynamic_product(x.value, y.value, bound.rules(x.value.type(), y.value.type()), bound.mode),
        bound.on_overflow);
  }
};

}  // namespace truemul::detail::inline TRUEMUL_TARGET
