// What the documentation's snippets may assume, and how their claims are checked.
#pragma once

#include <iostream>
#include <sstream>
#include <vector>

#include <truemul/arrow.hpp>
#include <truemul/iostream.hpp>
#include <truemul/truemul.hpp>

using namespace truemul;

struct arrow_pair {
  ArrowSchema schema{};
  ArrowArray array{};
};

// A global `column` would be shadowed in the headers that a snippet includes.
namespace arrow_inputs {

/// A producer's array of the int32s 1, 2 and 3, and a record batch that has it as `a`.
inline const int column_values[] = {1, 2, 3};
inline const void* column_buffers[] = {nullptr, column_values};
inline arrow_pair column{
    {"i", "a", nullptr, 0, 0, nullptr, nullptr, [](ArrowSchema*) {}, nullptr},
    {3, 0, 0, 2, 0, column_buffers, nullptr, nullptr, [](ArrowArray*) {}, nullptr}};
inline ArrowSchema* column_schema = &column.schema;
inline ArrowArray* column_array = &column.array;
inline const arrow_pair batch{
    {"+s", "", nullptr, 0, 1, &column_schema, nullptr, column.schema.release, nullptr},
    {3, 0, 0, 1, 1, column_buffers, &column_array, nullptr, column.array.release, nullptr}};

}  // namespace arrow_inputs

using namespace arrow_inputs;

/// An output, which it releases.
struct arrow_result : arrow_pair {
  template <class T>
  [[nodiscard]] T at(std::size_t row) const {
    return static_cast<const T*>(array.buffers[1])[row];
  }

  ~arrow_result() {
    if (schema.release != nullptr) schema.release(&schema);
    if (array.release != nullptr) array.release(&array);
  }
};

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
