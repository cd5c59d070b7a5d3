// One row at a time, through the families: with types from a template, or from the job.
#pragma once

#include <truemul/columns/kernel.hpp>

namespace truemul::detail::inline TRUEMUL_TARGET {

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
  // Garbage would make an invalid decimal, be asked of a rule set as a precision, or trap.
  static constexpr bool needs_valid_operands =
      one_of<decimal, A, B> || one_of<dynamic_decimal, A, B> || floating<Result>;
  static constexpr bool is_builtin =
      word_integer<Result> && word_integer<A> && word_integer<B> && OnOverflow != reaction::wrap;
  static constexpr std::size_t result_bytes = sizeof(Result);

  explicit typed_row(const job& /*task*/) noexcept {}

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

/// The same where a scalar was converted to the floating result, and so is owed a product that does
/// not depend on the environment.
template <floating F, class A, class B, rounding_mode Mode>
struct converted_row : typed_row<F, F, A, B, reaction::raise, Mode> {
  using converted_row::typed_row::typed_row;

  TRUEMUL_INLINE error_kind operator()(const std::byte* a, const std::byte* b,
                                       std::byte* to) const noexcept {
    return store_outcome(to, promoted_float_product<F>(load<A>(a), load<B>(b), Mode),
                         reaction::raise);
  }
};

template <class Value>
outcome<Value> load_text(const std::byte* at, rounding_mode mode) noexcept {
  const text_operand<Value> read = read_operand<Value>(load<std::string_view>(at), mode);
  return {*read, read.error().kind()};
}

/// An operand of a job, with a string read as an integer or a floating result needs it.
TRUEMUL_ON_DEMAND
outcome<factor> load_operand(const job& task, data_type type, const std::byte* at) noexcept {
  const auto read = [&]<class Value>(Value) {
    const outcome<Value> x = load_text<Value>(at, task.mode);
    return outcome<factor>{to_factor(x.value), x.error};
  };
  if (type.id == type_id::string) {
    if (task.result.is_integer()) return read(exact<4>{});
    return task.result.bytes == 4 ? read(float{}) : read(double{});
  }
  const factor x = load_factor(type, at);
  const bool is_refused = task.how.limits_integers && type.is_integer() &&
                          is_beyond_float(x.digits.magnitude, task.result);
  return {x, is_refused ? error_kind::inexact : error_kind::none};
}

/// Two strings, whose product's type differs from row to row, or a SQL decimal by every digit of
/// one.
TRUEMUL_ON_DEMAND
TRUEMUL_COLD error_kind text_product(const job& task, const std::byte* a, const std::byte* b,
                                     std::byte* to) noexcept {
  if (task.result.id == type_id::dynamic_decimal) {
    const outcome<dynamic_decimal> x = load_text<dynamic_decimal>(a, task.mode);
    const outcome<dynamic_decimal> y = load_text<dynamic_decimal>(b, task.mode);
    if (x.error != error_kind::none) return x.error;
    if (y.error != error_kind::none) return y.error;
    const promotion typed = task.rules(x.value.type(), y.value.type());
    return store_outcome(to, dynamic_product(x.value, y.value, typed, task.mode), task.on_overflow);
  }
  const bool text_leads = task.a.id == type_id::string;
  const outcome<leading_digits<4>> text =
      load_text<leading_digits<4>>(text_leads ? a : b, task.mode);
  if (text.error != error_kind::none) return text.error;
  const factor x = text_leads ? load_factor(task.b, b) : load_factor(task.a, a);
  const fixed_outcome<4> fitted = react(
      fixed_product(x.digits, text.value, range_of(task.result), task.mode), task.on_overflow);
  if (fitted.error == error_kind::none) store_whole(to, task.result.bytes, fitted.value);
  return fitted.error;
}

/// `conventional_product`, for any job.
TRUEMUL_ON_DEMAND
TRUEMUL_NOINLINE error_kind any_product(const job& task, const std::byte* a, const std::byte* b,
                                        std::byte* to) noexcept {
  const data_type result = task.result;
  if (either_is(type_id::string, task.a, task.b) && !result.is_integer() && !result.is_floating()) {
    return text_product(task, a, b, to);
  }
  if (is_split_interval(result) || task.how.intervals != interval_method::exact) {
    const bool leads = task.a.is_interval();
    const data_type type = leads ? task.a : task.b;
    factor by = leads ? load_factor(task.b, b) : load_factor(task.a, a);
    if (const error_kind error = cast_factor(by, task.how, task.mode, task.on_overflow);
        error != error_kind::none)
      return error;
    if (!is_split_interval(result)) {
      const outcome<exact<6>> x = engine_interval_product(type.id, load_factor(type, leads ? a : b),
                                                          by, task.how, task.mode);
      if (x.error == error_kind::not_finite) return x.error;
      return store_rounded(to, result, {x.value.magnitude, x.error != error_kind::none},
                           x.value.negative, task.mode, task.on_overflow);
    }
    const outcome<split_span> span = react(
        span_product(load_span(type, leads ? a : b), by, task.how, task.mode), task.on_overflow);
    if (span.error == error_kind::none) store_span(to, result, span.value);
    return span.error;
  }
  outcome<factor> x = load_operand(task, task.a, a);
  outcome<factor> y = load_operand(task, task.b, b);
  if (x.error != error_kind::none) return x.error;
  if (y.error != error_kind::none) return y.error;
  const error_kind error = cast_operands(x.value, y.value, task.how, task.mode, task.on_overflow);
  if (error != error_kind::none) return error;
  if (result.is_floating() && has_binary_form(x.value) && has_binary_form(y.value)) {
    const auto product = [&]<class F>(F) {
      return store_outcome(to, binary_product<F>(to_binary(x.value), to_binary(y.value), task.mode),
                           reaction::raise);
    };
    return result.bytes == 4 ? product(float{}) : product(double{});
  }
  return store_result(to, result, real_product(x.value, y.value), task.mode, task.on_overflow);
}

template <class = void>
struct any_row {
  // The garbage under a null string would be a wild pointer.
  static constexpr bool needs_valid_operands = true;
  static constexpr bool is_builtin = false;
  const job& task;
  std::size_t result_bytes = static_cast<std::size_t>(task.result.bytes);

