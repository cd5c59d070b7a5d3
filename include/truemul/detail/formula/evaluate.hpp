// The one way that a formula travels: in machine integers where its types allow, or else in one
// word, in two, and at last as a `real`.
#pragma once

#include <truemul/decimal.hpp>
#include <truemul/detail/core/choices.hpp>
#include <truemul/detail/formula/extent.hpp>
#include <truemul/detail/formula/ratio.hpp>

namespace TRUEMUL_DETAIL {

/// Where a formula ends: a `type` and a `mode`. An ending that rounds at one scale also has that
/// `scale`, and a `pack` for the rounded count of its units.
template <class Result, rounding_mode Mode>
struct in_type {
  using type = Result;
  static constexpr rounding_mode mode = Mode;
};

template <one_scale Result, rounding_mode Mode>
struct in_type<Result, Mode> {
  using type = Result;
  static constexpr rounding_mode mode = Mode;
  static constexpr int scale = scale_in<type>;

  template <std::size_t N>
  TRUEMUL_INLINE static constexpr outcome<type> pack(const rounded<N>& x, bool negative) noexcept {
    return fit_result<type>(x, negative, mode);
  }
};

template <class Ending>
concept at_one_scale = requires(Ending ending) { ending.scale; };

template <class Ending>
using outcome_of = outcome<typename Ending::type>;

/// What an arithmetic returns when a value does not fit it, so that a wider one must try.
inline constexpr error_kind no_room = error_kind::no_memory;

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
    return fit_result<typename Ending::type>(x, ending.mode);
  }
}

template <std::size_t N, bool AlwaysFits = false, class Term, class Ending>
TRUEMUL_INLINE constexpr outcome_of<Ending> fit_words(const Term& formula,
                                                      const Ending& ending) noexcept {
  using type = typename Ending::type;
  ratio<N> x = fold(in_words<N>{zero_mode(ending)}, formula);
  if constexpr (at_one_scale<Ending>) x.reach(ending.scale);
  if (!AlwaysFits && !x.fits) [[unlikely]]
    return {{}, no_room};
  if (x.divided_by_zero) [[unlikely]]
    return {{}, error_kind::division_by_zero};
  if constexpr (at_one_scale<Ending>) {
    return ending.pack(round_at(x, ending.scale, ending.mode), x.top.negative);
  } else {
    if (x.divisor == 1) return fit_result<type>(x.top, ending.mode);
    if constexpr (std::same_as<type, decimal>) {
      const exact<2> by{{x.divisor}, larger(-x.top.scale, 0), false};
      x.top.scale += by.scale;
      if (is_decimal(x.top) && is_decimal(by)) {
        return to_outcome(
            decimal_quotient<Ending::mode>(pack_decimal(resize<2>(x.top)), pack_decimal(by)));
      }
    }
    return {{}, no_room};
  }
}

template <class Term, class Ending>
TRUEMUL_NOINLINE constexpr outcome_of<Ending> fit_long(const Term& formula,
                                                       Ending ending) noexcept {
  if constexpr (all_operands<has_exact_form, Term>) {
    const outcome_of<Ending> answer = fit_words<2>(formula, ending);
    if (answer.error != no_room) return answer;
  }
  return fit_real(fold(in_reals{zero_mode(ending)}, formula), ending);
}

/// Two's complement, for a term that is known to fit `Int`.
template <class Int>
struct in_integers {
  template <class T>
  [[nodiscard]] TRUEMUL_INLINE static constexpr Int read(T x) noexcept {
    return static_cast<Int>(x);
  }
  TRUEMUL_INLINE static constexpr void apply(operation how, Int& x, Int y) noexcept {
    if (how == operation::negate || (how == operation::magnitude && x < 0)) x = -x;
    if (how == operation::multiply) x *= y;
    if (how == operation::add) x += y;
    if (how == operation::subtract) x -= y;
  }
};

template <class T>
using is_word_integer = std::bool_constant<word_integer<T>>;

/// Whether a term is a sum of products of integers that is never beyond 2^Bits.
template <class Term, int Bits>
concept small_polynomial =
    all_operands<is_word_integer, Term> && extent_of<Term>.divisor_bits == 0 &&
    worst_case<1, Term>(0).fits && worst_case<1, Term>(0).top.magnitude[0] <= word{1} << Bits;

