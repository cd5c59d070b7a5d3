// SQL's DECIMAL(p, s) and NUMERIC(p, s): use the aliases `sql_decimal` and `sql_numeric`.
#pragma once

#include <truemul/detail/types/sql/terms.hpp>

namespace truemul {

/// A number of `Precision` digits, `Scale` of them after the point, stored as Arrow stores it: 4,
/// 8, 16 or 32 bytes for up to 9, 18, 38 or 76 digits, or more if `Bytes` says so. An unscaled
/// value that reaches 10^Precision overflows.
template <int Precision, int Scale, type_id Id, int Bytes>
class basic_sql_decimal {
  static_assert(detail::is_valid_decimal(Precision, Scale),
                "truemul: a SQL decimal needs 1 <= precision <= 76 and -76 <= scale <= 76");
  static_assert(detail::is_valid_width(Precision, Bytes),
                "truemul: use 4, 8, 16 or 32 bytes, for up to 9, 18, 38 or 76 digits");

 public:
  static constexpr int precision = Precision;
  static constexpr int scale = Scale;
  /// `int32_t`, `int64_t`, `unscaled_integer<128>` or `unscaled_integer<256>`.
  using unscaled_type = detail::storage_of<Bytes>;

  TRUEMUL_TAGGED constexpr basic_sql_decimal() noexcept = default;

  /// From an integer or any decimal, with ties away from zero. Implicit only where the types show
  /// that no place is lost. Throws `arithmetic_overflow`.
  template <detail::decimal_like From>
  TRUEMUL_TAGGED constexpr explicit(!detail::within_scale<From, Scale>)
      basic_sql_decimal(const From& value)
      : basic_sql_decimal(
            detail::value_or_raise(detail::fit_result<basic_sql_decimal>(
                                       detail::to_exact(value), rounding_mode::tie_away_from_zero),
                                   value)) {}

  /// From a float's exact value, with ties away from zero. Throws `arithmetic_overflow` or
  /// `not_finite_operand`.
  template <detail::floating F>
  TRUEMUL_TAGGED constexpr explicit basic_sql_decimal(F value)
      : basic_sql_decimal(detail::value_or_raise(
            detail::fit_result<basic_sql_decimal>(detail::real(detail::to_factor(value)),
                                                  rounding_mode::tie_away_from_zero),
            value)) {}

  /// To an integer, dropping the fraction, or to the nearest float or `decimal`. Throws
  /// `arithmetic_overflow`.
  template <class T>
    requires detail::integer<T> || detail::floating<T> || std::same_as<T, decimal>
  TRUEMUL_TAGGED constexpr explicit operator T() const {
    return detail::convert_sql_number<T>(*this);
  }

  /// The number `unscaled` / 10^Scale. Throws `arithmetic_overflow` if it has too many digits.
  template <class Integer = unscaled_type>
    requires detail::integer<Integer> || std::same_as<Integer, unscaled_type>
  [[nodiscard]] TRUEMUL_TAGGED static constexpr basic_sql_decimal from_unscaled(Integer unscaled) {
    const auto digits = detail::unpack_stored(unscaled, Scale);
    return detail::value_or_raise(
        detail::fit_result<basic_sql_decimal>(digits, rounding_mode::exact), unscaled);
  }

  /// The value times 10^Scale.
  [[nodiscard]] TRUEMUL_TAGGED constexpr unscaled_type unscaled() const noexcept { return state_; }

  /// Exact, so the other operand may have no more places. Throws `arithmetic_overflow`.
  template <detail::within_scale<Scale> Other>
  TRUEMUL_TAGGED constexpr basic_sql_decimal& operator+=(const Other& other) {
    return *this = detail::sql_sum<detail::operation::add, basic_sql_decimal>(*this, other);
  }
  template <detail::within_scale<Scale> Other>
  TRUEMUL_TAGGED constexpr basic_sql_decimal& operator-=(const Other& other) {
    return *this = detail::sql_sum<detail::operation::subtract, basic_sql_decimal>(*this, other);
  }

  TRUEMUL_TAGGED constexpr basic_sql_decimal operator+() const noexcept { return *this; }
  /// Throws `arithmetic_overflow` for bytes that hold more digits than the type has.
  TRUEMUL_TAGGED constexpr basic_sql_decimal operator-() const {
    return basic_sql_decimal{} -= *this;
  }

 private:
  friend struct detail::access;

  unscaled_type state_{};
};

}  // namespace truemul

namespace TRUEMUL_DETAIL {

template <int P, int S, type_id Id, int Bytes>
struct exact_form<basic_sql_decimal<P, S, Id, Bytes>>
    : stored_form<basic_sql_decimal<P, S, Id, Bytes>, storage_of<Bytes>, S,
                  words_in<storage_of<bytes_for(P)>>> {
  static constexpr auto range = range_of_digits<words_in<storage_of<bytes_for(P)>>>(P, S);

  using type = basic_sql_decimal<P, S, Id, Bytes>;
  static constexpr data_type type_of(const type& /*x*/) noexcept { return data_type_of<type>; }
  /// A value with no more places, in the type of `like`.
  template <std::size_t N>
  static constexpr outcome<type> refit(const type& /*like*/, const exact<N>& x) noexcept {
    return fit_result<type>(x, rounding_mode::exact);
  }
};

/// One digit more than the type has is enough to round on, with the tail as a sticky bit.
template <sql_decimal_type T>
constexpr outcome<T> sql_decimal_from_numeral(const numeral& number, rounding_mode mode) noexcept {
  constexpr std::size_t words = T::precision < 38 ? 2 : 4;
  const leading_digits<words> digits = gather<words>(number, larger(T::precision + 1, word_digits));
  return fit_to<T>(digits.value, !digits.tail.empty(), mode);
}

template <sql_decimal_type T>
struct text_form<T> : number_text<T, sql_decimal_from_numeral<T>> {};

}  // namespace TRUEMUL_DETAIL

