// A formula as a tree of its operands, and the one walk that reads it in any arithmetic.
#pragma once

#include <truemul/detail/types/floating/printed.hpp>

namespace truemul::detail {

/// `left Operator right`, where each is a term or an operand. The operator is one of + - * /, or |
/// or ~ for the magnitude or the negation of `left`.
template <char Operator, class Left, class Right>
struct term {
  Left left;
  Right right;
};

}  // namespace truemul::detail

namespace TRUEMUL_DETAIL {

template <char Operator, class Left, class Right>
TRUEMUL_INLINE constexpr term<Operator, Left, Right> make_term(const Left& left,
                                                               const Right& right) noexcept {
  return {left, right};
}

/// For a call that is seldom made. Handed a term whole, it would keep the operands in memory.
template <char Operator, class Left, class Right>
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

template <class Arithmetic, char Operator, class Left, class Right>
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
  TRUEMUL_INLINE constexpr void apply(char sign, real& x, const real& y) const noexcept {
    if (sign == '|' || sign == '~') x.negative = sign == '~' && !x.negative;
    if (sign == '*') x.multiply(y);
    if (sign == '/') x.divide(y);
    if (sign == '+' || sign == '-')
      x.add(y, y.negative != (sign == '-'), mode == rounding_mode::floor);
  }
};

/// A part of a formula in a message: an operand, or with a sign an operator and its sides.
struct phrase {
  char sign;
  message_part text;
};

/// Writes an operator and its sides, with no more brackets than they need.
TRUEMUL_ON_DEMAND
TRUEMUL_COLD void write_phrase(const message_sink& out, char sign, const phrase& x,
                               const phrase& y) {
  const auto binding = [](char of) {
    return of == '+' || of == '-' ? 0 : (of == '*' || of == '/' ? 1 : 2);
  };
  const auto write = [&out](const phrase& side, bool brackets) {
    out.write({brackets ? "(" : "", side.text, brackets ? ")" : ""});
  };
  if (sign == '|' || sign == '~') {
    char first = 0;
    message_sink(&first, [](void* found, std::string_view piece) {
      if (*static_cast<char*>(found) == 0 && !piece.empty()) *static_cast<char*>(found) = piece[0];
    }).write({x.sign == 0 ? x.text : ""});
    out.write({sign == '|' ? "abs" : "-"});
    return write(x, sign == '|' || binding(x.sign) < 2 || x.sign == '~' || first == '-');
  }
  write(x, binding(x.sign) < binding(sign));
  out.write({" ", std::string_view(&sign, 1), " "});
  write(y, binding(y.sign) <= binding(sign));
}

template <class T>
inline constexpr char sign_of_term = 0;
template <char Operator, class Left, class Right>
inline constexpr char sign_of_term<term<Operator, Left, Right>> = Operator;

template <char Operator, class Left, class Right>
struct message_form<term<Operator, Left, Right>> {
  static void write(const message_sink& out, const term<Operator, Left, Right>& x) {
    write_phrase(out, Operator, {sign_of_term<Left>, shown(x.left)},
                 {sign_of_term<Right>, shown(x.right)});
  }
};

}  // namespace TRUEMUL_DETAIL
