// Compares a column call with scalar `multiply`, row for row. The types are erased, so that each
// case costs the compiler its kernels and little else.
#pragma once

#include <cstring>
#include <functional>

#include <truemul/columns.hpp>

#include "support/generate.hpp"

/// A column's bytes, and its bitmap if it has one.
struct raw_column {
  std::byte* values;
  std::uint8_t* validity;
  std::size_t bit_offset;
  bool is_scalar;
};

struct row_answer {
  truemul::error_kind error = truemul::error_kind::none;
  bool is_null = false;
  std::array<std::byte, 40> bytes{};
};

struct column_case {
  std::string name;
  std::size_t a_size, b_size, out_size;
  bool makes_nulls;
  // The hardware's own float product needs the default environment.
  bool is_hardware;
  void (*draw)(generator&, std::byte* a, std::byte* b, bool tame);
  row_answer (*one_row)(const std::byte* a, const std::byte* b);
  /// Returns the null count, or throws.
  std::function<std::size_t(raw_column a, raw_column b, raw_column out, std::size_t rows)> run;
};

/// Every length up to a few vectors, every bitmap offset, trouble at every position, garbage under
/// nulls, scalars, in place, flush-to-zero, and buffers that end at a guard page.
void check_columns(const column_case& test);

/// A tame value's products fit every type and take every vector path.
template <class T>
T draw_value(generator& random, bool tame) {
  if (!tame) return random.any<T>();
  const int value = random.between(std::is_unsigned_v<T> ? 0 : -9, 9);
  if constexpr (std::is_floating_point_v<T>) {
    return static_cast<T>(value) / static_cast<T>(random.one_in(2) ? 4 : 7);
  } else {
    return static_cast<T>(value);
  }
}

/// All of a case but `run`.
template <class T, class Overflow, class Rounding, class A, class B>
column_case scalar_side() {
  using namespace truemul;
  using out = typename decltype(try_multiply<T>(A{}, B{}))::value_type;
  const bool hardware =
      std::is_floating_point_v<out> && std::same_as<A, out> && std::same_as<B, out> &&
      (std::same_as<Rounding, rounding::tie_to_even> || std::same_as<Rounding, rounding::native>);
  return {to_string(data_type_of<A>) + " * " + to_string(data_type_of<B>) + " into " +
              to_string(data_type_of<out>) + ", mode " +
              std::to_string(static_cast<int>(Rounding::mode)),
          sizeof(A),
          sizeof(B),
          sizeof(out),
          std::same_as<Overflow, overflow::null>,
          hardware,
          [](generator& random, std::byte* a, std::byte* b, bool tame) {
            const A x = draw_value<A>(random, tame);
            const B y = draw_value<B>(random, tame);
            std::memcpy(a, &x, sizeof x);
            std::memcpy(b, &y, sizeof y);
          },
          [](const std::byte* a, const std::byte* b) {
            const A x = detail::load<A>(a);
            const B y = detail::load<B>(b);
            row_answer answer{try_multiply<T, Rounding>(x, y).error()};
            if (answer.error == error_kind::overflow && !std::same_as<Overflow, overflow::error>) {
              answer.error = error_kind::none;
            }
            if (answer.error != error_kind::none) return answer;
            const std::optional<out> value = multiply<T, Overflow, Rounding>(x, y);
            answer.is_null = !value;
            if (value) std::memcpy(answer.bytes.data(), &*value, sizeof(out));
            return answer;
          },
          nullptr};
}

template <class T, class Overflow, class Rounding, class A, class B = A>
void check_typed_columns() {
  using namespace truemul;
  using out = typename decltype(try_multiply<T>(A{}, B{}))::value_type;
  column_case test = scalar_side<T, Overflow, Rounding, A, B>();
  test.run = [](raw_column a, raw_column b, raw_column to, std::size_t rows) {
    const auto view = [rows]<class Element>(raw_column column, Element) {
      return nullable(std::span(reinterpret_cast<Element*>(column.values), rows), column.validity,
                      column.bit_offset);
    };
    if (a.is_scalar) {
      return multiply_columns<T, Overflow, Rounding>(detail::load<A>(a.values), view(b, B{}),
                                                     view(to, out{}));
    }
    if (b.is_scalar) {
      return multiply_columns<T, Overflow, Rounding>(view(a, A{}), detail::load<B>(b.values),
                                                     view(to, out{}));
    }
    return multiply_columns<T, Overflow, Rounding>(view(a, A{}), view(b, B{}), view(to, out{}));
  };
  check_columns(test);
}
