// Exact sums of products, rounded and checked once, at the end.
//
//   sum_of_products<sql_decimal<18, 2>>(prices, quantities);
//
//   product_sum<decimal, int> total;
//   total.add(19.99_m, 3);
//   total += total_from_another_thread;
//   total.value<sql_decimal<18, 2>>();
//
// So a sum that fits never overflows on the way, and no order of rows, batches or threads changes a
// bit of it, for floats too. No operand is converted, whatever the rule set. Nothing allocates.
#pragma once

#include <truemul/columns.hpp>
#include <truemul/detail/aggregate/call.hpp>
#include <truemul/formula.hpp>

namespace truemul {

/// The exact sum so far of products of an `A` and a `B`: integers, floats, `decimal` or SQL
/// decimals. It has a fixed size, and holds 2^63 rows.
template <detail::summand A, detail::summand B>
class product_sum {
  static constexpr const detail::sum_format& format = detail::format_of<A, B>;

 public:
  using byte_array = std::array<std::uint8_t, detail::stored_size(format.words)>;

  TRUEMUL_TAGGED constexpr product_sum() noexcept = default;

  /// Adds one row, or columns as `multiply_columns` takes them. Null rows are skipped. Throws
  /// `argument_error` for unequal lengths, or what `number_cast` throws for a scalar that its
  /// operand's type does not hold exactly. Then nothing has been added.
  template <detail::operand_of<A> X, detail::operand_of<B> Y>
  TRUEMUL_TAGGED constexpr void add(const X& a, const Y& b) {
    using namespace detail;
    const sum_view sum(format, state_);
    if constexpr (is_column<X> || is_column<Y>) {
      const auto x = to_summand<A>(a);
      const auto y = to_summand<B>(b);
      if (!add_rows(sum, x, y)) {
        raise_bad_argument({"the columns have unequal lengths, ", shown(x.erased().rows), " and ",
                            shown(y.erased().rows)});
      }
    } else if (!is_null(a) && !is_null(b)) {
      if (!sum.has_room_for(1)) raise_cause(too_many_rows);
      if constexpr (data_type_of<A>.is_floating() || data_type_of<B>.is_floating()) {
        sum.add(to_factor(exactly_as<A>(a)), to_factor(exactly_as<B>(b)));
      } else {
        sum.add(to_exact(exactly_as<A>(a)) * to_exact(exactly_as<B>(b)));
      }
      ++state_.tally.count;
    }
  }

  /// The same with any input range for an operand, such as a view, or a range of optionals.
  template <class X, class Y>
    requires(detail::loose_range<X> || detail::loose_range<Y>) &&
            detail::operand_of<detail::batch_of<X>, A> && detail::operand_of<detail::batch_of<Y>, B>
  TRUEMUL_TAGGED void add(X&& a, Y&& b) {
    using namespace detail;
    product_sum part;
    const bool are_even = in_batches(a, b, [&part](const auto& x, const auto& y) {
      return add_rows({format, part.state_}, to_summand<A>(x), to_summand<B>(y));
    });
    if (!are_even) raise_cause(unequal_ranges);
    *this += part;
  }

  /// Adds the rows of a formula over columns, if this is its `formula_sum`. Null rows are skipped.
  /// Throws `argument_error` for unequal lengths, or `arithmetic_overflow` for a factor of more
  /// than 76 digits. Then nothing has been added.
  template <class Term>
  TRUEMUL_TAGGED void add(const formula<Term>& rows) {
    detail::summed_term<A, B, Term>(rows).add_to(state_);
  }

  TRUEMUL_TAGGED constexpr product_sum& operator+=(const product_sum& other) {
    if (!detail::sum_view(format, state_).merge(other.state_.tally, other.state_.words))
      detail::raise_cause(detail::too_many_rows);
    return *this;
  }

  /// Both sums in one, as `std::reduce` needs. It is a template so that a program's own `+` goes
  /// first.
  template <std::same_as<product_sum> Sum>
  [[nodiscard]] TRUEMUL_TAGGED friend constexpr product_sum operator+(product_sum a, const Sum& b) {
    return a += b;
  }

  /// How many rows have been added, nulls apart.
  [[nodiscard]] TRUEMUL_TAGGED constexpr std::uint64_t count() const noexcept {
    return state_.tally.count;
  }

  /// The sum, with `multiply`'s template parameters and errors; 0 for no rows. Under an engine's
  /// or Substrait's rule set it has the type of that system's SUM. Under any other, a SQL decimal
  /// gets ten more digits than the product has, up to that rule set's cap.
  template <detail::first_choice T = promoted, detail::any_policy OverflowPolicy = overflow::error,
            detail::any_policy RoundingPolicy = rounding::native>
  [[nodiscard]] TRUEMUL_TAGGED constexpr auto value() const {
    return detail::fit_sum<detail::choices<T, OverflowPolicy, RoundingPolicy>, A, B>(*this);
  }

  /// A `result` that holds what `value` would return, or the kind of its error.
  template <detail::first_try_choice T = promoted,
            rounding_policy RoundingPolicy = rounding::native>
  [[nodiscard]] TRUEMUL_TAGGED constexpr auto try_value() const noexcept {
    return detail::fit_sum<detail::try_choices<T, RoundingPolicy>, A, B>(*this);
  }

