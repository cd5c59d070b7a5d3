// The scalar kernels take any row, and alone report errors. They call the same arithmetic as
// `multiply`, with types from a template or from the spec.
#pragma once

#include <truemul/detail/product/scalar_loop.hpp>
#include <truemul/detail/scalar/dispatch.hpp>

namespace TRUEMUL_DETAIL {

/// Whether a SQL decimal that lay in a buffer has no more digits than its type says.
template <class T>
TRUEMUL_INLINE constexpr bool is_within_precision(const T& x) noexcept {
  if constexpr (sql_decimal_type<T>) {
    constexpr auto highest = resize<words_in<T>>(exact_form<T>::range.highest);
    return !(highest + highest < load_words<words_in<T>>(x.unscaled()) + highest);
  }
  return true;
}

/// One row of `multiply`.
template <class T, class Result, class A, class B, reaction OnOverflow, rounding_mode Mode>
struct typed_row {
  // Null rows must be skipped where their bytes could make an invalid decimal, give a rule set an
  // invalid
  // precision, or trap as floats.
  static constexpr bool needs_valid_operands =
      one_of<decimal, A, B> || one_of<dynamic_decimal, A, B> || floating<Result>;
  static constexpr bool is_builtin =
      word_integer<Result> && word_integer<A> && word_integer<B> && OnOverflow != reaction::wrap;
  static constexpr std::size_t result_bytes = sizeof(Result);

  explicit typed_row(const product_spec& /*spec*/) noexcept {}

  TRUEMUL_INLINE error_kind operator()(const std::byte* a, const std::byte* b,
                                       std::byte* to) const noexcept {
    const auto x = present(load<A>(a));
    const auto y = present(load<B>(b));
    if constexpr (fits_by_type(data_type_of<Result>, data_type_of<A>, data_type_of<B>)) {
      if (!is_within_precision(x) || !is_within_precision(y)) [[unlikely]] {
        return store_outcome(to, fit_result<Result>(real_product(x, y), Mode), OnOverflow);
      }
    }
    return store_outcome(to, conventional_product<T, Result, Mode>(x, y, OnOverflow), OnOverflow);
  }
};

/// `Row`, for columns that hold a program's own types. What their `get` or `make` throws is the
/// row's error.
template <class Row, class A, class B, class Out>
struct represented_row {
  static_assert(std::is_trivially_copyable_v<Out>,
                "truemul: an output column's elements must be trivially copyable");
  static constexpr bool needs_valid_operands = true;
  static constexpr bool is_builtin = false;
  static constexpr std::size_t result_bytes = sizeof(Out);

  explicit represented_row(const product_spec& spec) noexcept : row_(spec) {}

  error_kind operator()(const std::byte* a, const std::byte* b, std::byte* to) const noexcept {
    error_kind error = error_kind::none;
    const error_kind thrown = error_of([&] {
      const auto x = operand_at<A>(a);
      const auto y = operand_at<B>(b);
      underlying_t<Out> product{};
      error = row_(reinterpret_cast<const std::byte*>(&x), reinterpret_cast<const std::byte*>(&y),
                   reinterpret_cast<std::byte*>(&product));
      if (error == error_kind::none) store(to, made_from<Out>(product));
    });
    return thrown == error_kind::none ? error : thrown;
  }

 private:
  template <class T>
  static underlying_t<T> operand_at(const std::byte* at) {
    if constexpr (represented<T>) {
      return present(*reinterpret_cast<const T*>(at));
    } else {
      return load<T>(at);
    }
  }

  Row row_;
};

/// A row whose scalar operand was converted to the floating result beforehand. As in `multiply` of
/// two different types, the product must not depend on the floating-point environment.
template <floating F, class A, class B, rounding_mode Mode>
struct converted_row : typed_row<F, F, A, B, reaction::raise, Mode> {
  using converted_row::typed_row::typed_row;

  TRUEMUL_INLINE error_kind operator()(const std::byte* a, const std::byte* b,
                                       std::byte* to) const noexcept {
    return store_outcome(to, promoted_float_product<F>(load<A>(a), load<B>(b), Mode),
                         reaction::raise);
  }
};

/// A row of two integers or floats of the result's type. It calls their product directly, because
/// binding compiles dozens of these, and going through `conventional_product` makes that slow.
template <class T, reaction OnOverflow, rounding_mode Mode>
struct same_type_row : typed_row<T, T, T, T, OnOverflow, Mode> {
  using same_type_row::typed_row::typed_row;

