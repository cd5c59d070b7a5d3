// From a program to a `lane_program`. This is one more arithmetic, whose values are registers.
//
// It also bounds the error of `bounded_doubles`, in which each value has a head, a tail and a size.
// The size is the same formula with every term made positive. Let u be 2^-53. Each register has two
// numbers that no row changes: its tail is within `tail` u times its size, and head plus tail is
// within `error` u^2 times its size of the true value.
#pragma once

#include <truemul/detail/core/real.hpp>
#include <truemul/detail/interpreter/lane_program.hpp>
#include <truemul/detail/interpreter/program.hpp>

namespace TRUEMUL_DETAIL {

/// The first 53 bits of a magnitude, as a double. `x` keeps the rest.
inline double take_leading_bits(wide<4>& x) noexcept {
  const int shift = larger(bit_length(x) - 53, 0);
  const wide<4> leading = x >> shift;
  x = x - (leading << shift);
  // The product is exact, and so is the same in every rounding mode.
  return static_cast<double>(static_cast<std::int64_t>(leading[0])) *
         same_bits_as<double>(to_word(1023 + shift) << 52);
}

class lane_compiler {
 public:
  static constexpr int no_node = -1;

  /// A constant times a node, which is the value of an instruction or a constant's register.
  /// Constants gather here until a sum or the end needs them.
  struct monomial {
    int node = no_node;
    wide<4> times{1};
    bool negative = false;
  };

  /// top / (divisor * 10^scale).
  struct fraction {
    monomial top;
    monomial divisor{};
    int scale = 0;
  };

  explicit lane_compiler(lane_program& made) noexcept : made_(made) {}

  [[nodiscard]] fraction read(const stored_operand& x) const noexcept {
    const step& from = x.from;
    require(!from.is_printed);
    made_.has_low_words &= !is_float(from.stored);
    made_.suits_exact_doubles &= !is_float(from.stored);
    if (from.column != no_column) {
      const int column = static_cast<int>(from.column);
      const bounds of{
          is_float(from.stored) ? 0 : 1, 0,
          smaller(most_bits_in(is_fixed_point(from.stored) ? from.stored : layout::any) - 1, 51)};
      fraction made{{emit(lane_operation::read, column, column, of)}, {}, from.scale};
      if (from.stored == layout::float64) bounds_[made.top.node].column_of_doubles = column;
      if (from.stored == layout::decimal)
        made.divisor.node = emit(lane_operation::read_unit, column, column, of);
      return made;
    }
    const factor value = load_factor(from.stored, from.scale, from.constant);
    fraction made{{no_node, value.digits.magnitude, value.digits.negative}, {}, value.digits.scale};
    // A float is an integer times or over a power of two.
    require(value.kind == binary_kind::finite && larger(value.exponent, -value.exponent) < 256);
    multiply(value.exponent < 0 ? made.divisor : made.top,
             {no_node, wide<4>{1} << larger(value.exponent, -value.exponent)});
    return made;
  }

  void apply(operation how, fraction& x, fraction y) const noexcept {
    if (!made_.is_possible) return;
    if (how == operation::negate) {
      x.top.negative = !x.top.negative;
    } else if (how == operation::magnitude) {
      take_magnitude(x.top);
      take_magnitude(x.divisor);
    } else if (takes_count(how)) {
      require(how == operation::power && y.top.node == no_node &&
              y.top.times - wide<4>{1} < wide<4>{64});
      if (!made_.is_possible) return;
      raise_to(x, {y.top.times[0]},
               [this](fraction& a, const fraction& b) { return multiply(a, b); });
      if (y.top.negative) invert(x);
    } else if (is_additive(how)) {
      reach(x, y.scale);
      reach(y, x.scale);
      multiply(x.top, y.divisor);
      multiply(y.top, x.divisor);
      multiply(x.divisor, y.divisor);
      const bool subtracts = std::exchange(y.top.negative, false) != (how == operation::subtract);
      x.top = {add(node_of(x.top), node_of(y.top), subtracts)};
    } else {
      if (how == operation::divide) invert(y);
      multiply(x, y);
    }
  }

