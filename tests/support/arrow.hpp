// Arrow arrays to multiply, and their product as text.
#pragma once

#include <array>
#include <cstdint>
#include <cstring>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "support/catch.hpp"
#include "support/engine.hpp"

/// A borrowed array, with its values only 8-byte aligned. Releasing it would fail the test.
class input {
 public:
  template <class T>
  input(const char* format, const std::vector<T>& values, std::optional<std::uint8_t> bits = {})
      : words_(1 + (values.size() * sizeof(T) + 7) / 8), bits_(bits.value_or(0)) {
    if (words_.size() > 1) std::memcpy(&words_[1], values.data(), values.size() * sizeof(T));
    buffers_[0] = bits ? &bits_ : nullptr;
    buffers_[1] = values.empty() ? nullptr : &words_[1];
    schema.format = format;
    schema.release = [](ArrowSchema*) { FAIL("a borrowed schema was released"); };
    array.length = static_cast<std::int64_t>(values.size());
    array.null_count = -1;
    array.n_buffers = 2;
    array.buffers = buffers_;
    array.release = [](ArrowArray*) { FAIL("a borrowed array was released"); };
  }
  /// Run-end encoded.
  input(input& ends, input& values, std::int64_t rows) : input("+r", std::vector<int>{}) {
    child_schemas_ = {&ends.schema, &values.schema};
    child_arrays_ = {&ends.array, &values.array};
    schema.children = child_schemas_.data();
    array.children = child_arrays_.data();
    schema.n_children = array.n_children = 2;
    array.n_buffers = array.null_count = 0;
    array.length = rows;
  }
  input(const input&) = delete;
  input& operator=(const input&) = delete;

  /// Makes this array's values indices into a dictionary.
  void encode(input& dictionary) {
    schema.dictionary = &dictionary.schema;
    array.dictionary = &dictionary.array;
  }

  ArrowSchema schema{};
  ArrowArray array{};

 private:
  std::vector<std::uint64_t> words_;
  std::uint8_t bits_;
  const void* buffers_[2] = {};
  std::array<ArrowSchema*, 2> child_schemas_{};
  std::array<ArrowArray*, 2> child_arrays_{};
};

/// An output's format and rows, read after moving the structures as a consumer may. It is released.
inline std::string text_of_output(ArrowSchema& first_schema, ArrowArray& first_array) {
  using namespace truemul;
  ArrowSchema schema = std::exchange(first_schema, {});
  ArrowArray array = std::exchange(first_array, {});
  const data_type type = detail::from_arrow_format(schema.format).value();
  std::string text = schema.format;
  std::int64_t nulls = 0;
  for (std::int64_t row = 0; row < array.length; ++row) {
    const auto* bits =
        array.n_buffers == 0 ? nullptr : static_cast<const std::uint8_t*>(array.buffers[0]);
    if (array.n_buffers == 0 || (bits != nullptr && (bits[row / 8] >> row % 8 & 1) == 0)) {
      text += " null";
      ++nulls;
    } else {
      const auto* values = static_cast<const std::byte*>(array.buffers[1]);
      text += ' ' + to_string(dynamic_value::from_bytes(type, values + row * type.bytes));
    }
  }
  CHECK(array.null_count == nulls);
  schema.release(&schema);
  array.release(&array);
  CHECK((schema.release == nullptr && array.release == nullptr));
  return text;
}

inline std::string product(const input& a, const input& b,
                           const truemul::multiply_options& options = {}) {
  using namespace truemul;
  ArrowSchema first_schema{};
  ArrowArray first_array{};
  try {
    multiply_arrow_once(a.schema, a.array, b.schema, b.array, &first_schema, &first_array, options);
  } catch (const error_info&) {
    CHECK((first_schema.release == nullptr && first_array.release == nullptr));
    throw;
  }
  return text_of_output(first_schema, first_array);
}
