// A formula of any length, with powers and roots. Each part of it is exact while that has room, and
// is enclosed from there on, in 512 bits and then in 4,096, until both bounds round alike.
//
// Exact powers are slow, so a formula that has one is first enclosed whole, in 128 bits.
#pragma once

#include <optional>

#include <truemul/detail/formula/enclosure.hpp>
#include <truemul/detail/formula/evaluate.hpp>
#include <truemul/detail/formula/powers.hpp>

namespace TRUEMUL_DETAIL {

/// While it is not exact, `value` is a 1 that stands in for it: enough to combine with a NaN, an
/// infinity or a zero, and to carry the flags of a `real`.
template <std::size_t N>
struct exact_or_enclosed {
  real value;
  std::optional<enclosure<N>> inexact{};

  [[nodiscard]] constexpr bool is_exact() const noexcept { return !inexact.has_value(); }
  [[nodiscard]] constexpr bool is_unusual() const noexcept {
    return is_exact() && (!value.is(binary_kind::finite) || value.divided_by_zero);
  }
  [[nodiscard]] constexpr bool is_zero() const noexcept { return is_exact() && value.is_zero(); }
  [[nodiscard]] constexpr bool has_sign() const noexcept { return !inexact || inexact->has_sign(); }
  [[nodiscard]] constexpr bool is_unknown() const noexcept {
    return inexact && inexact->state == enclosed::unknown;
  }

  [[nodiscard]] TRUEMUL_NOINLINE constexpr enclosure<N> bounds() const noexcept {
    if (inexact) return *inexact;
    real finite = value;
    finite.absorbed_infinity = false;
    return in_enclosures<N>::read_real(finite);
  }
  constexpr void enclose(const enclosure<N>& x) noexcept {
    inexact = std::optional{x};
    value.magnitude = value.divisor = natural(wide<1>{1});
    value.scale = value.exponent = 0;
    value.unusual.kind = binary_kind::finite;
    value.negative = x.negative;
  }
};

template <std::size_t N>
struct exact_while_it_fits {
  using number = exact_or_enclosed<N>;

  in_reals reals;

  template <class T>
  [[nodiscard]] constexpr number read(const T& operand) const noexcept {
    return {reals.read(operand)};
  }

  static constexpr bool is_lost(const number& x) noexcept { return x.value.divided_by_zero; }

  TRUEMUL_NOINLINE constexpr void apply(operation how, number& x, number y) const noexcept {
    const bool is_product = !is_unary(how) && !is_additive(how);
    if (x.value.divided_by_zero || y.value.divided_by_zero) {
      x.value.divided_by_zero = true;
      x.inexact = std::optional<enclosure<N>>{};
      return;
    }
    if (x.is_exact() && y.is_exact()) {
      if (!has_room(how, x.value, y.value)) {
        shorten(x.value);
        shorten(y.value);
      }
      if (has_room(how, x.value, y.value)) {
        reals.apply(how, x.value, y.value);
        if (!x.value.is(binary_kind::finite)) shorten(x.value);
        return;
      }
    } else if (x.is_unusual() || y.is_unusual() || (is_product && (x.is_zero() || y.is_zero()))) {
      // The result does not depend on the size of the enclosed side. A product needs its sign,
      // unless it is a zero whose own sign no float will show.
      const bool is_plain_zero = how == operation::multiply && (x.is_zero() || y.is_zero()) &&
                                 reals.mode == rounding_mode::native;
      const bool is_certain = !x.is_unknown() && !y.is_unknown() &&
                              (!is_product || is_plain_zero || (x.has_sign() && y.has_sign()));
      shorten(x.value);
      shorten(y.value);
      reals.apply(how, x.value, y.value);
      x.inexact = std::optional<enclosure<N>>{};
      if (!is_certain && !x.value.divided_by_zero) x.enclose(enclosure<N>::unknown());
      return;
    }
    enclosure<N> next = x.bounds();
    in_enclosures<N>::apply(how, next, y.bounds());
    x.enclose(next);
    x.value.absorbed_infinity |= y.value.absorbed_infinity;
  }

