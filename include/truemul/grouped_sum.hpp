// Exact sums of products for many groups at once, as GROUP BY needs them.
//
//   grouped_product_sum<sql_decimal<15, 2>, int> totals(customers);
//   totals.add(prices, quantities, customer_of_row);
//   totals[7].value();
#pragma once

#include <vector>

#include <truemul/detail/aggregate/groups/table.hpp>
#include <truemul/sum.hpp>

namespace TRUEMUL_DETAIL {

template <class Range>
concept group_numbers = value_range<const Range&> && word_integer<element_t<const Range>>;

template <class Range>
inline constexpr layout layout_in = layout_of(data_type_of<element_t<const Range>>);

template <class Void>
struct real_form<group_view<Void>> {
  static real of(const group_view<Void>& group, rounding_mode mode) noexcept {
    return group.value(mode);
  }
};

}  // namespace TRUEMUL_DETAIL

namespace truemul {

/// A `product_sum<A, B>` for each of some groups, which are numbered from 0. A group takes 40
/// bytes, or 64 with a float operand, and allocates only if its own values outgrow that.
///
/// A call throws `argument_error` for a group out of range or for unequal lengths, and
/// `std::bad_alloc`. After any error every group is as it was.
template <detail::summand A, detail::summand B>
class grouped_product_sum {
 public:
  TRUEMUL_TAGGED explicit grouped_product_sum(std::size_t groups = 0) { resize(groups); }

  [[nodiscard]] TRUEMUL_TAGGED std::size_t size() const noexcept { return table_.size(); }

  /// Appends empty groups, or drops the last ones.
  TRUEMUL_TAGGED void resize(std::size_t groups) { table_.resize(groups).value(); }

  /// Adds each row's product to the group that `groups` numbers. The operands are as
  /// `multiply_columns` takes them. A row that is null or that the filter leaves out is skipped,
  /// whatever its number.
  template <detail::operand_of<A> X, detail::operand_of<B> Y, detail::group_numbers Numbers>
  TRUEMUL_TAGGED void add(const X& a, const Y& b, const Numbers& groups,
                          const batch_filter& filter = {}) {
    using namespace detail;
    const auto x = to_summand<A>(a);
    const auto y = to_summand<B>(b);
    constexpr layout left = layout_of(data_type_of<typename decltype(x)::element>);
    constexpr layout right = layout_of(data_type_of<typename decltype(y)::element>);
    const std::size_t rows = std::ranges::size(groups);
    for (const input_column& in : {x.erased(), y.erased()}) {
      if (!in.is_scalar) check_length("an operand has ", in.rows, " rows", rows);
    }
    const group_part part{table_.format(), typed_sum_plan<left, right>(),
                          scatter_for<left, right, layout_in<Numbers>>(), split_for<left, right>()};
    const group_places places = table_.places(std::ranges::data(groups), layout_in<Numbers>);
    const error_info error = sum_into_groups({&part, 1}, x.erased(), y.erased(), rows,
                                             {{{filter.bits, filter.bit_offset}, {}}}, places);
    if (error != error_kind::none) raise_error(describe_group_failure(places, error));
  }

  /// Adds a sum to one group.
  TRUEMUL_TAGGED void add(std::size_t group, const product_sum<A, B>& sum) {
    using namespace detail;
    table_.check(group).value();
    add_to_group(1, nullptr, [&](group_change<>& change, std::size_t /*part*/) {
      return change.add(table_.format(), table_.at(group), access::state(sum).tally,
                        access::state(sum).words);
    }).value();
  }

  /// Adds the other's group i to group `mapping[i]`.
  template <detail::group_numbers Numbers>
  TRUEMUL_TAGGED void merge(const grouped_product_sum& other, const Numbers& mapping) {
    check_length("the other sum has ", other.size(), " groups", std::ranges::size(mapping));
    table_
        .merge(other.table_, table_.places(std::ranges::data(mapping), detail::layout_in<Numbers>))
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
    group_view(table_.format(), table_.at(group)).expand({table_.format(), access::state(sum)});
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
      const detail::group_view view(table_.format(), table_.at(group));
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

  detail::group_table<> table_{detail::format_of<A, B>};
};

}  // namespace truemul
