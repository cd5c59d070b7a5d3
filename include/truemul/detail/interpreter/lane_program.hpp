// A program as the vector kernels run it: a numerator and a divisor, each a polynomial of integers
// or floats. Every scale has become a constant, so `price / rate` into cents is `price * 1000000`
// over `rate`, and only the last step divides.
#pragma once

#include <truemul/detail/base/wide.hpp>
#include <truemul/detail/simd/thresholds.hpp>

namespace truemul::detail {

/// Those before `add` take columns, and the others registers.
enum class lane_operation : std::uint8_t {
  read,          // the column numbered `x`; of a `decimal`, its coefficient
  read_unit,     // the power of ten that such a coefficient is over
  read_product,  // of the columns of doubles numbered `x` and `y`, which spares storing them
  add,
  subtract,
  check_term,  // `x` as it is; it is to be added, and doubles may not hold it exactly
  multiply,
  magnitude,
  guard,  // `x` as it is, but a lane is given up where that could be zero
};

/// Each field but `how` numbers a register, which holds one value for each row of a bundle.
struct lane_instruction {
  lane_operation how;
  std::uint8_t to;
  std::uint8_t x;
  std::uint8_t y;
};

/// An integer, as a double-double that errs by under 2^-104 of it, and as its low two words.
struct lane_constant {
  double head;
  double tail;
  wide<2> low;
};

struct lane_program {
  static constexpr std::size_t most_instructions = 192;
  static constexpr std::size_t most_constants = 12;  // they keep the first registers
  static constexpr std::size_t registers = most_constants + 12;

  lane_instruction instructions[most_instructions];
  std::size_t length = 0;
  lane_constant constants[most_constants];
  std::size_t constant_count = 0;
  std::uint8_t top = 0;
  std::uint8_t divisor = 0;
  bool has_divisor = false;  // other than the constant 1

  bool is_possible = true;          // the vector kernels have every operand and operator, and room
  bool suits_exact_doubles = true;  // its constants are below 2^51, and no step can overflow
  int most_bits = 0;                // in `exact_doubles`, no magnitude passes 2^most_bits
  bool has_low_words = true;        // its low words can be computed from those of its operands
  double error = 0;                 // what multiplies a size to bound the error of the quotient

  // A fixed-point result's limits in units of its last place, or values a little nearer to zero.
  double least = 0;
  double most = 0;
  thresholds rounding{};  // for a remainder in quarters
};

}  // namespace truemul::detail
