// Cuts products of floats, and of fixed-point operands below 2^51 beside them, into digits.
//
// It multiplies the significands as integers, and shifts their 106 bits to where the exponents put
// them among the digits. A larger operand, NaN or an infinity is marked for the general path.

template <layout A, layout B>
vector_result split_in_vectors(const split_block& given, std::size_t first,
                               std::size_t last) noexcept {
  const split_block rows = given;
  const auto at = [](word* column, std::size_t row) {
    return reinterpret_cast<std::byte*>(column + row);
  };
  std::size_t row = first;
  for (; last - row >= lanes_of<word>; row += lanes_of<word>) {
    double_lanes in[2][1];
    read_any<double_reader<52>, A>(rows.a.stored, rows.a.at(row), in[0], with_fixed_point<>{});
    read_any<double_reader<52>, B>(rows.b.stored, rows.b.at(row), in[1], with_fixed_point<>{});
    words significands[2];
    words first_bit{};
    words is_special{};
    TRUEMUL_UNROLL
    for (std::size_t side = 0; side < 2; ++side) {
      const words bits = magnitude_bits(in[side][0].value);
      const words exponent = (bits >> 52) + greater_lanes(bits >> 52, words{});
      significands[side] = bits - (exponent << 52);
      first_bit += exponent;
      is_special |= as<words>(exponent == 2046) | as<words>(in[side][0].fallback != 0);
    }
    // Multiplying by 19419 / 2^20 divides by 54, exactly for the positions that occur, which are
    // below 4,200.
    const words digit = multiply_halves<false>(first_bit, splat<word>(19419)) >> 20;
    const words up = first_bit - multiply_halves<false>(digit, splat<word>(digit_bits));
    const words down = digit_bits - up;
    const auto [low, high] = multiply_lanes(significands[0], significands[1]);
    const words upper = high << (64 - digit_bits) | low >> digit_bits;
    const words digits[] = {low << up & digit_mask,
                            (upper << up & digit_mask) | (low & digit_mask) >> down, upper >> down};
    const words negative = negative_lanes(as<words>(in[0][0].value) ^ as<words>(in[1][0].value));
    TRUEMUL_UNROLL
    for (std::size_t i = 0; i < 3; ++i)
      store_lanes(at(rows.out.digits[i], row), (digits[i] ^ negative) - negative);
    const auto is_zero = as<words>((low | high) == 0);
    store_lanes(at(rows.out.first, row), digit | (is_zero & split_rows::beyond));
    store_lanes(at(rows.out.end, row),
                ((digit + 3) & ~is_zero) | (is_special & split_rows::beyond));
    store_lanes(at(rows.out.seen, row), word{sum_tally::positive} - negative);
  }
  return {row};
}

/// Two doubles are taken apart as bits, which suits any environment. Other operands are converted
/// to doubles first, which needs the default one.
template <layout A, layout B>
consteval vector_kernel<split_block> compiled_split(tag /*backend*/) noexcept {
  return {split_in_vectors<A, B>,
          "split",
          52,
          lanes_of<word>,
          0,
          A == layout::float64 && B == layout::float64 ? float_use::none : float_use::defaults};
}
