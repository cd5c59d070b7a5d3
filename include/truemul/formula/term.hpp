// A formula as a tree of its operands, and the one walk that reads it in any arithmetic.
#pragma once

#include <truemul/floating/printed.hpp>

namespace truemul::detail {

/// `left Operator right`, where each is a term or an operand. The operator is one of + - * /, or |
/// or ~ for the magnitude or the negation of `left`.
template <char Operator, class Left, class Right>
struct term {
  Left left;
  Right right;
};

}  // namespace truemul::detail

namespace truemul::detail::inline TRUEMUL_TARGET {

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

/// For a message, with no more brackets than it needs.
struct in_text {
  struct phrase {
    std::string text;
    int binding = 2;  // 0 for a sum, 1 for a product
  };

  template <class T>
  [[nodiscard]] static phrase read(const T& x) {
    return {show(x)};
  }

  TRUEMUL_ON_DEMAND
  TRUEMUL_COLD static void apply(char sign, phrase& x, const phrase& y) {
    const int binding = sign == '*' || sign == '/' ? 1 : 0;
    const auto within = [](const phrase& part, bool brackets) {
      return brackets ? join({"(", part.text, ")"}) : part.text;
    };
    if (sign == '~') {
      x = {join({"-", within(x, x.binding < 2 || x.text.starts_with('-'))})};
      return;
    }
    x = sign == '|' ? phrase{join({"abs(", x.text, ")"})}
                    : phrase{join({within(x, x.binding < binding),
                                   " ",
                                   {&sign, 1},
                                   " ",
                                   within(y, y.binding <= binding)}),
                             binding};
  }
};

template <char Operator, class Left, class Right>
struct message_form<term<Operator, Left, Right>> {
  static std::string of(const term<Operator, Left, Right>& x) { return fold(in_text{}, x).text; }
};

}  // namespace truemul::detail::inline TRUEMUL_TARGET