  TRUEMUL_NOINLINE constexpr void apply(operation how, number& x,
                                        const whole_count& n) const noexcept {
    const bool is_root = how == operation::root;
    // The stand-in gives the answer where the size does not count: x^0, and a root that is NaN.
    if (is_root ? x.has_sign() && x.value.negative && n.magnitude[0] % 2 == 0
                : !x.is_unknown() && is_zero(n.magnitude)) {
      x.inexact = std::optional<enclosure<N>>{};
    }
    if (x.is_exact() && (x.value.divided_by_zero ||
                         (is_root ? take_root(x.value, n.magnitude) : take_power(x.value, n)))) {
      return;
    }
    enclosure<N> next = x.bounds();
    in_enclosures<N>::apply(how, next, n);
    x.enclose(next);
  }
};

/// Beyond 2^this, or below its inverse, all values of one sign round alike in every type.
inline constexpr int far_exponent = 4000;
/// That holds at any scale from this one up.
inline constexpr int least_far_scale = -1000;

/// The bound of an enclosure that is nearer to zero or past it, or the outer one. One that is far
/// is brought in.
template <std::size_t N>
TRUEMUL_NOINLINE constexpr real bound_of(const enclosure<N>& x, bool is_outer) noexcept {
  const wide<N + 1> digits =
      resize<N + 1>(x.digits) +
      negate_if(wide<N + 1>{x.state == enclosed::within ? x.error : 0}, !is_outer);
  real end(exact<N + 1>{negate_if(digits, top_bit(digits)), 0, x.negative != top_bit(digits)});
  const std::int64_t top =
      larger<std::int64_t>(smaller<std::int64_t>(x.top(), far_exponent), -far_exponent);
  end.exponent = static_cast<int>(x.exponent + (top - x.top()));
  return end;
}

/// Rounding never turns the order of two values round, so where both bounds round alike, so does
/// all that is between them.
template <std::size_t N, class Ending>
TRUEMUL_NOINLINE constexpr outcome_of<Ending> fit_enclosure(const enclosure<N>& x, bool is_finite,
                                                            const Ending& ending,
                                                            bool wraps) noexcept {
  // Low bits come round again, so bounds that wrap alike must be less than one apart.
  if (wraps && x.error != 0 && x.exponent + bit_length(x.error) >= 0) return {{}, unsettled};
  bool needs_size = wraps;
  if constexpr (at_one_scale<Ending>) needs_size |= ending.scale < least_far_scale;
  if (x.state == enclosed::unknown || x.is_zero() || (needs_size && x.top() > far_exponent))
    return {{}, unsettled};
  if constexpr (at_one_scale<Ending> && N == 2) {
    // Most bounds have no multiple of half a unit between them, and then every mode agrees.
    if (x.state == enclosed::within && is_finite && to_word(ending.scale) <= word_digits &&
        0 > x.exponent && x.exponent > -2 * x.bits && x.has_sign()) {
      const wide<1> unit = power_of_ten<1>(ending.scale);
      const wide<N + 1> low = (x.digits - wide<N>{x.error}) * unit;
      const wide<N + 1> width = resize<N + 1>(wide<1>{2 * x.error} * unit);
      const int shift = static_cast<int>(-x.exponent - 1);
      bool is_between = false;
      const wide<N + 1> halves = shift_right(low, shift, is_between);
      if (is_between && halves == (low + width) >> shift)
        return ending.pack(round_halves(halves, is_between, x.negative, ending.mode), x.negative);
    }
  }
  const auto fit_bound = [&](bool is_outer) {
    real end = bound_of(x, is_outer);
    end.absorbed_infinity = !is_finite;
    return fit_real(end, ending);
  };
  const outcome_of<Ending> inner = fit_bound(false);
  const outcome_of<Ending> outer = fit_bound(true);
  // Bounds of either sign may fail alike where a zero between them would not.
  const bool agree =
      inner.error == outer.error &&
      (x.has_sign() || inner.error == error_kind::none || inner.error == error_kind::not_finite) &&
      ((inner.error == error_kind::overflow && !wraps) || is_same_value(inner.value, outer.value));
  return agree ? inner : outcome_of<Ending>{{}, unsettled};
}

/// Whether the enclosed value could be a `decimal` with fewer places than `rounded` has.
template <std::size_t N>
constexpr bool may_be_shorter(const enclosure<N>& x, decimal rounded) noexcept {
  if (!x.has_sign()) return true;
  wide<2> digits = to_exact(rounded).magnitude;
  if (take_remainder(digits, reciprocal_of_ten(1)) != 0) return false;
  const auto truncated = [&x](bool is_outer) {
    return fit_result<decimal>(bound_of(x, is_outer), rounding_mode::exact);
  };
  const outcome<decimal> inner = truncated(false);
  return inner.error == error_kind::none || inner.value != truncated(true).value;
}

template <std::size_t N, class Term, class Ending>
TRUEMUL_NOINLINE constexpr outcome_of<Ending> settle_in(const Term& formula, const Ending& ending,
                                                        bool wraps) {
  exact_or_enclosed<N> x = fold(exact_while_it_fits<N>{{zero_mode(ending)}}, formula);
  if (x.is_exact() && !has_room_to_round(x.value)) shorten(x.value);
  if (x.is_unusual() || (x.is_exact() && has_room_to_round(x.value)))
    return fit_real(x.value, ending);
  return fit_enclosure(x.bounds(), x.value.is_finite(), ending, wraps);
}

/// Whether a formula whose type allows powers or roots has one. Only a program may not.
template <class Term>
constexpr bool has_powers(const Term& /*formula*/) noexcept {
  return true;
}

/// The formula enclosed whole, in 128 bits.
template <class Term, class Ending>
TRUEMUL_INLINE constexpr outcome_of<Ending> settle_quickly(const Term& formula,
                                                           const Ending& ending, bool wraps) {
  const enclosure<2> x = fold(in_enclosures<2>{}, formula);
  outcome_of<Ending> answer = fit_enclosure(x, /*is_finite=*/true, ending, wraps);
  // A `decimal` that is exact has its own places, which only the exact value can tell.
  if constexpr (std::same_as<typename Ending::type, decimal> && !at_one_scale<Ending>) {
    if (answer.error == error_kind::none && (x.error == 0 || may_be_shorter(x, answer.value)))
      answer.error = unsettled;
  }
  return answer;
}

/// The last arithmetics of `fit_formula`.
template <class Term, class Ending>
constexpr outcome_of<Ending> settle(const Term& formula, const Ending& ending, bool wraps) {
  if (has_bad_degree(formula)) return {{}, error_kind::bad_argument};
  outcome_of<Ending> answer{{}, unsettled};
  if constexpr (with_powers<Term>) {
    if (has_powers(formula)) answer = settle_quickly(formula, ending, wraps);
  }
  if (answer.error == unsettled) answer = settle_in<8>(formula, ending, wraps);
  if (answer.error == unsettled) answer = settle_in<64>(formula, ending, wraps);
  if (answer.error == unsettled) answer.error = error_kind::bad_argument;
  return answer;
}

template <class Term, class Ending>
TRUEMUL_INLINE constexpr outcome_of<Ending> fit_any_formula(const Term& formula,
                                                            const Ending& ending,
                                                            bool wraps = false) {
  if constexpr (has_column<Term>) {
    static_assert(
        never<Term>,
        "truemul: a formula with a column in it ends in evaluate_columns or sum_of_products");
    return {};
  } else {
    return fit_formula<length_of<Term>>(formula, ending, wraps);
  }
}

}  // namespace TRUEMUL_DETAIL