  TRUEMUL_INLINE error_kind operator()(const std::byte* a, const std::byte* b,
                                       std::byte* to) const noexcept {
    if constexpr (integer<T>) {
      return store_outcome(to, integer_product<T>(load<T>(a), load<T>(b)), OnOverflow);
    } else {
      return store_outcome(to, float_product<T>(load<T>(a), load<T>(b), Mode), OnOverflow);
    }
  }
};

template <class Value>
outcome<Value> load_text(const std::byte* at, rounding_mode mode) noexcept {
  const text_operand<Value> read = read_operand<Value>(load<std::string_view>(at), mode);
  return {*read, read.error().kind()};
}

/// An operand of a spec, with a string read as an integer or a floating result needs it.
TRUEMUL_ON_DEMAND
outcome<factor> load_operand(const product_spec& spec, data_type type,
                             const std::byte* at) noexcept {
  const auto read = [&]<class Value>(Value) {
    const outcome<Value> x = load_text<Value>(at, spec.result.mode);
    return outcome<factor>{to_factor(x.value), x.error};
  };
  if (type.id == type_id::string) {
    if (spec.result.type.is_integer()) return read(exact<4>{});
    return spec.result.type.bytes == 4 ? read(float{}) : read(double{});
  }
  const factor x = load_factor(type, at);
  const bool is_refused = spec.how.limits_integers && type.is_integer() &&
                          is_beyond_float(x.digits.magnitude, spec.result.type);
  return {x, is_refused ? error_kind::inexact : error_kind::none};
}

/// Two strings, whose product's type differs from row to row, or a SQL decimal by every digit of
/// one.
TRUEMUL_ON_DEMAND
TRUEMUL_COLD error_kind text_product(const product_spec& spec, const std::byte* a,
                                     const std::byte* b, std::byte* to) noexcept {
  if (spec.result.type.id == type_id::dynamic_decimal) {
    const outcome<dynamic_decimal> x = load_text<dynamic_decimal>(a, spec.result.mode);
    const outcome<dynamic_decimal> y = load_text<dynamic_decimal>(b, spec.result.mode);
    if (x.error != error_kind::none) return x.error;
    if (y.error != error_kind::none) return y.error;
    const promotion typed = spec.rules(x.value.type(), y.value.type());
    return store_outcome(to, dynamic_product(x.value, y.value, typed, spec.result.mode),
                         spec.result.on_overflow);
  }
  const bool text_leads = spec.a.type.id == type_id::string;
  const outcome<leading_digits<4>> text =
      load_text<leading_digits<4>>(text_leads ? a : b, spec.result.mode);
  if (text.error != error_kind::none) return text.error;
  const factor x = text_leads ? load_factor(spec.b.type, b) : load_factor(spec.a.type, a);
  const fixed_outcome<4> fitted =
      react(fixed_product(x.digits, text.value, range_of(spec.result.type), spec.result.mode),
            spec.result.on_overflow);
  if (fitted.error == error_kind::none) store_fixed(to, spec.result.type.bytes, fitted.value);
  return fitted.error;
}

/// `conventional_product`, for any spec.
TRUEMUL_ON_DEMAND
TRUEMUL_NOINLINE error_kind any_product(const product_spec& spec, const std::byte* a,
                                        const std::byte* b, std::byte* to) noexcept {
  const data_type result = spec.result.type;
  if (either_is(type_id::string, spec.a.type, spec.b.type) && !result.is_integer() &&
      !result.is_floating()) {
    return text_product(spec, a, b, to);
  }
  if (is_split_interval(result) || spec.how.intervals != interval_method::exact) {
    const bool leads = spec.a.type.is_interval();
    const data_type type = leads ? spec.a.type : spec.b.type;
    factor by = leads ? load_factor(spec.b.type, b) : load_factor(spec.a.type, a);
    if (const error_kind error =
            cast_factor(by, spec.how, spec.result.mode, spec.result.on_overflow);
        error != error_kind::none)
      return error;
    if (!is_split_interval(result)) {
      const outcome<exact<6>> x = engine_interval_product(type.id, load_factor(type, leads ? a : b),
                                                          by, spec.how, spec.result.mode);
      if (x.error == error_kind::not_finite) return x.error;
      return store_rounded(to, spec.result, {x.value.magnitude, x.error != error_kind::none},
                           x.value.negative);
    }
    const outcome<split_span> span =
        react(span_product(load_span(type, leads ? a : b), by, spec.how, spec.result.mode),
              spec.result.on_overflow);
    if (span.error == error_kind::none) store_span(to, result, span.value);
    return span.error;
  }
  outcome<factor> x = load_operand(spec, spec.a.type, a);
  outcome<factor> y = load_operand(spec, spec.b.type, b);
  if (x.error != error_kind::none) return x.error;
  if (y.error != error_kind::none) return y.error;
  const error_kind error =
      cast_operands(x.value, y.value, spec.how, spec.result.mode, spec.result.on_overflow);
  if (error != error_kind::none) return error;
  if (result.is_floating() && has_binary_form(x.value) && has_binary_form(y.value)) {
    const auto product = [&]<class F>(F) {
      return store_outcome(
          to, binary_product<F>(to_binary(x.value), to_binary(y.value), spec.result.mode),
          reaction::raise);
    };
    return result.bytes == 4 ? product(float{}) : product(double{});
  }
  return store_result(to, spec.result, real_product(x.value, y.value));
}

template <class = void>
struct any_row {
  // The garbage under a null string would be a wild pointer.
  static constexpr bool needs_valid_operands = true;
  static constexpr bool is_builtin = false;
  const product_spec& spec;
  std::size_t result_bytes = static_cast<std::size_t>(spec.result.type.bytes);

