// A call's template arguments, and what it returns under them.
#pragma once

#include <truemul/promotion.hpp>

namespace TRUEMUL_DETAIL {

template <class Policy>
concept any_policy = overflow_policy<Policy> || rounding_policy<Policy>;

/// A call's first template argument is `T`, unless that is left out before a policy.
template <class First>
concept first_choice = result_choice<First> || any_policy<First>;

/// A `try_` call has no overflow policy, so its first template argument is `T` or a rounding
/// policy.
template <class First>
concept first_try_choice = result_choice<First> || rounding_policy<First>;

/// Sorts a call's template arguments, whose policies come in either order.
template <class First, class Second, class Third = rounding::native>
struct choices {
  static_assert(int{overflow_policy<First>} + int{overflow_policy<Third>} +
                        int{overflow_policy<Second> &&
                            (overflow_policy<Third> || !std::same_as<Second, overflow::error>)} <=
                    1,
                "truemul: name one overflow policy");
  static_assert(int{rounding_policy<First>} +
                        int{rounding_policy<Second> && !std::same_as<Second, rounding::native>} +
                        int{rounding_policy<Third> && !std::same_as<Third, rounding::native>} <=
                    1,
                "truemul: name one rounding policy");

  /// What the caller named, and the type that stands for that.
  using named = std::conditional_t<result_choice<First>, First, promoted>;
  using type = std::conditional_t<represented<named>, underlying_t<named>, named>;
  using on_overflow = std::conditional_t<
      overflow_policy<First>, First,
      std::conditional_t<overflow_policy<Third>, Third,
                         std::conditional_t<overflow_policy<Second>, Second, overflow::error>>>;
  using round_by = std::conditional_t<rounding_policy<First>, First,
                                      std::conditional_t<rounding_policy<Second>, Second, Third>>;
  static constexpr bool returns_errors = false;
};

/// The template arguments of a `try_` call, which returns its errors.
template <class First, class Second>
struct try_choices : choices<First, Second> {
  static constexpr bool returns_errors = true;
};

/// Runs a program's own `get` or `make` for a call that returns its errors.
template <class Body>
constexpr error_kind error_of(Body body) noexcept {
#if TRUEMUL_EXCEPTIONS
  try {
    body();
  } catch (const error_info& error) {
    return error.kind();
  } catch (const std::bad_alloc&) {
    return error_kind::no_memory;
  } catch (...) {
    return error_kind::bad_argument;
  }
#else
  body();
#endif
  return error_kind::none;
}

/// The body of a `try_` call. If any of `Types` is a program's own, what that throws is the error.
template <class... Types, class Body>
TRUEMUL_INLINE constexpr auto guarded(Body body) {
  if constexpr (any_represented<Types...> && requires { body().error(); }) {
    decltype(body()) answer;
    const error_kind error = error_of([&] { answer = body(); });
    if constexpr (std::same_as<decltype(answer.error()), error_kind>) {
      return error == error_kind::none ? answer : decltype(answer){{}, error};
    } else {
      return error == error_kind::none ? answer : decltype(answer){{}, info_of(error)};
    }
  } else {
    return body();
  }
}

/// A `result` asks more of its value's type, so only a call that returns one may name it.
template <class T, bool Wraps>
struct result_if {
  using type = T;
};
template <class T>
struct result_if<T, true> {
  using type = result<T>;
};

/// How a call hands over an outcome to which it has reacted: as a value, in a `std::optional`, or
/// in a `result`. An empty `type` is a null.
template <class Choices, class T, bool MayBeNull = false>
struct delivery {
  static constexpr reaction on_overflow = reaction_for<typename Choices::on_overflow, T>;
  using given =
      std::conditional_t<has_representation<typename Choices::named>, typename Choices::named, T>;
  using held = optional_if<given, MayBeNull || on_overflow == reaction::null>;
  using type = typename result_if<held, Choices::returns_errors>::type;

  TRUEMUL_INLINE static constexpr bool must_raise(error_kind error) noexcept {
    return !Choices::returns_errors && error != error_kind::none &&
           (on_overflow != reaction::null || error != error_kind::overflow);
  }

  TRUEMUL_INLINE static constexpr type of(const outcome<T>& answer) noexcept(
      Choices::returns_errors || !represented<given>) {
    if constexpr (Choices::returns_errors && has_representation<given>) {
      if (answer.error != error_kind::none) return {{}, answer.error};
      return guarded<given>([&] { return type{made_from<given>(answer.value)}; });
    } else if constexpr (Choices::returns_errors) {
      return {answer.value, answer.error};
    } else if constexpr (on_overflow == reaction::null) {
      return answer.error == error_kind::none ? type{made_from<given>(answer.value)} : type{};
    } else {
      return made_from<given>(answer.value);
    }
  }
};

}  // namespace TRUEMUL_DETAIL
