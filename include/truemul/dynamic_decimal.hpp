// A SQL decimal whose precision and scale are values, because they come from data.
#pragma once

#include <truemul/detail/types/sql/growing.hpp>
#include <truemul/sql_decimal.hpp>

namespace truemul {

/// DECIMAL(precision(), scale()). `parse` takes both from the text: 1.50 is DECIMAL(3,2).
class dynamic_decimal {
 public:
  /// Zero, as DECIMAL(1,0).
  TRUEMUL_TAGGED constexpr dynamic_decimal() noexcept = default;

  /// The same value and type.
  template <detail::sql_decimal_type From>
  TRUEMUL_TAGGED constexpr dynamic_decimal(const From& value) noexcept
      : state_(detail::dynamic_from({detail::load_words<4>(value.unscaled())}, data_type_of<From>)
                   .value) {}

  /// An integer with the digits of its type, or a `decimal` as it prints: 0.05 is DECIMAL(2,2).
  template <class From>
    requires detail::integer<From> || std::same_as<From, decimal>
  TRUEMUL_TAGGED constexpr explicit dynamic_decimal(const From& value) noexcept {
    const auto x = detail::to_exact(value);
    const int digits = detail::integer<From> ? detail::digits_of(data_type_of<From>)
                                             : detail::larger(detail::digit_count(x.magnitude),
                                                              detail::larger(x.scale, 1));
    state_ = detail::dynamic_from({detail::negate_if(detail::resize<4>(x.magnitude), x.negative)},
                                  {type_id::sql_decimal, digits, x.scale})
                 .value;
  }

  /// Any number, cast to DECIMAL(digits, places) with ties away from zero. Throws
  /// `arithmetic_overflow`, `not_finite_operand`, or `argument_error` if there is no such type.
  template <class From>
    requires detail::decimal_like<From> || detail::floating<From>
  TRUEMUL_TAGGED constexpr dynamic_decimal(const From& value, int digits, int places) {
    const data_type target{type_id::sql_decimal, digits, places};
    if (!detail::is_valid_decimal(digits, places))
      detail::raise_bad_argument({detail::shown(target), detail::invalid_decimal});
    const detail::outcome<detail::dynamic_state> fitted =
        detail::dynamic_from(detail::fit_fixed(detail::real(detail::to_factor(value)),
                                               detail::range_of_digits<4>(digits, places),
                                               rounding_mode::tie_away_from_zero),
                             target);
    if (fitted.error != error_kind::none) {
      detail::raise_about({detail::shown(value)}, fitted.error, target);
    }
    state_ = fitted.value;
  }

  /// To an integer, dropping the fraction, or to the nearest float or `decimal`. Throws
  /// `arithmetic_overflow`.
  template <class T>
    requires detail::integer<T> || detail::floating<T> || std::same_as<T, decimal>
  TRUEMUL_TAGGED constexpr explicit operator T() const {
    return detail::convert_sql_number<T>(*this);
  }

  [[nodiscard]] TRUEMUL_TAGGED constexpr int precision() const noexcept { return state_.precision; }
  [[nodiscard]] TRUEMUL_TAGGED constexpr int scale() const noexcept { return state_.scale; }
  [[nodiscard]] TRUEMUL_TAGGED constexpr data_type type() const noexcept {
    return {type_id::sql_decimal, precision(), scale()};
  }
  /// The value times 10^scale().
  [[nodiscard]] TRUEMUL_TAGGED constexpr unscaled_integer<256> unscaled() const noexcept {
    return state_.unscaled;
  }

  TRUEMUL_TAGGED constexpr dynamic_decimal operator+() const noexcept { return *this; }
  TRUEMUL_TAGGED constexpr dynamic_decimal operator-() const noexcept {
    return detail::access::make<dynamic_decimal>(
        detail::dynamic_from(
            {detail::negate_if(detail::load_words<4>(unscaled()), detail::sign::minus)}, type())
            .value);
  }

 private:
  friend struct detail::access;

  detail::dynamic_state state_;
};

}  // namespace truemul