  explicit any_row(const product_spec& given) noexcept : spec(given) {}

  error_kind operator()(const std::byte* a, const std::byte* b, std::byte* to) const noexcept {
    return any_product(spec, a, b, to);
  }
};

constexpr bool suits_decimal_row(const product_spec& spec) noexcept {
  return is_csharp_product(spec) && casts_nothing(spec);
}

constexpr bool suits_fixed_row(const product_spec& spec) noexcept {
  return is_fixed_point(spec.a.stored) && is_fixed_point(spec.b.stored) &&
         is_fixed_point(spec.result.stored) && casts_nothing(spec);
}

/// A `decimal` result, from operands that convert to `decimal`.
template <class Decimal = decimal>
struct decimal_row : any_row<> {
  using any_row::any_row;

  TRUEMUL_INLINE error_kind operator()(const std::byte* a, const std::byte* b,
                                       std::byte* to) const noexcept {
    const auto operand = [](data_type type, const std::byte* at) {
      if (type.id == type_id::decimal) return load<Decimal>(at);
      return access::make<Decimal>(pack_decimal(resize<2>(load_factor(type, at).digits)));
    };
    return store_outcome(
        to, decimal_product(operand(spec.a.type, a), operand(spec.b.type, b), spec.result.mode),
        spec.result.on_overflow);
  }
};

/// Fixed-point layouts that nothing casts, in as few words as their values need.
template <class = void>
class fixed_row {
 public:
  static constexpr bool needs_valid_operands = false;
  static constexpr bool is_builtin = false;

  explicit fixed_row(const product_spec& spec) noexcept
      : fixed_row(spec, range_of(spec.result.type), spec.a.scale + spec.b.scale) {}

  TRUEMUL_INLINE error_kind operator()(const std::byte* a, const std::byte* b,
                                       std::byte* to) const noexcept {
    exact<2> x{};
    exact<2> y{};
    if (!load_short(spec_.a.stored, a, x) || !load_short(spec_.b.stored, b, y))
      return any_product(spec_, a, b, to);
    const bool negative = x.negative != y.negative;
    const auto settles = [&](const auto& fitted) {
      if (fitted.error != error_kind::none) return false;
      store_fixed(to, spec_.result.type.bytes, fitted.value);
      return true;
    };
    const bool is_short = (x.magnitude[1] | y.magnitude[1]) == 0 && spec_.result.type.bytes <= 8;
    if (is_short ? settles(in_one_word_(resize<1>(x.magnitude) * resize<1>(y.magnitude), negative,
                                        no_sticky))
                 : settles(in_two_words_(x.magnitude * y.magnitude, negative, no_sticky))) {
      return error_kind::none;
    }
    return any_product(spec_, a, b, to);
  }

  std::size_t result_bytes;

 private:
  fixed_row(const product_spec& spec, const fixed_range<4>& range, int scale) noexcept
      : result_bytes(static_cast<std::size_t>(spec.result.type.bytes)),
        spec_(spec),
        in_one_word_(within_words<1>(range), scale, spec.result.mode),
        in_two_words_(within_words<2>(range), scale, spec.result.mode) {}

  /// Returns false for a value beyond two words.
  TRUEMUL_INLINE static bool load_short(layout stored, const std::byte* at, exact<2>& x) noexcept {
    if (stored == layout::int128) {
      x = unpack_stored(load<unscaled_integer<128>>(at), 0);
      return true;
    }
    const wide<4> value = load_fixed(stored, at);
    const wide<4> magnitude = negate_if(value, top_bit(value));
    x = {resize<2>(magnitude), 0, top_bit(value)};
    return fits_words<2>(magnitude);
  }

  /// As much of a range as N words of two's complement hold.
  template <std::size_t N>
  static fixed_range<N> within_words(const fixed_range<4>& range) noexcept {
    constexpr wide<4> most = (wide<4>{1} << int{64 * N - 1}) - wide<4>{1};
    return {resize<N>(smaller(range.highest, most)), range.scale, range.below};
  }

  const product_spec& spec_;
  fixed_fitter<1> in_one_word_;
  fixed_fitter<2> in_two_words_;
};

}  // namespace TRUEMUL_DETAIL
