// Where a formula ends, and how the value of each arithmetic is rounded there.
//
// An ending has a `type` and a `mode`. One that rounds at one scale has that `scale`, and a `pack`
// for the rounded count of its units. Any other has a `fit` for the exact value.
#pragma once

#include <truemul/decimal.hpp>
#include <truemul/detail/formula/doubles.hpp>
#include <truemul/detail/formula/ratio.hpp>

namespace TRUEMUL_DETAIL {

template <rounding_mode Mode>
struct fixed_mode {
  static constexpr rounding_mode mode = Mode;
};

/// A mode that is known only at run time.
struct given_mode {
  rounding_mode mode;
};

template <class Result, class Mode>
struct typed_ending : Mode {
  using type = Result;

  template <class Exact>
  [[nodiscard]] TRUEMUL_INLINE constexpr outcome<type> fit(const Exact& x) const noexcept {
    return fit_result<type>(x, this->mode);
  }
};

template <one_scale Result, class Mode>
struct typed_ending<Result, Mode> : Mode {
  using type = Result;
  static constexpr int scale = scale_in<type>;

  template <std::size_t N>
  [[nodiscard]] TRUEMUL_INLINE constexpr outcome<type> pack(const rounded<N>& x,
                                                            bool negative) const noexcept {
    return fit_result<type>(x, negative, this->mode);
  }
};

template <class Result, rounding_mode Mode>
using in_type = typed_ending<Result, fixed_mode<Mode>>;

/// The end of a comparison: -1, 0 or 1, or `unordered`.
struct by_sign : fixed_mode<rounding_mode::native> {
  using type = int;
  static constexpr int unordered = 2;

