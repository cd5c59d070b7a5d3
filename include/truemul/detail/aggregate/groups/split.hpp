// Products with a float, cut into the three digits that a binary accumulator adds up.
#pragma once

#include <truemul/detail/aggregate/groups/state.hpp>
#include <truemul/detail/aggregate/plan.hpp>
#include <truemul/detail/batch/fallback.hpp>

namespace truemul::detail {

/// Some rows' products. Each is its signed digits, from number `first` up to `end`, and has the
/// flag of its sign in `seen`. A zero is given a range of digits that every accumulator covers, and
/// a product that needs the general path a range that none covers.
struct split_rows {
  static constexpr std::size_t count = 128;
  static constexpr std::uint64_t beyond = 255;

  alignas(64) std::uint64_t digits[3][count];
  std::uint64_t first[count];
  std::uint64_t end[count];
  std::uint64_t seen[count];
};

struct split_block : factor_rows {
  split_rows& out;

  /// Null rows are cut like any other.
  TRUEMUL_TAGGED static bool has_hidden_rows() noexcept { return true; }
};

}  // namespace truemul::detail

#define TRUEMUL_VECTOR_CODE "truemul/detail/aggregate/groups/split.inl"
#include <truemul/detail/simd/each_backend.inl>

namespace TRUEMUL_DETAIL {

template <layout A, layout B>
scalar_result split_in_scalar(const split_block& rows, std::size_t first,
                              std::size_t last) noexcept {
  split_rows& out = rows.out;
  for (std::size_t row = first; row != last; ++row) {
    const binary x = load_short_binary<A>(rows.a.stored, rows.a.at(row));
    const binary y = load_short_binary<B>(rows.b.stored, rows.b.at(row));
    const bool is_finite = x.kind == binary_kind::finite && y.kind == binary_kind::finite;
    const bool negative = x.negative != y.negative;
    const int first_bit = is_finite ? x.exponent + y.exponent - first_digit_exponent : 0;
    wide<3> product = resize<3>(wide<1>{x.significand} * wide<1>{y.significand})
                      << first_bit % digit_bits;
    out.first[row] = is_zero(product) ? split_rows::beyond : to_word(first_bit / digit_bits);
    out.end[row] = is_finite ? (is_zero(product) ? 0 : out.first[row] + 3) : split_rows::beyond;
    out.seen[row] = sum_tally::positive + word{negative};
    for (auto& digits : out.digits) {
      digits[row] = negate_if(wide<1>{product[0] & digit_mask}, negative)[0];
      product = product >> digit_bits;
    }
  }
  return {last};
}

template <layout A, layout B>
consteval vector_kernel<split_block> compiled_split(scalar_tag /*backend*/) noexcept {
  return {};
}

template <class Backend, layout A, layout B>
inline constexpr plan<split_block> split_plan{split_in_scalar<A, B>,
                                              {compiled_split<A, B>(Backend{})}};

}  // namespace TRUEMUL_DETAIL
