// Exact sums of products for many groups at once, as GROUP BY needs them.
//
//   grouped_product_sum<sql_decimal<15, 2>, int> totals(customers);
//   totals.add(prices, quantities, customer_of_row);
//   totals[7].value();
#pragma once

#include <vector>

#include <truemul/detail/aggregate/groups/table.hpp>
#include <truemul/detail/batch/converted.hpp>
#include <truemul/sum.hpp>

namespace truemul {

/// A `product_sum<A, B>` for each of some groups, which are numbered from 0. A group takes 40
/// bytes, or 64 with a float operand, and allocates only if its own values outgrow that.
///
/// A call throws `argument_error` for a group out of range or for unequal lengths, and
/// `std::bad_alloc`. After any error every group is as it was.
template <detail::summand A, detail::summand B>
class grouped_product_sum {
  static constexpr const detail::sum_format& format = detail::format_of<A, B>;

 public:
  TRUEMUL_TAGGED explicit grouped_product_sum(std::size_t groups = 0) { resize(groups); }

  [[nodiscard]] TRUEMUL_TAGGED std::size_t size() const noexcept { return table_.size(); }

  /// Appends empty groups, or drops the last ones.
  TRUEMUL_TAGGED void resize(std::size_t groups) { table_.resize(groups, format).value(); }

  /// Adds each row's product to the group that `groups` numbers. The operands are as
  /// `multiply_columns` takes them. A row that is null or that the filter leaves out is skipped,
  /// whatever its number.
  template <detail::operand_of<A> X, detail::operand_of<B> Y, detail::group_numbers Numbers>
  TRUEMUL_TAGGED void add(const X& a, const Y& b, const Numbers& groups,
                          const batch_filter& filter = {}) {
    using namespace detail;
    const auto x = to_summand<A>(a);
    const auto y = to_summand<B>(b);
    constexpr layout left = layout_for<typename decltype(x)::element>;
    constexpr layout right = layout_for<typename decltype(y)::element>;
    const std::size_t rows = std::ranges::size(groups);
    const std::array columns = erase_all(x, y);
    for (const input_column& in : columns) {
      if (!in.is_scalar) check_length("an operand has ", in.rows, " rows", rows);
    }
    constexpr layout numbers = layout_for<element_t<const Numbers>>;
    const sum_part part{format, sum_plan_for<left, right>()};
    const group_kernels kernels = group_kernels_for<left, right, numbers>();
    const group_locations locations = table_.locations(std::ranges::data(groups), numbers);
    const error_info error = sum_into_groups({&part, 1}, &kernels, column_pair(columns), rows,
                                             filter_of(filter), locations);
    describe_group_failure(locations, error).value();
  }

  /// The same with a column of a program's own type, which is converted first.
  template <class X, class Y, detail::group_numbers Numbers>
    requires detail::converted_column<const X> || detail::converted_column<const Y>
  TRUEMUL_TAGGED void add(const X& a, const Y& b, const Numbers& groups,
                          const batch_filter& filter = {}) {
    add(detail::converted_whole(a).column(), detail::converted_whole(b).column(), groups, filter);
  }

  /// The same for the rows of a formula over columns, if this is its `grouped_formula_sum`.
  template <class Term, detail::group_numbers Numbers>
  TRUEMUL_TAGGED void add(const formula<Term>& rows, const Numbers& groups,
                          const batch_filter& filter = {}) {
    using namespace detail;
    const group_locations locations =
        table_.locations(std::ranges::data(groups), layout_for<element_t<const Numbers>>);
    summed_term<A, B, Term>(rows).add_to(locations, std::ranges::size(groups), filter_of(filter));
  }

  /// Adds a sum to one group.
  TRUEMUL_TAGGED void add(std::size_t group, const product_sum<A, B>& sum) {
    using namespace detail;
    table_.check(group).value();
    const sum_part part{format};
    const error_kind error =
        group_change<>().add_to_parts({&part, 1}, table_.at(group), &access::state(sum));
    describe_group_failure({}, info_of(error)).value();
  }

  /// Adds the other's group i to group `mapping[i]`.
  template <detail::group_numbers Numbers>
  TRUEMUL_TAGGED void merge(const grouped_product_sum& other, const Numbers& mapping) {
    check_length("the other sum has ", other.size(), " groups", std::ranges::size(mapping));
    table_
        .merge(other.table_, table_.locations(std::ranges::data(mapping),
                                              detail::layout_for<detail::element_t<const Numbers>>))
        .value();
  }

  /// Adds each of the other's groups to the one with its number.
  TRUEMUL_TAGGED grouped_product_sum& operator+=(const grouped_product_sum& other) {
    table_.merge(other.table_, {}).value();
    return *this;
  }

  /// A copy of one group, which has its value, its count and its stored bytes.
  [[nodiscard]] TRUEMUL_TAGGED const product_sum<A, B> operator[](std::size_t group) const {
    using namespace detail;
    table_.check(group).value();
    product_sum<A, B> sum;
    group_view(format, table_.at(group)).expand({format, access::state(sum)});
    return sum;
  }

  /// A `std::vector` of each group's `value`. An error has the group for its row.
  template <detail::first_choice T = promoted, detail::any_policy OverflowPolicy = overflow::error,
            detail::any_policy RoundingPolicy = rounding::native>
  [[nodiscard]] TRUEMUL_TAGGED auto values() const {
    using chosen = detail::choices<T, OverflowPolicy, RoundingPolicy>;
    std::vector<decltype(detail::fit_sum<chosen, A, B>(product_sum<A, B>()))> all;
    all.reserve(size());
    for (std::size_t group = 0; group < size(); ++group) {
      const detail::group_view view(format, table_.at(group));
      all.push_back(detail::fit_sum<chosen, A, B>(view, group));
    }
    return all;
  }

 private:
  TRUEMUL_TAGGED static void check_length(const char* whose, std::size_t count, const char* what,
                                          std::size_t numbers) {
    if (count == numbers) return;
    detail::raise_bad_argument({"unequal lengths: ", whose, detail::shown(count), what,
                                ", and there are ", detail::shown(numbers), " group numbers"});
  }

  detail::group_table<> table_;
};

}  // namespace truemul