namespace TRUEMUL_DETAIL {

static_assert(sizeof(dynamic_decimal) == data_type_of<dynamic_decimal>.bytes);

constexpr outcome<dynamic_decimal> to_outcome(const outcome<dynamic_state>& x) noexcept {
  return {access::make<dynamic_decimal>(x.value), x.error};
}

template <>
struct exact_form<dynamic_decimal> {
  static constexpr exact<4> unpack(const dynamic_decimal& x) noexcept {
    return unpack_stored(x.unscaled(), x.scale());
  }
  static constexpr data_type type_of(const dynamic_decimal& x) noexcept { return x.type(); }
  template <std::size_t N>
  static constexpr outcome<dynamic_decimal> refit(const dynamic_decimal& like,
                                                  const exact<N>& x) noexcept {
    return to_outcome(fit_growing(x, no_sticky, like.type(), rounding_mode::exact));
  }
};

/// A SQL decimal and another number, of which one has a scale that only its value shows.
template <class A, class B>
concept dynamic_terms =
    decimal_like<A> && decimal_like<B> && (sql_number<A> || sql_number<B>) && !fixed_terms<A, B>;

/// Enough for 76 digits and the 152 places that two scales can be apart.
inline constexpr std::size_t aligned_words = 12;

template <operation Operator, class A, class B>
constexpr dynamic_decimal dynamic_sum(const A& a, const B& b) {
  const data_type type = sum_type(dynamic_decimal(a).type(), dynamic_decimal(b).type());
  outcome<dynamic_state> sum = fit_growing(aligned_sum<Operator, aligned_words>(a, b), no_sticky,
                                           type, rounding_mode::exact);
  if (sum.error == error_kind::inexact &&
      type.scale >= larger(to_exact(a).scale, to_exact(b).scale))
    sum.error = error_kind::overflow;
  return value_or_raise<Operator>(to_outcome(sum), a, b);
}

/// The least type that holds every place written. Past 76 digits, places are rounded off,
/// and a whole number's last zeros become a negative scale.
TRUEMUL_ON_DEMAND
constexpr outcome<dynamic_decimal> dynamic_from_numeral(const numeral& number,
                                                        rounding_mode mode) noexcept {
  const leading_digits<4> digits = gather<4>(number, table_digits);
  const int whole = digit_count(digits.value.magnitude) - digits.value.scale;
  if (whole > max_sql_precision && !is_zero(digits.value.magnitude)) {
    const int scale =
        larger(smaller(digits.value.scale, max_sql_precision - whole), -max_sql_precision);
    const data_type type{type_id::sql_decimal, smaller(whole + scale, max_sql_precision), scale};
    outcome<dynamic_state> fitted =
        fit_dynamic(digits.value, !digits.tail.empty(), type, rounding_mode::exact);
    fitted.error = overflow_if(fitted.error != error_kind::none);
    return to_outcome(fitted);
  }
  const int scale = larger(digits.value.scale, 0);
  return to_outcome(
      fit_growing(digits.value, !digits.tail.empty(), {type_id::sql_decimal, scale, scale}, mode));
}

template <std::same_as<dynamic_decimal> T>
struct text_form<T> : number_text<T, dynamic_from_numeral<>> {};

}  // namespace TRUEMUL_DETAIL

namespace TRUEMUL_PUBLIC {

/// Exact, and typed as a sum of two `sql_decimal`s is.
template <class A, class B>
  requires detail::dynamic_terms<A, B>
constexpr dynamic_decimal operator+(const A& a, const B& b) {
  return detail::dynamic_sum<detail::operation::add>(a, b);
}
template <class A, class B>
  requires detail::dynamic_terms<A, B>
constexpr dynamic_decimal operator-(const A& a, const B& b) {
  return detail::dynamic_sum<detail::operation::subtract>(a, b);
}

}  // namespace TRUEMUL_PUBLIC

/// Equal values hash alike, whatever their types.
template <std::same_as<truemul::dynamic_decimal> T>
struct std::hash<T> {
  TRUEMUL_TAGGED constexpr std::size_t operator()(const T& value) const noexcept {
    using namespace truemul::detail;
    exact<4> x = to_exact(value);
    if (is_zero(x.magnitude)) return 0;
    for (wide<4> tenth = x.magnitude; take_remainder(tenth, reciprocal_of_ten(1)) == 0; --x.scale) {
      x.magnitude = tenth;
    }
    return hash_words<3>({hash_words(x.magnitude), to_word(x.scale), word{x.negative}});
  }
};

/// The limits of the values whose scale is not negative.
template <std::same_as<truemul::dynamic_decimal> T>
class std::numeric_limits<T> : public truemul::detail::exact_limits<T> {
  TRUEMUL_TAGGED static constexpr T make(const truemul::detail::wide<4>& unscaled,
                                         int scale) noexcept {
    using namespace truemul::detail;
    return access::make<T>(
        dynamic_from({unscaled}, {truemul::type_id::sql_decimal, digits, scale}).value);
  }

 public:
  static constexpr bool is_exact = true;
  static constexpr int digits = truemul::max_sql_precision, digits10 = digits,
                       max_digits10 = digits;

  TRUEMUL_TAGGED static constexpr T(max)() noexcept {
    return make(truemul::detail::range_of_digits<4>(digits, 0).highest, 0);
  }
  TRUEMUL_TAGGED static constexpr T lowest() noexcept { return -(max)(); }
  TRUEMUL_TAGGED static constexpr T(min)() noexcept { return make({1}, digits); }
  TRUEMUL_TAGGED static constexpr T epsilon() noexcept { return make({1}, digits - 1); }
  TRUEMUL_TAGGED static constexpr T denorm_min() noexcept { return (min)(); }
};