  /// Ends the program in units of 10^-scale.
  void finish(fraction x, int scale) const noexcept {
    reach(x, scale);
    append_zeros_to(x.divisor, x.scale - scale);
    made_.has_divisor =
        x.divisor.node != no_node || x.divisor.times != wide<4>{1} || x.divisor.negative;
    const int top = node_of(x.top);
    const int divisor = node_of(x.divisor);
    if (!made_.is_possible) return;
    // The terms are the errors of the two sides; the three roundings of the remainder; the
    // remainder times the error of the divisor's inverse; and the taking of a fraction of a half.
    // The last 1/16 covers the higher orders, and the roundings of the sizes.
    const bounds n = bounds_[top];
    const bounds d = bounds_[divisor];
    const int rest = 2 + n.tail + d.tail;
    const int units = n.error + d.error + (4 + n.tail + rest) + rest * (2 + d.tail) + rest;
    made_.error = units * 0x1.1p-106;
    assign_registers(top, divisor);
  }

 private:
  struct bounds {
    int tail;
    int error;
    int bits;                         // in `exact_doubles`, its magnitude is at most 2^bits
    int column_of_doubles = no_node;  // that it was read from
  };

  static constexpr int first_instruction = lane_program::most_constants;  // as a node
  static constexpr int most_nodes = first_instruction + lane_program::most_instructions;

  void require(bool holds) const noexcept { made_.is_possible &= holds; }

  int emit(lane_operation how, int x, int y, bounds of) const noexcept {
    // The proofs take a tail to be far below the size.
    require(made_.length < lane_program::most_instructions && of.tail < 1000);
    if (!made_.is_possible) return 0;
    const int node = first_instruction + static_cast<int>(made_.length);
    made_.instructions[made_.length++] = {how, 0, static_cast<std::uint8_t>(x),
                                          static_cast<std::uint8_t>(y)};
    made_.suits_exact_doubles &= of.bits < 1000;
    made_.most_bits = larger(made_.most_bits, of.bits);
    bounds_[node] = {of.tail, of.error, smaller(of.bits, 1000)};
    return node;
  }

  [[nodiscard]] int constant(wide<4> magnitude, bool negative) const noexcept {
    const wide<2> low = negate_if(resize<2>(magnitude), negative);
    const int bits = bit_length(magnitude);
    const double head = take_leading_bits(magnitude);
    const double tail = take_leading_bits(magnitude);
    const lane_constant made{negative ? -head : head, negative ? -tail : tail, low};
    std::size_t at = 0;
    // Below 2^127, the low words tell one constant from another.
    while (at < made_.constant_count &&
           !(bits < 127 && made_.constants[at].low == low && made_.constants[at].head == made.head))
      ++at;
    require(at < lane_program::most_constants);
    if (!made_.is_possible) return 0;
    made_.constants[at] = made;
    made_.constant_count = larger(made_.constant_count, at + 1);
    made_.suits_exact_doubles &= bits <= 51;
    bounds_[at] = {tail == 0 ? 0 : 2, is_zero(magnitude) ? 0 : 4, bits};
    return static_cast<int>(at);
  }

  /// The error is that of each side, the product of the tails that is left out, and two roundings.
  [[nodiscard]] int product(int x, int y) const noexcept {
    const bounds a = bounds_[x];
    const bounds b = bounds_[y];
    const int tail = 1 + a.tail + b.tail;
    const bounds of{tail, a.error + b.error + a.tail * b.tail + (1 + b.tail) + tail,
                    a.bits + b.bits};
    if (a.column_of_doubles != no_node && b.column_of_doubles != no_node)
      return emit(lane_operation::read_product, a.column_of_doubles, b.column_of_doubles, of);
    return emit(lane_operation::multiply, x, y, of);
  }

  /// The heads are added exactly, and the tails with two roundings.
  [[nodiscard]] int add(int x, int y, bool subtracts) const noexcept {
    x = as_term(x);
    y = as_term(y);
    const bounds a = bounds_[x];
    const bounds b = bounds_[y];
    const int tail = larger(a.tail, b.tail) + 1;
    return emit(subtracts ? lane_operation::subtract : lane_operation::add, x, y,
                {tail, larger(a.error, b.error) + 2 * tail - 1, larger(a.bits, b.bits) + 1});
  }

  /// The sum of two terms that are within 2^52 is exact in doubles.
  [[nodiscard]] int as_term(int x) const noexcept {
    const bounds of = bounds_[x];
    return of.bits <= 52 || !made_.suits_exact_doubles
               ? x
               : emit(lane_operation::check_term, x, x, {of.tail, of.error, 51});
  }

