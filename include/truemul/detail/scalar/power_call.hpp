// The calls of `power` and `product_of`: their types, their refusals, and their formulas.
#pragma once

#include <ranges>

#include <truemul/detail/scalar/formula_call.hpp>

namespace truemul::detail {

/// The product of a range's rows, as a part of a formula. `Factor` is the term of one row.
template <class Range, class Factor>
struct product_of_rows {
  Range* rows;
};

}  // namespace truemul::detail

namespace TRUEMUL_DETAIL {

/// A product of integers in the words of `Result`. After an overflow it keeps the low bits.
template <integer Result>
struct whole_product {
  static constexpr std::size_t words = words_in<Result>;

  wide<words> magnitude{1};
  bool fits = true;

  template <std::size_t N>
  TRUEMUL_INLINE constexpr void multiply(const wide<N>& by, bool by_fits = true) noexcept {
    const wide<words + N> product = magnitude * by;
    fits &= by_fits && fits_words<words>(product);
    magnitude = resize<words>(product);
  }
  [[nodiscard]] TRUEMUL_INLINE constexpr outcome<Result> with_sign(bool negative) const noexcept {
    return fit_integer<Result>(resize<words + 1>(magnitude, word{!fits}), negative);
  }
};

template <class Result, rounding_mode Mode, class Base, integer Exponent>
TRUEMUL_INLINE constexpr outcome<Result> fit_power(
    const term<operation::power, Base, Exponent>& x) noexcept {
  const whole_count n = resize<2>(to_exact(x.right));
  if constexpr (integer<Result> && integer<Base>) {
    if (is_zero(n.magnitude)) return {1};
    if (!n.negative) {
      using product = whole_product<Result>;
      product power;
      power.multiply(to_exact(x.left).magnitude);
      raise_to(power, n.magnitude, [](product& a, const product& b) {
        a.multiply(b.magnitude, b.fits);
        return true;
      });
      return power.with_sign(is_negative(x.left) && n.magnitude[0] % 2 != 0);
    }
  }
  outcome<Result> answer = fit_any_formula(x, in_type<Result, Mode>{});
  if constexpr (std::same_as<Result, decimal>) {
    if (n.negative) answer.value = remove_trailing_zeros(answer.value);
  }
  return answer;
}

template <class Range, class Factor>
inline constexpr bool has_operator<operation::power, product_of_rows<Range, Factor>> = true;
template <class Range, class Factor>
inline constexpr bool has_operator<operation::root, product_of_rows<Range, Factor>> =
    has_operator<operation::root, Factor>;
template <template <class> class Test, class Range, class Factor>
inline constexpr bool all_operands<Test, product_of_rows<Range, Factor>> =
    all_operands<Test, Factor>;

template <class Arithmetic, class Range, class Factor>
constexpr auto fold(const Arithmetic& in, const product_of_rows<Range, Factor>& x) {
  auto product = in.read(std::int8_t{1});
  for (const std::ranges::range_value_t<Range> row : *x.rows) {
    if (is_null(row)) continue;
    in.apply(operation::multiply, product, fold(in, term_of(present(row))));
    if (in.is_lost(product)) break;
  }
  return product;
}

template <class Range, class Factor>
struct message_form<product_of_rows<Range, Factor>> {
  static void write(const message_sink& out, const product_of_rows<Range, Factor>& /*rows*/) {
    out.write({"the product of the range"});
  }
};

template <class Result, rounding_mode Mode, class Range, class Factor>
constexpr outcome<Result> fit_power(const product_of_rows<Range, Factor>& x) {
  if constexpr (integer<Result> && integer<Factor>) {
    whole_product<Result> product;
    bool negative = false;
    for (const std::ranges::range_value_t<Range> row : *x.rows) {
      if (is_null(row)) continue;
      if (present(row) == 0) return {0};
      product.multiply(to_exact(present(row)).magnitude);
      negative = negative != is_negative(present(row));
    }
    return product.with_sign(negative);
  } else {
    return fit_any_formula(x, in_type<Result, Mode>{});
  }
}

/// Ends a power of a `Base`, or a product of many, in the type of `Base * Base` unless told.
template <class Choices, class Base, class Term>
TRUEMUL_INLINE constexpr auto evaluate_power(const Term& x) {
  using T = typename Choices::type;
  // A concrete type takes a formula or a sum as it takes any number.
  using typed_as = std::conditional_t<value_number<Base>, Base, int>;
  constexpr promotion answer = promotion_of<T, typed_as, typed_as>;
  if constexpr (rule_set<T> && (sql_number<Base> || !value_number<Base>)) {
    static_assert(never<T>,
                  "truemul: name the power's type, as in power<sql_decimal<18, 6>>(x, n)");
    return refused_product{};
  } else if constexpr (answer.refused != refusal::none) {
    return refuse<answer.refused>();
  } else {
    using Result = product_t<T, typed_as, typed_as>;
    constexpr bool has_low_bits = integer<Base> || !wraps_in<Choices, Result>;
    static_assert(has_low_bits,
                  "truemul: only a power of an integer wraps: use overflow::saturate");
    return conclude<Choices>(fit_power<Result, resolve_for(answer, Choices::round_by::mode)>(x), x);
  }
}

template <class Choices, class Base, class Exponent>
TRUEMUL_INLINE constexpr auto evaluate_power(const Base& base, const Exponent& n) {
  return evaluate_power<Choices, decltype(present(base))>(
      make_term<operation::power>(present(base), n));
}

template <class Range>
concept factor_range =
    std::ranges::forward_range<Range> && formula_operand<plain<std::ranges::range_value_t<Range>>>;

template <class Choices, class Range>
constexpr auto evaluate_product(Range& rows) {
  using Factor = decltype(term_of(present(std::declval<std::ranges::range_value_t<Range>>())));
  return evaluate_power<Choices, Factor>(product_of_rows<Range, Factor>{&rows});
}

}  // namespace TRUEMUL_DETAIL
