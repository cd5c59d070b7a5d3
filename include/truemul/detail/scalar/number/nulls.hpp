// Under `overflow::null` an operator gives a `std::optional`. These take one, so that operators
// chain, and a null stays null to the end.
#pragma once

#include <truemul/detail/scalar/number/operations.hpp>

namespace TRUEMUL_DETAIL {

template <class T>
inline constexpr bool is_null_number = false;
template <class T, class Rounding>
inline constexpr bool is_null_number<std::optional<number<T, overflow::null, Rounding>>> = true;

template <class T>
concept chain_operand = is_null_number<T> || number_type<T> || csharp_number<T>;

template <std::size_t Count, class... Operands>
concept chained = sizeof...(Operands) == Count && (is_null_number<Operands> || ...) &&
                  (chain_operand<Operands> && ...);

/// Takes a narrow integer back from the int that it was promoted to, or gives a null.
template <class To, class From>
TRUEMUL_INLINE constexpr To narrowed(From x) {
  if constexpr (std::same_as<To, From>) {
    return x;
  } else {
    if (!x.has_value()) return {};
    return multiply<typename plain<To>::value_type, overflow::null>(x->value(), 1);
  }
}

}  // namespace TRUEMUL_DETAIL

// Each pack holds one operand. A template that ends in a pack yields to one that does not, so a
// program's own operator for optionals goes first, unless it must convert an operand.
#define TRUEMUL_CHAIN(op)                                                                    \
  template <class A, class... B>                                                             \
    requires detail::chained<2, A, B...> &&                                                  \
             requires(detail::plain<A> x, detail::plain<B>... y) { (x op... op y); }         \
  TRUEMUL_INLINE constexpr auto operator op(A a, B... b) {                                   \
    using answer =                                                                           \
        std::optional<detail::plain<decltype(detail::present(a) op detail::present(b...))>>; \
    if (detail::is_null(a) || detail::is_null(b...)) return answer{};                        \
    return answer{detail::present(a) op detail::present(b...)};                              \
  }                                                                                          \
  template <class A, class... B>                                                             \
    requires detail::is_null_number<A> && requires(A a, B... b) {                            \
      { (a op... op b) } -> std::same_as<decltype(a op a)>;                                  \
    }                                                                                        \
  TRUEMUL_INLINE constexpr A& operator op##=(A & a, B... b) {                                \
    return a = detail::narrowed<A>((a op... op b));                                          \
  }

// Here the pack is empty. `operator~` cannot be declared so, and does not chain.
#define TRUEMUL_CHAIN_UNARY(op)                                                       \
  template <class A, class... None>                                                   \
    requires detail::chained<1, A, None...> && requires(detail::plain<A> x) { op x; } \
  TRUEMUL_INLINE constexpr auto operator op(A a, None...) {                           \
    using answer = std::optional<detail::plain<decltype(op detail::present(a))>>;     \
    return a.has_value() ? answer{op detail::present(a)} : answer{};                  \
  }

namespace TRUEMUL_PUBLIC {

TRUEMUL_CHAIN(+)
TRUEMUL_CHAIN(-)
TRUEMUL_CHAIN(*)
TRUEMUL_CHAIN(/)
TRUEMUL_CHAIN(%)
TRUEMUL_CHAIN(&)
TRUEMUL_CHAIN(|)
TRUEMUL_CHAIN(^)
TRUEMUL_CHAIN(<<)
TRUEMUL_CHAIN(>>)

TRUEMUL_CHAIN_UNARY(+)
TRUEMUL_CHAIN_UNARY(-)

}  // namespace TRUEMUL_PUBLIC

#undef TRUEMUL_CHAIN
#undef TRUEMUL_CHAIN_UNARY