  [[nodiscard]] int node_of(const monomial& x) const noexcept {
    if (x.node == no_node) return constant(x.times, x.negative);
    return x.times == wide<4>{1} && !x.negative ? x.node
                                                : product(x.node, constant(x.times, x.negative));
  }

  void multiply(monomial& x, const monomial& y) const noexcept {
    const wide<8> times = x.times * y.times;
    require(fits_words<4>(times));
    const int node =
        x.node == no_node || y.node == no_node ? larger(x.node, y.node) : product(x.node, y.node);
    x = {node, resize<4>(times), x.negative != y.negative};
  }

  /// Returns whether the program is still possible.
  bool multiply(fraction& x, const fraction& y) const noexcept {
    multiply(x.top, y.top);
    multiply(x.divisor, y.divisor);
    x.scale += y.scale;
    require(larger(x.scale, -x.scale) <= most_word_scale);
    return made_.is_possible;
  }

  /// The old divisor will not be tested at the end, so it is guarded here.
  void invert(fraction& x) const noexcept {
    require(!is_zero(x.divisor.times));
    if (const int old = x.divisor.node; old != no_node)
      x.divisor.node = emit(lane_operation::guard, old, old, bounds_[old]);
    x = {x.divisor, x.top, -x.scale};
  }

  void take_magnitude(monomial& x) const noexcept {
    x.negative = false;
    if (x.node == no_node) return;
    x.node = emit(lane_operation::magnitude, x.node, x.node, bounds_[x.node]);
    made_.has_low_words = false;
  }

  void append_zeros_to(monomial& x, int digits) const noexcept {
    require(append_zeros(x.times, digits));
  }

  /// Brings the scale up to `scale`, if it is lower.
  void reach(fraction& x, int scale) const noexcept {
    append_zeros_to(x.top, scale - x.scale);
    x.scale = larger(x.scale, scale);
  }

  /// Goes backwards, so that a node takes a register at its last use and frees it where it is made.
  /// An instruction whose value is never used is dropped.
  void assign_registers(int top, int divisor) const noexcept {
    std::uint8_t register_of[most_nodes] = {};
    word taken = (word{1} << first_instruction) - 1;
    const auto use = [&](int node) {
      if (node < first_instruction) return static_cast<std::uint8_t>(node);
      if (register_of[node] == 0) {
        const int free = trailing_zeros(~taken);
        require(free < int{lane_program::registers});
        register_of[node] = static_cast<std::uint8_t>(smaller(free, int{lane_program::registers}));
        taken |= word{1} << register_of[node];
      }
      return register_of[node];
    };
    made_.top = use(top);
    made_.divisor = use(divisor);
    std::size_t kept = made_.length;  // the instructions from here on are done
    for (std::size_t i = made_.length; i-- != 0;) {
      lane_instruction one = made_.instructions[i];
      one.to = register_of[first_instruction + i];
      if (one.to == 0) continue;
      taken &= ~(word{1} << one.to);
      if (one.how >= lane_operation::add) one = {one.how, one.to, use(one.x), use(one.y)};
      made_.instructions[--kept] = one;
    }
    made_.length -= kept;
    for (std::size_t i = 0; i < made_.length; ++i)
      made_.instructions[i] = made_.instructions[kept + i];
  }

  lane_program& made_;
  mutable bounds bounds_[most_nodes] = {};
};

TRUEMUL_ON_DEMAND
TRUEMUL_NOINLINE void compile_lanes(const program& formula, const result_spec& result,
                                    lane_program& made) noexcept {
  const lane_compiler compiler(made);
  compiler.finish(fold(compiler, program_row{formula}), result.type.scale);
  const bool is_fixed = is_fixed_point(result.stored);
  made.rounding =
      thresholds_for(result.mode, 4, is_fixed ? quotient_form::floored : quotient_form::magnitude);
  if (!is_fixed) return;
  // A result that keeps its low bits has no limits.
  const auto limit = [&result](bool negative) {
    wide<4> magnitude = limit_of(range_of(result.type), negative);
    return result.on_overflow == reaction::wrap ? 0x1p256 : take_leading_bits(magnitude);
  };
  made.least = -limit(sign::minus);
  made.most = limit(sign::plus);
}

}  // namespace TRUEMUL_DETAIL
