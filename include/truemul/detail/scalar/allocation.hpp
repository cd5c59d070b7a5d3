// A call of `allocate`: from a total, its weights and a step to whole counts, and back to parts.
#pragma once

#include <initializer_list>
#include <ranges>
#include <utility>
#include <vector>

#include <truemul/detail/formula/shares.hpp>
#include <truemul/formula.hpp>

namespace truemul::detail {

/// The step that is not given.
struct last_place {};

}  // namespace truemul::detail

namespace TRUEMUL_DETAIL {

/// A count of equal parts, or a range of numbers.
template <class T>
concept weight_list = integer<std::remove_cvref_t<T>> ||
                      (std::ranges::input_range<T> && value_number<std::ranges::range_value_t<T>>);

template <class T>
concept share_step = step_number<T> || std::same_as<T, last_place>;

template <class T>
using shares_of = result<std::vector<T>, error_info>;

/// Zero, in the type and at the scale that the parts have: the step's, if the type lets it.
template <class T>
T zero_part(const T& total, int step_scale) {
  const int scale = larger(to_exact(total).scale, step_scale);
  if constexpr (std::same_as<T, decimal>) {
    return access::make<T>(pack_decimal({{}, smaller(scale, max_decimal_scale), false}));
  } else if constexpr (std::same_as<T, dynamic_decimal>) {
    const int precision = total.precision() + scale - total.scale();
    return dynamic_decimal(0, smaller(precision, max_sql_precision), scale);
  } else {
    return T{};
  }
}

template <class T>
shares_of<T> split_total(const T& total, const std::vector<factor>& weights, const exact<4>& step) {
  if (sign_of(step) <= 0) return {{}, {error_kind::bad_argument, "the step is not positive"}};
  const T like = zero_part(total, step.scale);
  const int scale = to_exact(like).scale;
  bool has_rest = false;
  const natural unit = real(step).truncated(scale, 0, has_rest);
  if (has_rest) return {{}, {error_kind::bad_argument, "the total's type does not hold the step"}};
  const real whole(to_exact(total));
  natural count = whole.truncated(scale, 0, has_rest);
  const auto part_of = [&]<std::size_t N>(const wide<N>& units, bool is_opposite) {
    return units_like(like, rounded<N>{units, false}, whole.negative != is_opposite,
                      rounding_mode::exact);
  };
  if (part_of(abridge<5>(count), false).error != error_kind::none) {
    return {{}, {error_kind::overflow, "the total overflows its type at the step's places"}};
  }
  if (take_remainder(count, unit).size != 0) {
    return {{}, {error_kind::bad_argument, "the total is not a multiple of the step"}};
  }
  std::vector<step_count> shares;
  if (const error_info error = split_count(count, weights, shares); error != error_kind::none) {
    return {{}, error};
  }
  std::vector<T> parts;
  parts.reserve(shares.size());
  const wide<5> size = abridge<5>(unit);
  for (const step_count& steps : shares) {
    // Beside weights of the other sign, a part can be larger than the total.
    const outcome<T> part = fits_words<1>(steps) && fits_words<1>(size)
                                ? part_of(resize<1>(steps) * resize<1>(size), false)
                                : part_of(negate_if(steps, top_bit(steps)) * size, top_bit(steps));
    if (part.error != error_kind::none)
      return {{}, {error_kind::overflow, "a part does not fit the total's type", 0, parts.size()}};
    parts.push_back(part.value);
  }
  return {std::move(parts)};
}

template <class T, class Weights, class Step>
shares_of<T> allocate_by(const T& total, Weights& weights, const Step& step) {
  std::vector<factor> listed;
  if constexpr (integer<std::remove_cv_t<Weights>>) {
    if (weights <= 0) return {{}, {error_kind::bad_argument, "the count of parts is not positive"}};
    const outcome<std::size_t> parts = fit_integer<std::size_t>(weights);
    if (parts.error != error_kind::none || parts.value > listed.max_size()) {
      return {{}, {error_kind::bad_argument, "the count of parts is beyond any memory"}};
    }
    listed.assign(parts.value, to_factor(1));
  } else {
    if constexpr (std::ranges::sized_range<Weights>) {
      // More than any vector holds is more than memory does, and fails as that.
      listed.reserve(static_cast<std::size_t>(
          smaller<word>(static_cast<word>(std::ranges::size(weights)), listed.max_size())));
    }
    for (const std::ranges::range_value_t<Weights> weight : weights) {
      listed.push_back(to_factor(present(weight)));
    }
  }
  const auto amount = present(total);
  exact<4> unit{{1}, to_exact(amount).scale, false};
  if constexpr (!std::same_as<Step, last_place>) unit = resize<4>(to_exact(present(step)));
  auto split = split_total(amount, listed, unit);
  if constexpr (represented<T>) {
    std::vector<T> parts;
    parts.reserve(split->size());
    for (const auto& part : *split) parts.push_back(made_from<T>(part));
    return {std::move(parts), split.error()};
  } else {
    return split;
  }
}

template <class T, class Weights, class Step>
shares_of<T> try_allocate_by(const T& total, Weights& weights, const Step& step) {
  const auto call = [&] { return or_no_memory([&] { return allocate_by(total, weights, step); }); };
  if constexpr (std::ranges::range<Weights>) {
    return guarded<T, Step, std::ranges::range_value_t<Weights>>(call);
  } else {
    return guarded<T, Step>(call);
  }
}

template <class T>
std::vector<T> parts_or_raise(shares_of<T> split, const T& total) {
  if (!split)
    raise_error(split.error(),
                {"cannot allocate ", shown(present(total)), ": ", split.error().cause()});
  return std::move(access::state(split));
}

}  // namespace TRUEMUL_DETAIL