  explicit any_row(const job& given) noexcept : task(given) {}

  error_kind operator()(const std::byte* a, const std::byte* b, std::byte* to) const noexcept {
    return any_product(task, a, b, to);
  }
};

constexpr bool suits_decimal_row(const job& task) noexcept {
  return is_csharp_product(task) && casts_nothing(task);
}

constexpr bool suits_whole_row(const job& task) noexcept {
  return is_whole(task.left.stored) && is_whole(task.right.stored) && is_whole(task.written) &&
         casts_nothing(task);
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
    return store_outcome(to, decimal_product(operand(task.a, a), operand(task.b, b), task.mode),
                         task.on_overflow);
  }
};

/// Whole layouts that nothing casts, in as few words as their values need.
template <class = void>
class whole_row {
 public:
  static constexpr bool needs_valid_operands = false;
  static constexpr bool is_builtin = false;

  explicit whole_row(const job& task) noexcept
      : whole_row(task, range_of(task.result), task.left.scale + task.right.scale) {}

  TRUEMUL_INLINE error_kind operator()(const std::byte* a, const std::byte* b,
                                       std::byte* to) const noexcept {
    exact<2> x{};
    exact<2> y{};
    if (!load_short(task_.left.stored, a, x) || !load_short(task_.right.stored, b, y))
      return any_product(task_, a, b, to);
    const bool negative = x.negative != y.negative;
    const auto settles = [&](const auto& fitted) {
      if (fitted.error != error_kind::none) return false;
      store_whole(to, task_.result.bytes, fitted.value);
      return true;
    };
    const bool is_short = (x.magnitude[1] | y.magnitude[1]) == 0 && task_.result.bytes <= 8;
    if (is_short ? settles(in_one_word_(resize<1>(x.magnitude) * resize<1>(y.magnitude), negative,
                                        false))
                 : settles(in_two_words_(x.magnitude * y.magnitude, negative, false))) {
      return error_kind::none;
    }
    return any_product(task_, a, b, to);
  }

  std::size_t result_bytes;

 private:
  whole_row(const job& task, const fixed_range<4>& range, int scale) noexcept
      : result_bytes(static_cast<std::size_t>(task.result.bytes)),
        task_(task),
        in_one_word_(within_words<1>(range), scale, task.mode),
        in_two_words_(within_words<2>(range), scale, task.mode) {}

  /// Returns false for a value beyond two words.
  TRUEMUL_INLINE static bool load_short(layout stored, const std::byte* at, exact<2>& x) noexcept {
    if (stored == layout::int128) {
      x = unpack_stored(load<unscaled_integer<128>>(at), 0);
      return true;
    }
    const wide<4> whole = load_whole(stored, at);
    const wide<4> magnitude = negate_if(whole, top_bit(whole));
    x = {resize<2>(magnitude), 0, top_bit(whole)};
    return fits_words<2>(magnitude);
  }

  /// As much of a range as N words of two's complement hold.
  template <std::size_t N>
  static fixed_range<N> within_words(const fixed_range<4>& range) noexcept {
    constexpr wide<4> most = (wide<4>{1} << int{64 * N - 1}) - wide<4>{1};
    return {resize<N>(smaller(range.highest, most)), range.scale, range.below};
  }

  const job& task_;
  fixed_fitter<1> in_one_word_;
  fixed_fitter<2> in_two_words_;
};

}  // namespace truemul::detail::inline TRUEMUL_TARGET