namespace TRUEMUL_PUBLIC {

/// Exact: the result has the larger scale and one more whole digit, where an integer has the digits
/// of its type. Only at the cap of 76 digits can it throw `arithmetic_overflow`.
template <class A, class B>
  requires detail::fixed_terms<A, B>
constexpr detail::sum_t<A, B> operator+(const A& a, const B& b) {
  return detail::sql_sum<detail::operation::add, detail::sum_t<A, B>>(a, b);
}
template <class A, class B>
  requires detail::fixed_terms<A, B>
constexpr detail::sum_t<A, B> operator-(const A& a, const B& b) {
  return detail::sql_sum<detail::operation::subtract, detail::sum_t<A, B>>(a, b);
}

/// By value, against an integer or any decimal.
template <detail::sql_number A, detail::decimal_like B>
constexpr std::weak_ordering operator<=>(const A& a, const B& b) noexcept {
  if constexpr (std::same_as<A, B> && sizeof(A) <= sizeof(std::int64_t)) {
    return a.unscaled() <=> b.unscaled();
  } else {
    return detail::compare(detail::to_exact(a), detail::to_exact(b));
  }
}
template <detail::sql_number A, detail::decimal_like B>
constexpr bool operator==(const A& a, const B& b) noexcept {
  return std::is_eq(a <=> b);
}

/// SQL's ROUND, by default with ties away from zero. The count of places may be negative. The
/// scale stays; `number_cast` changes it. A carry into a digit that the type lacks throws
/// `arithmetic_overflow`, but a `dynamic_decimal` gains that digit.
template <rounding_policy RoundingPolicy = rounding::native, detail::sql_number T>
[[nodiscard]] constexpr T round(const T& x, detail::place_count count = {},
                                rounding_mode mode = RoundingPolicy::mode) {
  using namespace detail;
  if (!is_mode(mode)) raise_bad_mode(mode);
  mode = resolve(mode, data_type_of<T>);
  const auto digits = to_exact(x);
  if (count.value >= digits.scale) return x;
  const int places = larger(count.value, -4 * max_sql_precision);
  const auto kept =
      round_digits(digits.magnitude, digits.scale - places, no_sticky, digits.negative, mode);
  outcome<T> fitted =
      exact_form<T>::refit(x, decltype(digits){kept.magnitude, places, digits.negative});
  if (fitted.error == error_kind::none) fitted.error = inexact_if(kept.inexact, mode);
  if (fitted.error != error_kind::none) {
    raise_about({"round(", shown(x), ", ", shown(places), ")"}, fitted.error,
                exact_form<T>::type_of(x));
  }
  return fitted.value;
}

template <detail::sql_number T>
[[nodiscard]] constexpr T floor(const T& x) {
  return round<rounding::floor>(x);
}
template <detail::sql_number T>
[[nodiscard]] constexpr T ceil(const T& x) {
  return round<rounding::ceiling>(x);
}
template <detail::sql_number T>
[[nodiscard]] constexpr T trunc(const T& x) {
  return round<rounding::truncate>(x);
}
template <detail::sql_number T>
[[nodiscard]] constexpr T abs(const T& x) noexcept(noexcept(-x)) {
  return x < 0 ? -x : x;
}

}  // namespace TRUEMUL_PUBLIC

template <truemul::detail::sql_decimal_type T>
struct std::hash<T> {
  TRUEMUL_TAGGED constexpr std::size_t operator()(const T& x) const noexcept {
    namespace detail = truemul::detail;
    return detail::hash_words(detail::load_words<detail::exact_form<T>::words>(x.unscaled()));
  }
};

/// As for `decimal`, `min()` is the least positive value and `lowest()` is `-max()`.
template <truemul::detail::sql_decimal_type T>
class std::numeric_limits<T> : public truemul::detail::exact_limits<T> {
 public:
  static constexpr bool is_exact = true, is_integer = T::scale <= 0;
  static constexpr int digits = T::precision, digits10 = T::precision, max_digits10 = T::precision;

  TRUEMUL_TAGGED static constexpr T(max)() noexcept {
    using form = truemul::detail::exact_form<T>;
    return form::pack({form::range.highest}).value;
  }
  TRUEMUL_TAGGED static constexpr T lowest() noexcept {
    using form = truemul::detail::exact_form<T>;
    return form::pack(truemul::detail::fixed_overflow(form::range, truemul::detail::sign::minus))
        .value;
  }
  TRUEMUL_TAGGED static constexpr T(min)() noexcept {
    return truemul::detail::exact_form<T>::pack({{1}}).value;
  }
  TRUEMUL_TAGGED static constexpr T epsilon() noexcept { return (min)(); }
  TRUEMUL_TAGGED static constexpr T denorm_min() noexcept { return (min)(); }
};