  static constexpr outcome<type> fit(const real& x) noexcept {
    if (x.is(binary_kind::nan)) return {unordered};
    return {x.is_zero() ? 0 : 1 - 2 * int{x.negative}};
  }
};

template <class Ending>
concept at_one_scale = requires(Ending ending) { ending.scale; };

template <class Ending>
using outcome_of = outcome<typename Ending::type>;

/// What an arithmetic returns when it cannot settle the result, so that the next must try.
inline constexpr error_kind unsettled = error_kind::no_memory;

/// Only a float shows which zero a sum has cancelled to.
template <class Ending>
TRUEMUL_INLINE constexpr rounding_mode zero_mode(const Ending& ending) noexcept {
  return floating<typename Ending::type> ? ending.mode : rounding_mode::native;
}

template <class Ending>
TRUEMUL_NOINLINE constexpr outcome_of<Ending> fit_real(const real& x,
                                                       const Ending& ending) noexcept {
  if (x.divided_by_zero) return {{}, error_kind::division_by_zero};
  if constexpr (at_one_scale<Ending>) {
    if (!x.is_finite()) return {{}, error_kind::not_finite};
    return ending.pack(round_at(x, ending.scale, ending.mode), x.negative);
  } else {
    return ending.fit(x);
  }
}

/// A quotient in a `decimal`, where both of its sides are such.
template <rounding_mode Mode, std::size_t N>
TRUEMUL_INLINE constexpr outcome<decimal> fit_decimal_quotient(ratio<N> x) noexcept {
  const exact<2> by{resize<2>(x.divisor), larger(-x.top.scale, 0), false};
  x.top.scale += by.scale;
  if (!is_decimal(x.top) || !is_decimal(by)) return {{}, unsettled};
  return to_outcome(decimal_quotient<Mode>(pack_decimal(resize<2>(x.top)), pack_decimal(by)));
}

template <std::size_t N, bool AlwaysFits = false, class Term, class Ending>
TRUEMUL_INLINE constexpr outcome_of<Ending> fit_words(const Term& formula, const Ending& ending) {
  ratio<N> x = fold(in_words<N>{zero_mode(ending)}, formula);
  if constexpr (at_one_scale<Ending>) x.reach(ending.scale);
  if constexpr (N == 4) x.fits &= !top_bit(x.top.magnitude);
  if constexpr (N == 4 || !at_one_scale<Ending>) x.fits = !in_words<N>::is_lost(x);
  if (!AlwaysFits && !x.fits) [[unlikely]]
    return {{}, unsettled};
  if (x.divided_by_zero) [[unlikely]]
    return {{}, error_kind::division_by_zero};
  if constexpr (at_one_scale<Ending>) {
    return ending.pack(round_at(x, ending.scale, ending.mode), x.top.negative);
  } else if constexpr (std::same_as<Ending, by_sign>) {
    return {sign_of(x.top)};
  } else {
    if (x.divisor == wide<ratio<N>::half>{1}) return ending.fit(x.top);
    if constexpr (std::same_as<typename Ending::type, decimal> && std::is_empty_v<Ending>)
      return fit_decimal_quotient<Ending::mode>(x);
    if constexpr (std::same_as<Ending, typed_ending<decimal, given_mode>>) {
      if (ending.mode == rounding_mode::tie_to_even)
        return fit_decimal_quotient<rounding_mode::tie_to_even>(x);
    }
    return {{}, unsettled};
  }
}

/// The sign of a formula, if doubles settle it.
template <class Number, class Term>
TRUEMUL_INLINE outcome<int> sign_in_doubles(const Term& formula) noexcept {
  const double_fraction<Number> x = fold(in_doubles<Number>{}, formula);
  if (x.is_sound && x.top.is_surely_not_zero()) [[likely]]
    return {in_doubles<Number>::is_below_zero(x) ? -1 : 1};
  if constexpr (std::same_as<Number, double_double>) {
    if (x.is_sound && x.top.is_surely_zero()) return {0};
  }
  return {{}, unsettled};
}

/// Rounds `nearest`, a normal double, or with a `side` of 1 or -1 a value just above or below it.
template <class Ending>
TRUEMUL_INLINE outcome_of<Ending> fit_beside(double nearest, int side,
                                             const Ending& ending) noexcept {
  binary x = to_binary(nearest);
  x.significand = 8 * x.significand + to_word(x.negative ? -side : side);
  x.exponent -= 3;
  if constexpr (at_one_scale<Ending>) {
    // The doubles must be finer than half units, so that no boundary is between two of them.
    if (x.exponent > -5) return {{}, unsettled};
    const int places = smaller(-x.exponent, 62);
    const word half = word{1} << (places - 1);
    return ending.pack(round_cut(wide<1>{x.significand >> places},
                                 {x.significand % (2 * half), half}, x.negative, ending.mode),
                       x.negative);
  } else {
    return round_to_float<typename Ending::type>(x, ending.mode);
  }
}

/// By its bits, for a float, which flush-to-zero cannot then confuse.
template <class T>
TRUEMUL_INLINE constexpr bool is_same_value(const T& a, const T& b) noexcept {
  if constexpr (floating<T>) {
    return bits_of(a) == bits_of(b);
  } else {
    return a == b;
  }
}

/// A formula whose operands are within range, rounded from a double-double if that settles it.
template <class Term, class Ending>
TRUEMUL_INLINE outcome_of<Ending> fit_double_double(const Term& formula,
                                                    const Ending& ending) noexcept {
  using type = typename Ending::type;
  double_fraction<double_double> x = fold(in_doubles<double_double>{}, formula);
  if constexpr (at_one_scale<Ending>) {
    if (to_word(ending.scale) > 18) return {{}, unsettled};
    if (ending.scale != 0)
      x.top.multiply(
          {static_cast<double>(static_cast<std::int64_t>(power_of_ten<1>(ending.scale)[0]))});
  }
  if (x.has_divisor && !x.top.is_surely_zero()) x.top.divide(x.divisor);
  if (!x.is_sound || !x.top.is_sound) return {{}, unsettled};

  const double error = x.top.has_slack ? x.top.error() : 0;
  const split_double parts = x.top.nearest();
  const double nearest = parts.rounded;
  const double rest = parts.lost;
  const auto is_absorbed = [nearest](double part)
                               TRUEMUL_INLINE_LAMBDA { return pinned(nearest + part) == nearest; };
  if (std::same_as<type, double> && ending.mode == rounding_mode::tie_to_even) {
    // The hardware rounds both bounds.
    const double above = pinned(x.top.value + pinned(x.top.low + error));
    const double below = pinned(x.top.value + pinned(x.top.low - error));
    if constexpr (std::same_as<type, double>) {
      if (bits_of(above) == bits_of(below) && bits_of(above) << 1 != 0) [[likely]]
        return {above};
    }
  } else if (const double reach = pinned(pinned(size_of(rest) + error) * (1 + 0x1p-40));
             nearest != 0 && is_absorbed(reach) && is_absorbed(-reach)) {
    // The value is nearer to `nearest` than to any other double, so only its side of that counts.
    const int lowest = int{rest > error} - int{rest < error};
    const int highest = int{rest > -error} - int{rest < -error};
    const outcome_of<Ending> answer = fit_beside(nearest, lowest, ending);
    if (lowest == highest) return answer;
    const outcome_of<Ending> other = fit_beside(nearest, highest, ending);
    if (answer.error == other.error && is_same_value(answer.value, other.value)) return answer;
  }
  if constexpr (floating<type>) {
    if (x.top.is_surely_zero() && x.left_side.is_surely_not_zero())
      return {float_from<type>(0, ending.mode == rounding_mode::floor)};
  } else {
    if (x.top.is_surely_zero()) return ending.pack(rounded<1>{}, sign::plus);
  }
  return {{}, unsettled};
}

}  // namespace TRUEMUL_DETAIL
