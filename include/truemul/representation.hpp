// Lets a program's own type stand wherever one of truemul's does.
//
//   struct cents { std::int64_t count; };
//
//   template <>
//   struct truemul::representation<cents> {
//     using type = sql_decimal<18, 2>;
//     static constexpr type get(cents x) { return type::from_unscaled(x.count); }
//     static constexpr cents make(type x) { return {x.unscaled()}; }
//   };
//
//   multiply<cents>(cents{1999}, 1.0825_m);  // 2164 cents
#pragma once

#include <concepts>

#include <truemul/detail/base/compiler.hpp>

namespace truemul {

/// Specialise this, before the type's first use with truemul. With a `type` and `get`, a `T` is an
/// operand wherever that type is, and promotes as it does. With `make` it is also a result, and an
/// output column's element. Either may throw: a `try_` call then returns the kind of a truemul
/// exception, and `bad_argument` for any other.
///
/// `static constexpr bool same_bytes = true` promises that a `T` is its `type`, byte for byte.
/// Columns of it then go through the vector kernels, and not through `get` and `make`.
template <class T>
struct representation {};

namespace detail {

/// The base of a duration's representation.
struct counts_units {};

/// One of the standard's extended floating-point types, whose every value is a `Type`.
template <class T, class Type>
struct extended_float {
  using type = Type;
  static constexpr bool same_bytes = sizeof(T) == sizeof(Type);

  TRUEMUL_TAGGED static constexpr type get(T x) noexcept { return static_cast<type>(x); }
  TRUEMUL_TAGGED static constexpr T make(type x) noexcept
    requires same_bytes
  {
    return static_cast<T>(x);
  }
};

}  // namespace detail

// These are the types of <stdfloat>.
#ifdef __STDCPP_FLOAT64_T__
template <>
struct representation<_Float64> : detail::extended_float<_Float64, double> {};
#endif
#ifdef __STDCPP_FLOAT32_T__
template <>
struct representation<_Float32> : detail::extended_float<_Float32, float> {};
#endif
#ifdef __STDCPP_FLOAT16_T__
template <>
struct representation<_Float16> : detail::extended_float<_Float16, float> {};
#endif
#ifdef __STDCPP_BFLOAT16_T__
template <>
struct representation<decltype(0.0bf16)> : detail::extended_float<decltype(0.0bf16), float> {};
#endif

}  // namespace truemul

namespace TRUEMUL_DETAIL {

template <class T>
concept has_representation = requires { typename representation<T>::type; };

/// A duration. It keeps its unit through a product, and so is no plain number.
template <class T>
concept with_unit = has_representation<T> && std::derived_from<representation<T>, counts_units>;

template <class T>
concept represented = has_representation<T> && !with_unit<T>;

template <class T>
concept can_be_made = requires(typename representation<T>::type x) {
  { representation<T>::make(x) } -> std::convertible_to<T>;
};

template <class T>
concept has_same_bytes = has_representation<T> && representation<T>::same_bytes;

template <class T>
struct underlying_of {
  using type = T;
};
template <has_representation T>
struct underlying_of<T> {
  using type = typename representation<T>::type;
};

/// The type that stands for `T`, which for truemul's own types is `T`.
template <class T>
using underlying_t = typename underlying_of<T>::type;

/// A `T` from the type that stands for it.
template <class T>
TRUEMUL_INLINE constexpr T made_from(const underlying_t<T>& x) noexcept(!has_representation<T>) {
  if constexpr (!has_representation<T>) {
    return x;
  } else {
    static_assert(can_be_made<T>,
                  "truemul: to be a result, a type needs `make` in its representation");
    return representation<T>::make(x);
  }
}

}  // namespace TRUEMUL_DETAIL