  /// The state, the same on every machine.
  [[nodiscard]] TRUEMUL_TAGGED constexpr byte_array to_bytes() const noexcept {
    byte_array bytes{};
    detail::write_sum(bytes.data(), format, state_.tally, state_.words);
    return bytes;
  }

  /// A `result<product_sum, failure>`. It fails, naming the cause, for a state that is damaged or
  /// is of another type or version.
  TRUEMUL_TAGGED static auto try_from_bytes(std::span<const std::uint8_t> bytes) {
    return detail::or_no_memory([bytes] {
      product_sum sum;
      const failure fault = detail::read_sum(bytes, {format, sum.state_});
      return result<product_sum, failure>{sum, fault};
    });
  }

  /// As `try_from_bytes`, but throws `argument_error`.
  [[nodiscard]] TRUEMUL_TAGGED static product_sum from_bytes(std::span<const std::uint8_t> bytes) {
    return try_from_bytes(bytes).value();
  }

 private:
  friend struct detail::access;

  detail::sum_state<format.words> state_;
};

namespace detail::inline TRUEMUL_TARGET {

// A sum as an operand of a formula.

template <class A, class B>
inline constexpr bool is_formula_operand<product_sum<A, B>> = true;

template <class A, class B>
struct real_form<product_sum<A, B>> {
  static constexpr real of(const product_sum<A, B>& sum, rounding_mode mode) noexcept {
    return value_of_sum(format_of<A, B>, access::state(sum).tally, access::state(sum).words, mode);
  }
};

template <class A, class B>
struct message_form<product_sum<A, B>> {
  static void write(const message_sink& out, const product_sum<A, B>& sum) {
    out.write({shown(sum_name{sum.count()})});
  }
};

/// A sum's value. If its rows may be null it is optional, and empty where they all were.
template <bool HasNulls, class T, class OverflowPolicy, class RoundingPolicy, class Sum>
auto value_or_null(const Sum& sum) {
  using value_type = decltype(sum.template value<T, OverflowPolicy, RoundingPolicy>());
  using returned = optional_if<value_type, HasNulls && !may_be_null<value_type>>;
  if constexpr (HasNulls) {
    if (sum.count() == 0) return returned{};
  }
  return returned{sum.template value<T, OverflowPolicy, RoundingPolicy>()};
}

template <class T, class OverflowPolicy, class RoundingPolicy, class A, class B>
auto evaluate_sum(A& a, B& b) {
  using X = batch_of<A>;
  using Y = batch_of<B>;
  if constexpr (any_bare_pointer<A, B>) {
    return refuse_pointer<A>();
  } else if constexpr (!summable_pair<X, Y>) {
    static_assert(never<A>,
                  "truemul: pass a range of integers, floats or decimals, and another or one such "
                  "number");
    return refused_product{};
  } else {
    product_sum<summand_of<X>, summand_of<Y>> sum;
    sum.add(a, b);
    return value_or_null<either_has_nulls<X, Y>, T, OverflowPolicy, RoundingPolicy>(sum);
  }
}

}  // namespace detail::inline TRUEMUL_TARGET

inline namespace TRUEMUL_TARGET {

/// The exact sum of a * b over operands as `product_sum::add` takes them, as `product_sum::value`
/// gives it. With a nullable operand it is a `std::optional`, which is empty if no row has a value.
template <detail::first_choice T = promoted, detail::any_policy OverflowPolicy = overflow::error,
          detail::any_policy RoundingPolicy = rounding::native, class A, class B>
  requires(!detail::loose_range<A> && !detail::loose_range<B>)
[[nodiscard]] auto sum_of_products(const A& a, const B& b) {
  return detail::evaluate_sum<T, OverflowPolicy, RoundingPolicy>(a, b);
}
template <detail::first_choice T = promoted, detail::any_policy OverflowPolicy = overflow::error,
          detail::any_policy RoundingPolicy = rounding::native, class A, class B>
  requires detail::loose_range<A> || detail::loose_range<B>
[[nodiscard]] auto sum_of_products(A&& a, B&& b) {
  return detail::evaluate_sum<T, OverflowPolicy, RoundingPolicy>(a, b);
}

/// A sum ends as a formula does: here, and in `round`, `round_to_digits` and `round_to_multiple`.
template <detail::result_choice T, detail::any_policy OverflowPolicy = overflow::error,
          detail::any_policy RoundingPolicy = rounding::native, class A, class B>
  requires(!rule_set<T>)
[[nodiscard]] constexpr auto number_cast(const product_sum<A, B>& sum) {
  return sum.template value<T, OverflowPolicy, RoundingPolicy>();
}

template <detail::result_choice T, rounding_policy RoundingPolicy = rounding::native, class A,
          class B>
  requires(!rule_set<T>)
[[nodiscard]] constexpr auto try_number_cast(const product_sum<A, B>& sum) noexcept {
  return sum.template try_value<T, RoundingPolicy>();
}

/// Refuses pointers with their lengths.
template <class... Choices, class... Arguments>
  requires(sizeof...(Arguments) > 2 && detail::any_bare_pointer<Arguments...>)
auto sum_of_products(const Arguments&... /*arguments*/) {
  return detail::refuse_pointer<Arguments...>();
}

}  // namespace TRUEMUL_TARGET
}  // namespace truemul
