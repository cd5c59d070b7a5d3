// The one way that a formula travels. It is read in the quickest arithmetic that suits its types,
// and then in slower ones until one settles the result:
//
//   integers and decimals   machine integers, one or two words inline, four words
//   with a float            one double for a comparison, a double-double
//   any formula             a `real` if it is short, and otherwise what settle.hpp tries
#pragma once

#include <truemul/detail/core/choices.hpp>
#include <truemul/detail/formula/ending.hpp>

namespace TRUEMUL_DETAIL {

/// A measure of how long a formula's `real` can grow. A value of an exact type takes up to 510 bits
/// with its power of ten, and a double up to 2,100, so that a `real` has room for any weight up
/// to 8.
template <class T>
inline constexpr int weight_of = data_type_of<T>.is_number() ? 2 : 9;
template <class T>
  requires exact_number<T> && (data_type_of<T>.id != type_id::dynamic_decimal)
inline constexpr int weight_of<T> = 1;
template <operation Operator, class Left, class Right>
inline constexpr int weight_of<term<Operator, Left, Right>> =
    takes_count(Operator) ? 9 : weight_of<Left> + (is_unary(Operator) ? 0 : weight_of<Right>);

inline constexpr int most_short_weight = 8;

/// Whether a formula needs the checks on room and the enclosures of settle.hpp. A short one needs
/// neither, so a small program does not pay for them.
enum class length : std::uint8_t { short_enough, any };

template <class Term>
inline constexpr length length_of =
    weight_of<Term> <= most_short_weight ? length::short_enough : length::any;

template <class T>
using is_word_integer = std::bool_constant<word_integer<T>>;

template <class Ending>
concept takes_doubles = at_one_scale<Ending> || floating<typename Ending::type>;

/// Whether an exponent is so high that few bases have that power in four words.
template <class Term>
TRUEMUL_INLINE constexpr bool has_high_power(const Term& formula) {
  return any_count<operation::power>(formula,
                                     [](const whole_count& n) { return n.magnitude[0] > 64; });
}

/// The arithmetics that are not inlined. `wraps` says that an overflow needs its low bits.
template <length Length, class Term, class Ending>
TRUEMUL_NOINLINE constexpr outcome_of<Ending> fit_long(const Term& formula, Ending ending,
                                                       bool wraps = false) {
  // On a 32-bit processor four words take more code than they save time.
  constexpr std::size_t words = sizeof(void*) == 8 ? 4 : 2;
  if constexpr (suits_words<Term> && (words == 4 || !with_powers<Term>)) {
    if (!has_high_power(formula)) {
      outcome_of<Ending> answer = fit_words<words>(formula, ending);
      if (answer.error != unsettled)
        return {pinned_copy(answer.value), answer.error, answer.negative};
    }
  } else if constexpr (suits_doubles<Term> && std::same_as<Ending, by_sign>) {
    if (!std::is_constant_evaluated() && is_within_range</*TakesZeros=*/true>(formula) &&
        rounds_to_nearest()) {
      const outcome<int> answer = sign_in_doubles<double_double>(formula);
      if (answer.error != unsettled) return answer;
    }
  }
  if constexpr (Length == length::short_enough) {
    return fit_real(fold(in_reals{zero_mode(ending)}, formula), ending);
  } else {
    return settle(formula, ending, wraps);
  }
}

/// The arithmetic that is inlined, for a formula whose types do not show what it needs.
template <class Term, class Ending>
TRUEMUL_INLINE constexpr outcome_of<Ending> fit_quickly(const Term& formula, const Ending& ending) {
  if constexpr (suits_words<Term> && !with_powers<Term>) {
    return fit_words<all_operands<is_word_integer, Term> ? 1 : 2>(formula, ending);
  } else if constexpr (suits_doubles<Term> && std::same_as<Ending, by_sign>) {
    if (!std::is_constant_evaluated() && is_within_range</*TakesZeros=*/false>(formula)) [[likely]]
      return sign_in_doubles<rough_double>(formula);
  } else if constexpr (suits_doubles<Term> && takes_doubles<Ending>) {
    if (!std::is_constant_evaluated() &&
        (is_within_range</*TakesZeros=*/false>(formula) ||
         is_within_range</*TakesZeros=*/true>(formula)) &&
        rounds_to_nearest()) [[likely]] {
      return fit_double_double(formula, ending);
    }
  }
  return {{}, unsettled};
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

/// Whether a term is a sum of products of integers that is never beyond 2^Bits.
template <class Term, int Bits>
concept small_polynomial =
    all_operands<is_word_integer, Term> && !has_operator<operation::divide, Term> &&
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

/// A formula's exact value, rounded once, or a `bad_argument` if that cannot be settled.
template <length Length, class Term, class Ending>
TRUEMUL_INLINE constexpr outcome_of<Ending> fit_formula(const Term& formula, const Ending& ending,
                                                        bool wraps = false) {
  constexpr bool ends_whole =
      at_one_scale<Ending> && integer<typename Ending::type> && std::is_empty_v<Ending>;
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
    outcome_of<Ending> answer = fit_quickly(formula, ending);
    if (answer.error != unsettled) [[likely]]
      return answer;
    answer = fit_long<Length>(pinned_copy(formula), ending, wraps);
    return {pinned_copy(answer.value), answer.error, answer.negative};
  }
}

constexpr bool is_bad_degree(const whole_count& degree) noexcept { return sign_of(degree) <= 0; }

template <class Term>
constexpr bool has_bad_degree(const Term& formula) {
  return any_count<operation::root>(formula, is_bad_degree);
}

inline constexpr const char* bad_degree = " has a root of a degree below 1";
inline constexpr const char* not_settled =
    " cannot be settled: it has an irrational root or is too long to be exact, and its bounds "
    "round differently";

/// Raises the `bad_argument` that only a formula can cause, if that is the error.
template <class Term>
TRUEMUL_INLINE void raise_if_unsettled(const Term& formula, error_kind error) {
  if (length_of<Term> == length::any && error == error_kind::bad_argument)
    raise_bad_argument({shown(formula), has_bad_degree(formula) ? bad_degree : not_settled});
}

template <class Result, class Subject>
[[noreturn]] TRUEMUL_COLD void raise_formula(const Subject& subject, error_kind error) {
  raise_if_unsettled(subject, error);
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
