// Grouped sums beside the loops that engines write. A peer's totals can overflow or round, where
// ours cannot. The exact ones are checked against ours.
#include <algorithm>
#include <stdexcept>
#include <string>

#include <truemul/bound_grouped_sum.hpp>

#include "bound.hpp"

namespace bench {
namespace {

using namespace truemul;

template <class Total, class T>
[[gnu::noinline]] void scatter(const T* a, const T* b, const std::uint32_t* groups,
                               std::size_t count, Total* totals) {
  for (std::size_t row = 0; row < count; ++row) {
    Total& total = totals[groups[row]];
    if constexpr (std::is_floating_point_v<T>) {
      total += a[row] * b[row];
    } else if (__builtin_add_overflow(total, builtin_checked<Total>(a[row], b[row]), &total)) {
      overflowed();
    }
  }
}

/// There are enough rows to reach most groups, and they come in an engine's batches.
template <class Total, class T>
void add_shape(const std::string& name, const operand& x, const operand& y, double target) {
  const auto* const a = reinterpret_cast<const T*>(column_for(x));
  const auto* const b = reinterpret_cast<const T*>(column_for(y));
  for (const std::size_t count : {4U, 10'000U, 1'000'000U}) {
    const std::string work = name + " in " + std::to_string(count) + " groups";
    const std::size_t length = batch_rows * (count / 4096 + 1);
    const auto groups =
        column_of([count] { return static_cast<std::uint32_t>(random_bits()() % count); }, length);
    const auto totals = column<Total>(count);
    const data_type result = x.type.is_floating() ? x.type : dec(38, 2 * x.type.scale);
    const auto sum = std::make_shared<bound_grouped_sum>(
        bind_grouped_sum(x.type, y.type, {.result_type = result}));
    sum->resize(count);
    const auto ours = [=] {
      for (std::size_t first = 0; first < length; first += batch_rows)
        sum->add({a}, {b}, batch_rows, {&groups[first], type_id::uint32});
    };
    const auto theirs = [=] {
      for (std::size_t first = 0; first < length; first += batch_rows)
        scatter(a, b, &groups[first], batch_rows, totals.data());
    };
    ours();
    theirs();
    const auto values = column<Total>(count);
    const auto read = [=, validity = column<std::uint8_t>(count / 8 + 1)] {
      sum->values({values.data(), validity.data()});
    };
    read();
    if (!x.type.is_floating() && !std::equal(values.begin(), values.end(), totals.begin()))
      throw std::runtime_error(work + ": the peer disagrees");
    const std::string peer = measure(
        work + (x.type.is_floating() ? "/a plain loop, not exact" : "/a checked __int128 loop"),
        theirs, length);
    compare(work, measure(work + "/truemul", ours, length), {peer}, target);
    if (count != 10'000) continue;
    compare(work + ", a group's value", measure(work + "/values", read, count), {peer});
    const auto merge = [sum, all = std::make_shared<bound_grouped_sum>(*sum)] { all->merge(*sum); };
    compare(work + ", a group's merge", measure(work + "/merge", merge, count), {peer});
  }
}

}  // namespace

void add_groups() {
  using type_id::int64, type_id::float64;
  add_shape<int128, int128>("(15,2) x (15,2)", {dec(15, 2), of_digits(5, 8)},
                            {dec(15, 2), of_digits(1, 2)}, parity);
  add_shape<int128, int128>("(38,2) x (38,2) of 24 x 4 digits", {dec(38, 2), of_digits(21, 24)},
                            {dec(38, 2), of_digits(1, 4)}, 0);
  add_shape<int128, std::int64_t>("int64 x int64", {int64, of_digits(1, 13)},
                                  {int64, of_digits(1, 5)}, parity);
  add_shape<double, double>("double x double", {float64, of_digits(1, 8)},
                            {float64, of_digits(1, 6)}, within(3));
}

}  // namespace bench
