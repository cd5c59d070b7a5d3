// A formula as a tree of its operands, and the one walk that reads it in any arithmetic.
#pragma once

#include <truemul/detail/types/floating/printed.hpp>

namespace truemul::detail {

/// `left Operator right`, where each is a term or an operand. `negate` and `magnitude` ignore
/// `right`.
template <operation Operator, class Left, class Right>
struct term {
  Left left;
  Right right;
};

}  // namespace truemul::detail

namespace TRUEMUL_DETAIL {

template <operation Operator, class Left, class Right>
TRUEMUL_INLINE constexpr term<Operator, Left, Right> make_term(const Left& left,
                                                               const Right& right) noexcept {
  return {left, right};
}

/// For a call that is seldom made. Handed a term whole, it would keep the operands in memory.
template <operation Operator, class Left, class Right>
TRUEMUL_INLINE constexpr term<Operator, Left, Right> pinned_copy(
    const term<Operator, Left, Right>& x) noexcept {
  return {pinned_copy(x.left), pinned_copy(x.right)};
}

/// An arithmetic has `read`, for an operand, and `apply`, which works in place. Inlining folds the
/// choice of operator.
template <class Arithmetic, class Operand>
TRUEMUL_INLINE constexpr auto fold(const Arithmetic& in, const Operand& x) {
  return in.read(x);
}

template <class Arithmetic, operation Operator, class Left, class Right>
TRUEMUL_INLINE constexpr auto fold(const Arithmetic& in, const term<Operator, Left, Right>& x) {
  auto value = fold(in, x.left);
  in.apply(Operator, value, fold(in, x.right));
  return value;
}

/// The arithmetic that holds every value. The mode is that of a float result, whose zero it signs.
struct in_reals {
  rounding_mode mode = rounding_mode::native;

  template <class T>
  [[nodiscard]] constexpr real read(const T& x) const noexcept {
    return real_form<T>::of(x, mode);
  }
  TRUEMUL_INLINE constexpr void apply(operation how, real& x, const real& y) const noexcept {
    if (how == operation::magnitude || how == operation::negate)
      x.negative = how == operation::negate && !x.negative;
    if (how == operation::multiply) x.multiply(y);
    if (how == operation::divide) x.divide(y);
    if (how == operation::add || how == operation::subtract)
      x.add(y, y.negative != (how == operation::subtract), mode == rounding_mode::floor);
  }
};

/// A part of a formula in a message: an operand, or an operator and its sides.
struct phrase {
  operation how;
  message_part text;
};

/// Writes an operator and its sides, with no more brackets than they need.
TRUEMUL_ON_DEMAND
TRUEMUL_COLD void write_phrase(const message_sink& out, operation how, const phrase& x,
                               const phrase& y) {
  const auto binding = [](operation of) {
    return of == operation::add || of == operation::subtract
               ? 0
               : (of == operation::multiply || of == operation::divide ? 1 : 2);
  };
  const auto write = [&out](const phrase& side, bool brackets) {
    out.write({brackets ? "(" : "", side.text, brackets ? ")" : ""});
  };
  if (how == operation::magnitude || how == operation::negate) {
    char first = 0;
    message_sink(&first, [](void* found, std::string_view piece) {
      if (*static_cast<char*>(found) == 0 && !piece.empty()) *static_cast<char*>(found) = piece[0];
    }).write({x.how == operation::none ? x.text : ""});
    out.write({how == operation::magnitude ? "abs" : "-"});
    return write(x, how == operation::magnitude || binding(x.how) < 2 ||
                        x.how == operation::negate || first == '-');
  }
  write(x, binding(x.how) < binding(how));
  const char between[] = {' ', static_cast<char>(how), ' ', '\0'};
  out.write({between});
  write(y, binding(y.how) <= binding(how));
}

template <class T>
inline constexpr operation operation_of = operation::none;
template <operation Operator, class Left, class Right>
inline constexpr operation operation_of<term<Operator, Left, Right>> = Operator;

template <operation Operator, class Left, class Right>
struct message_form<term<Operator, Left, Right>> {
  static void write(const message_sink& out, const term<Operator, Left, Right>& x) {
    write_phrase(out, Operator, {operation_of<Left>, shown(x.left)},
                 {operation_of<Right>, shown(x.right)});
  }
};

}  // namespace TRUEMUL_DETAIL