/// A `small_polynomial` divided by 2^shift. It rounds by adding a bias and shifting, as fixed-point
/// code does.
template <class Ending, class Term>
TRUEMUL_INLINE constexpr outcome_of<Ending> fit_shifted(const Term& formula, int shift) noexcept {
  using whole = std::conditional_t<small_polynomial<Term, 30>, std::int32_t, std::int64_t>;
  const whole x = fold(in_integers<whole>{}, formula);
  const whole unit = whole{1} << shift;
  const auto bias = [unit](bool negative, bool odd) {
    return static_cast<whole>(floor_bias(Ending::mode, negative, odd, to_word(unit)));
  };
  const bool odd = (x & unit) != 0;
  const whole sum =
      x + (x < 0 ? (odd ? bias(sign::minus, parity::odd) : bias(sign::minus, parity::even))
                 : (odd ? bias(sign::plus, parity::odd) : bias(sign::plus, parity::even)));
  outcome_of<Ending> fitted = fit_integer<typename Ending::type>(sum >> shift);
  if (Ending::mode == rounding_mode::exact && fitted.error == error_kind::none) {
    fitted.error = inexact_if((x & (unit - 1)) != 0, Ending::mode);
  }
  return fitted;
}

template <class T>
inline constexpr bool is_small_quotient = false;
template <small_polynomial<62> Left, word_integer Right>
inline constexpr bool is_small_quotient<term<operation::divide, Left, Right>> = true;

/// Whether the types alone show that N words suffice.
template <std::size_t N, class Term, class Ending>
concept always_fits =
    std::is_pointer_v<decltype(&Ending::scale)> && worst_case<N, Term>(Ending::scale).fits;

template <class Term>
constexpr void require_room() noexcept {
  constexpr bool is_small_enough = has_room(extent_of<Term>);
  static_assert(is_small_enough,
                "truemul: this formula is too large to be exact: round a part of it first, or add "
                "its products in a product_sum");
}

/// A formula's exact value, rounded once.
template <class Term, class Ending>
TRUEMUL_INLINE constexpr outcome_of<Ending> fit_formula(const Term& formula,
                                                        const Ending& ending) noexcept {
  require_room<Term>();
  constexpr bool ends_whole = integer<typename Ending::type> && std::is_empty_v<Ending>;
  if constexpr (ends_whole && is_small_quotient<Term>) {
    const word by = to_word(formula.right);
    constexpr word most = word{1} << (small_polynomial<decltype(formula.left), 30> ? 30 : 62);
    if (is_known(by) && by - 1 < most && (by & (by - 1)) == 0) {
      return fit_shifted<Ending>(formula.left, trailing_zeros(by));
    }
  }
  if constexpr (ends_whole && small_polynomial<Term, 62>) {
    return fit_shifted<Ending>(formula, 0);
  } else if constexpr (always_fits<1, Term, Ending>) {
    return fit_words<1, true>(formula, ending);
  } else if constexpr (always_fits<2, Term, Ending>) {
    return fit_words<2, true>(formula, ending);
  } else {
    if constexpr (all_operands<has_exact_form, Term>) {
      outcome_of<Ending> answer = fit_words<1>(formula, ending);
      if (answer.error != no_room) [[likely]]
        return answer;
    }
    const outcome_of<Ending> answer = fit_long(pinned_copy(formula), ending);
    return {pinned_copy(answer.value), answer.error, answer.negative};
  }
}

template <class Result, class Subject>
[[noreturn]] TRUEMUL_COLD void raise_formula(const Subject& subject, error_kind error) {
  raise_about({shown(subject)}, error, data_type_of<Result>);
}

/// Reacts to an outcome and hands it over as `Choices` says. An exception shows the subject.
template <class Choices, bool MayBeNull = false, class Result, class Subject>
TRUEMUL_INLINE constexpr auto conclude(outcome<Result> answer, const Subject& subject) {
  using deliver = delivery<Choices, Result, MayBeNull>;
  answer = react(answer, deliver::on_overflow);
  if constexpr (!Choices::returns_errors) {
    if (deliver::must_raise(answer.error)) [[unlikely]]
      raise_formula<Result>(pinned_copy(subject), answer.error);
  }
  return deliver::of(answer);
}

}  // namespace TRUEMUL_DETAIL
