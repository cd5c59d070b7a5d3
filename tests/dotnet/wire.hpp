// The text in which values travel from the .NET oracle: see oracle/Values.cs.
#pragma once

#include <cmath>
#include <string>
#include <string_view>

#include <truemul/number.hpp>

namespace wire {

template <class T>
T read_integer(std::string_view text, int base) {
  T value{};
  std::from_chars(text.data(), text.data() + text.size(), value, base);
  return value;
}

inline std::string hex(std::uint64_t value, std::size_t width = 1) {
  char digits[16];
  const std::string text(digits, std::to_chars(digits, digits + 16, value, 16).ptr);
  return std::string(text.size() < width ? width - text.size() : 0, '0') + text;
}

template <class T>
T read(std::string_view text) {
  if constexpr (std::same_as<T, truemul::decimal>) {
    const std::size_t slash = text.find('/');
    const std::size_t split = slash > 16 ? slash - 16 : 0;
    const auto low = read_integer<std::uint64_t>(text.substr(split), 16);
    return T::from_bits({static_cast<std::uint32_t>(low), static_cast<std::uint32_t>(low >> 32),
                         read_integer<std::uint32_t>(text.substr(0, split), 16),
                         read_integer<std::uint32_t>(text.substr(slash + 1), 16) << 16});
  } else if constexpr (std::is_floating_point_v<T>) {
    using bits = std::conditional_t<sizeof(T) == 4, std::uint32_t, std::uint64_t>;
    return text == "nan" ? std::numeric_limits<T>::quiet_NaN()
                         : std::bit_cast<T>(read_integer<bits>(text, 16));
  } else {
    return static_cast<T>(
        read_integer<std::conditional_t<std::is_signed_v<T>, std::int64_t, std::uint64_t>>(text,
                                                                                           10));
  }
}

template <class T>
std::string show(const T& value) {
  if constexpr (std::same_as<T, truemul::decimal>) {
    const auto bits = value.to_bits();
    const std::uint64_t low = std::uint64_t{bits[1]} << 32 | bits[0];
    return (bits[2] == 0 ? hex(low) : hex(bits[2]) + hex(low, 16)) + '/' + hex(bits[3] >> 16);
  } else if constexpr (std::is_floating_point_v<T>) {
    return std::isnan(value) ? "nan" : hex(truemul::detail::bits_of(value));
  } else if constexpr (std::is_integral_v<T>) {
    return std::to_string(+value);
  } else {
    return value;
  }
}

/// A space, then a value's text, or ! for an overflow and z for a division by zero.
template <class Compute>
std::string attempt(Compute compute) {
  try {
    return ' ' + show(compute());
  } catch (const truemul::division_by_zero&) {
    return " z";
  } catch (const truemul::arithmetic_overflow&) {
    return " !";
  } catch (const truemul::not_finite_operand&) {
    return " !";  // .NET calls this an overflow too
  }
}

/// The fourteen operators, checked and unchecked, on two of the oracle's types.
std::string operator_results(std::size_t left, std::size_t right, std::string_view a,
                             std::string_view b);

}  // namespace wire
