// The built-in integer types, the 128-bit ones included: strict C++ leaves those out of its traits.
#pragma once

#include <concepts>
#include <cstddef>
#include <type_traits>

#include <truemul/detail/base/compiler.hpp>

namespace truemul::detail {

#ifdef __SIZEOF_INT128__
#define TRUEMUL_HAS_INT128 1
__extension__ using signed_128 = __int128;
__extension__ using unsigned_128 = unsigned __int128;
#else
#define TRUEMUL_HAS_INT128 0
// Names that no operand can have.
struct signed_128;
struct unsigned_128;
#endif

/// An arithmetic operator. Each has the value of the character that messages print for it.
enum class operation : char {
  none = 0,  // an operand, where an operator could stand
  add = '+',
  subtract = '-',
  multiply = '*',
  divide = '/',
  remainder = '%',
  negate = '~',
  magnitude = '|',
  power = '^',
  root = 'r',
  compare = '?',  // a subtraction of which only the sign is wanted
};

}  // namespace truemul::detail

namespace TRUEMUL_DETAIL {

template <class T, class... Choices>
concept one_of = (std::same_as<T, Choices> || ...);

/// The integers that C# has, each of which fits a word. char16_t is its char.
template <class T>
concept word_integer =
    one_of<T, signed char, short, int, long, long long, unsigned char, unsigned short, unsigned,
           unsigned long, unsigned long long, char16_t>;

template <class T>
concept two_word_integer = one_of<T, signed_128, unsigned_128>;

template <class T>
concept integer = word_integer<T> || two_word_integer<T>;

template <class T>
concept floating = one_of<T, float, double>;

template <class T>
inline constexpr bool is_signed = std::is_signed_v<T> || std::same_as<T, signed_128>;

template <integer T>
using unsigned_of = typename std::conditional_t<word_integer<T>, std::make_unsigned<T>,
                                                std::type_identity<unsigned_128>>::type;

template <integer T>
inline constexpr T highest_of =
    static_cast<T>(static_cast<unsigned_of<T>>(-1) >> int{is_signed<T>});
template <integer T>
inline constexpr T lowest_of = static_cast<T>(~highest_of<T>);

template <class T>
  requires integer<T> || std::integral<T>
TRUEMUL_INLINE constexpr bool is_negative(T value) noexcept {
  if constexpr (is_signed<T>) {
    return value < 0;
  } else {
    return false;
  }
}

}  // namespace TRUEMUL_DETAIL
