// C#'s `T?` and its lifted operators.
#pragma once

#include <truemul/number.hpp>

namespace truemul::dotnet {

/// A value or null. Arithmetic with a null gives null, two nulls are equal, and a null is neither
/// less nor greater than anything. Plain numbers promote and wrap as in C#'s default context; for
/// the checked one, hold a `checked<T>`.
template <std::semiregular T>
class nullable {
 public:
  using value_type = T;

  TRUEMUL_TAGGED constexpr nullable() noexcept = default;
  TRUEMUL_TAGGED constexpr nullable(std::nullopt_t /*null*/) noexcept {}

  template <std::convertible_to<T> From = T>
  TRUEMUL_TAGGED constexpr nullable(const From& value) : held_(value) {}
  template <std::convertible_to<T> From>
  TRUEMUL_TAGGED constexpr nullable(const std::optional<From>& other) : held_(other) {}
  template <std::convertible_to<T> From>
  TRUEMUL_TAGGED constexpr nullable(const nullable<From>& other) : held_(other.to_optional()) {}

  [[nodiscard]] TRUEMUL_TAGGED constexpr bool has_value() const noexcept {
    return held_.has_value();
  }

  /// Throws `argument_error` for a null.
  [[nodiscard]] TRUEMUL_TAGGED constexpr T value() const {
    if (!held_.has_value())
      detail::raise_cause({error_kind::bad_argument, "a nullable that is null has no value"});
    return *held_;
  }
  TRUEMUL_TAGGED constexpr T operator*() const { return value(); }

  /// C#'s `??` and `GetValueOrDefault`.
  [[nodiscard]] TRUEMUL_TAGGED constexpr T value_or(T fallback = {}) const {
    return held_.value_or(fallback);
  }
  [[nodiscard]] TRUEMUL_TAGGED constexpr std::optional<T> to_optional() const { return held_; }

 private:
  std::optional<T> held_;
};

template <std::semiregular T>
nullable(T) -> nullable<T>;
template <std::semiregular T>
nullable(std::optional<T>) -> nullable<T>;

}  // namespace truemul::dotnet

namespace TRUEMUL_DETAIL {

/// So `multiply` takes one as it takes a `std::optional`.
template <class T>
struct unwrapped<dotnet::nullable<T>> : unwrapped<std::optional<T>> {};

template <class T>
struct stream_hint<dotnet::nullable<T>> : include_truemul_iostream_hpp {};

/// The value of an operand, which is a default one for a null.
template <class Other, class T>
constexpr auto lifted_value(const T& operand) {
  if constexpr (std::same_as<T, std::nullopt_t>) {
    return plain<Other>{};
  } else if constexpr (may_be_null<T>) {
    return operand.value_or(plain<T>{});
  } else {
    return operand;
  }
}

template <class Operation, class A, class B>
constexpr auto apply_as_csharp(Operation operation, const A& a, const B& b) {
  if constexpr (!csharp_number<A> || !csharp_number<B>) {
    return operation(a, b);
  } else if constexpr (!promotable<A, B>) {
    return refuse<promotion_of<promoted, A, B>.refused>();
  } else if constexpr (std::same_as<decltype(operation(unchecked<A>(a), b)), bool>) {
    return operation(unchecked<A>(a), b);
  } else {
    return operation(unchecked<A>(a), b).value();
  }
}

/// A plain cast would be undefined for a float that is beyond an integer's range.
template <class To, class From>
constexpr To cast_as_csharp(const From& value) {
  if constexpr (csharp_number<To> && csharp_number<From>) {
    return static_cast<To>(unchecked<From>(value));
  } else {
    return static_cast<To>(value);
  }
}

template <class Operation, class A, class B>
constexpr auto lift(Operation operation, const A& a, const B& b) {
  const auto x = lifted_value<B>(a);
  const auto y = lifted_value<A>(b);
  using lifted = dotnet::nullable<decltype(apply_as_csharp(operation, x, y))>;
  return is_null(a) || is_null(b) ? lifted{} : lifted{apply_as_csharp(operation, x, y)};
}

}  // namespace TRUEMUL_DETAIL

// Each operator has three forms, so that it goes ahead of the operands' own.
#define TRUEMUL_LIFTED(op, ...)                                            \
  template <class A, class B>                                              \
  constexpr auto operator op(const nullable<A>& a, const B& b) {           \
    return __VA_ARGS__;                                                    \
  }                                                                        \
  template <class A, class B>                                              \
    requires std::copyable<A>                                              \
  constexpr auto operator op(const A& a, const nullable<B>& b) {           \
    return __VA_ARGS__;                                                    \
  }                                                                        \
  template <class A, class B>                                              \
  constexpr auto operator op(const nullable<A>& a, const nullable<B>& b) { \
    return __VA_ARGS__;                                                    \
  }

#define TRUEMUL_LIFT(op) detail::lift([](const auto& x, const auto& y) { return x op y; }, a, b)

#define TRUEMUL_ARITHMETIC(op)                                                          \
  TRUEMUL_LIFTED(op, TRUEMUL_LIFT(op))                                                  \
  template <class A, class B>                                                           \
  constexpr nullable<A>& operator op##=(nullable<A>& a, const B & b) {                  \
    const auto answer = a op b;                                                         \
    return a = answer.has_value() ? detail::cast_as_csharp<A>(*answer) : nullable<A>{}; \
  }

#define TRUEMUL_ORDER(op) TRUEMUL_LIFTED(op, TRUEMUL_LIFT(op).value_or(false))

namespace TRUEMUL_DOTNET {

TRUEMUL_ARITHMETIC(+)
TRUEMUL_ARITHMETIC(-)
TRUEMUL_ARITHMETIC(*)
TRUEMUL_ARITHMETIC(/)
TRUEMUL_ARITHMETIC(%)

TRUEMUL_ORDER(<)
TRUEMUL_ORDER(>)
TRUEMUL_ORDER(<=)
TRUEMUL_ORDER(>=)

template <class A, class B>
constexpr bool operator==(const nullable<A>& a, const B& b) {
  return TRUEMUL_LIFT(==).value_or(detail::is_null(a) && detail::is_null(b));
}
template <class A, class B>
constexpr bool operator==(const nullable<A>& a, const nullable<B>& b) {
  return TRUEMUL_LIFT(==).value_or(!a.has_value() && !b.has_value());
}

template <class T>
constexpr auto operator-(const nullable<T>& x) {
  return detail::lift([](const auto& value, const auto& /*same*/) { return -value; }, x, x);
}
template <class T>
constexpr nullable<T>& operator++(nullable<T>& x) {
  return x += T(1);
}
template <class T>
constexpr nullable<T>& operator--(nullable<T>& x) {
  return x -= T(1);
}
template <class T>
constexpr nullable<T> operator++(nullable<T>& x, int) {
  return std::exchange(x, x + T(1));
}
template <class T>
constexpr nullable<T> operator--(nullable<T>& x, int) {
  return std::exchange(x, x - T(1));
}

}  // namespace TRUEMUL_DOTNET

#undef TRUEMUL_LIFTED
#undef TRUEMUL_LIFT
#undef TRUEMUL_ARITHMETIC
#undef TRUEMUL_ORDER

template <class T>
struct std::hash<truemul::dotnet::nullable<T>> {
  TRUEMUL_TAGGED std::size_t operator()(const truemul::dotnet::nullable<T>& x) const noexcept {
    return x.has_value() ? std::hash<T>{}(x.value_or()) : 0;
  }
};
