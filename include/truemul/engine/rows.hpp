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

  // Says why a string operand cannot be read. Null where there can be none.
  error_info (*text_error)(const binding&, data_type, const void*) noexcept = nullptr;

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

/// Why an operand cannot be read, if it is a string and cannot.
TRUEMUL_ON_DEMAND
TRUEMUL_COLD error_info text_error_in(const binding& bound, data_type type,
                                      const void* at) noexcept {
  if (type.id != type_id::string) return {};
  // Any integer reads text as int64 does, and any fixed-point type as an interval would.
  return visit_type<float, double, dynamic_decimal, std::int64_t, day_time_interval>(
      bound.result.is_integer() ? type_id::int64 : bound.result.id, [at]<class Like>(Like) {
        return prepare<Like>(load<std::string_view>(at), rounding_mode::tie_to_even).error();
      });
}

/// A row of any operand types, which include strings if `Text`. The garbage under a null string
/// would be a wild pointer.
template <bool Text>
struct any_row : bound_row {
  static constexpr bool needs_valid_operands = Text;
  using bound_row::bound_row;
};

template <bool Text>
TRUEMUL_NOINLINE outcome<exact<4>> load_whole(data_type type, const std::byte* at) noexcept {
  if constexpr (Text) {
    if (type.id == type_id::string) return load_text<exact<4>>(at, rounding_mode::exact);
  }
  return {load_exact(type, at)};
}

template <bool Text>
TRUEMUL_NOINLINE outcome<exact<2>> whole_product(const binding& bound, const std::byte* a,
                                                 const std::byte* b) noexcept {
  const outcome<exact<4>> x = load_whole<Text>(bound.a, a);
  const outcome<exact<4>> y = load_whole<Text>(bound.b, b);
  // An integer result needs the low word, and whether there is any more.
  const wide<2> low = resize<1>(x.value.magnitude) * resize<1>(y.value.magnitude);
  const bool more = !(fits_words<1>(x.value.magnitude) && fits_words<1>(y.value.magnitude)) &&
                    !is_zero(x.value.magnitude) && !is_zero(y.value.magnitude);
  return {{{low[0], low[1] | word{more}}, 0, x.value.negative != y.value.negative},
          x.error != error_kind::none ? x.error : y.error};
}

template <integer T, bool Text>
struct any_integer_row : any_row<Text> {
  using any_row<Text>::any_row;

  outcome<T> operator()(const std::byte* a, const std::byte* b) const noexcept {
    const outcome<exact<2>> x = whole_product<Text>(this->bound, a, b);
    if (x.error != error_kind::none) return {0, x.error};
    return react(fit_integer<T>(x.value.magnitude, x.value.negative), this->bound.on_overflow);
  }
};

template <floating F, bool Text>
struct any_float_row : any_row<Text> {
  using any_row<Text>::any_row;
  using any_row<Text>::bound;

  TRUEMUL_NOINLINE static outcome<F> multiply(binary a, binary b, rounding_mode mode) noexcept {
    return binary_product<F>(a, b, mode);
  }

  /// An operand, converted first if a rule set chose the result type.
  TRUEMUL_NOINLINE outcome<binary> operand(data_type type, const std::byte* at) const noexcept {
    const auto unpacked = [](outcome<F> x) { return outcome<binary>{to_binary(x.value), x.error}; };
    if constexpr (Text) {
      if (type.id == type_id::string) return unpacked(load_text<F>(at, bound.mode));
    }
    if (bound.rules == nullptr) return {load_binary(type, at)};
    return unpacked(multiply(load_binary(type, at), to_binary(1), conversion_mode(bound.mode)));
  }

  outcome<F> operator()(const std::byte* a, const std::byte* b) const noexcept {
    const outcome<binary> x = operand(bound.a, a);
    const outcome<binary> y = operand(bound.b, b);
    if (x.error != error_kind::none) return {0, x.error};
    if (y.error != error_kind::none) return {0, y.error};
    return multiply(x.value, y.value, bound.mode);
  }
};

template <bool Text>
TRUEMUL_NOINLINE fixed_outcome<4> any_fixed_product(const binding& bound, const std::byte* a,
                                                    const std::byte* b,
                                                    const fixed_range<4>& range) noexcept {
  const bool a_is_exact = !bound.a.is_floating() && bound.a.id != type_id::string;
  const exact<4> x = a_is_exact ? load_exact(bound.a, a) : load_exact(bound.b, b);
  const data_type type = a_is_exact ? bound.b : bound.a;
  const std::byte* const at = a_is_exact ? b : a;
  if constexpr (Text) {
    if (type.id == type_id::string) {
      const outcome<leading_digits<4>> text = load_text<leading_digits<4>>(at, bound.mode);
      if (text.error != error_kind::none) return {{}, text.error};
      return fixed_product(x, text.value, range, bound.mode);
    }
  }
  if (type.is_floating()) return fixed_product(x, load_binary(type, at), range, bound.mode);
  return fixed_product(x, load_exact(type, at), range, bound.mode);
}

template <class Out, bool Text>
struct any_fixed_row : any_row<Text> {
  fixed_range<4> range = range_of(this->bound.result);
  using any_row<Text>::any_row;

  outcome<Out> operator()(const std::byte* a, const std::byte* b) const noexcept {
    return to_stored<Out>(any_fixed_product<Text>(this->bound, a, b, range),
                          this->bound.on_overflow);
  }
};

/// STRING * STRING, whose type differs from row to row.
template <class Result = dynamic_decimal>
struct two_strings_row : any_row<true> {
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
