// What the documentation's snippets may assume, and how their claims are checked.
#pragma once

#include <iostream>
#include <sstream>
#include <vector>

#include <truemul/iostream.hpp>
#include <truemul/truemul.hpp>

using namespace truemul;

inline int claims = 0;
inline int false_claims = 0;

template <class T>
std::string printed(const T& value) {
  std::ostringstream out;
  if constexpr (requires { value.has_value(); }) {
    return value.has_value() ? printed(*value) : "null";
  } else if constexpr (std::is_arithmetic_v<T> && !std::same_as<T, bool>) {
    return detail::show(value);
  } else if constexpr (requires { to_string(value); } && std::is_class_v<T>) {
    return to_string(value);
  } else {
    out << std::boolalpha << value;
    return out.str();
  }
}

inline void judge(const char* file, int line, std::string_view claimed, const std::string& actual) {
  ++claims;
  if (claimed == actual) return;
  ++false_claims;
  std::cout << file << ':' << line << ": claims " << claimed << ", but it is " << actual << '\n';
}

inline int verdict() {
  std::cout << claims << " claims, " << false_claims << " false\n";
  return claims > 0 && false_claims == 0 ? 0 : 1;
}

#define PRINTS(claimed, ...) judge(__FILE__, __LINE__, claimed, printed(__VA_ARGS__))

#define THROWS(claimed, ...)                           \
  try {                                                \
    static_cast<void>(__VA_ARGS__);                    \
    judge(__FILE__, __LINE__, claimed, "not thrown");  \
  } catch (const std::exception& thrown) {             \
    judge(__FILE__, __LINE__, claimed, thrown.what()); \
  }
