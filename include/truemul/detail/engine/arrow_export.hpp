// An output array's memory, and handing it over. Nothing points into the C structures themselves,
// so the consumer may move them.
#pragma once

#include <cstring>
#include <memory>
#include <new>

#include <truemul/detail/engine/allocator.h>
#include <truemul/detail/engine/arrow_abi.h>
#include <truemul/detail/base/pages.hpp>
#include <truemul/detail/engine/arrow_format.hpp>
#include <truemul/detail/engine/batch.hpp>

namespace TRUEMUL_DETAIL {

TRUEMUL_COLD inline failure no_room_for_output() {
  return fail(info_of(error_kind::no_memory), {"there is not enough memory for the output"});
}

TRUEMUL_COLD inline failure no_output_structure() {
  return bad_argument({"an output structure is a null pointer"});
}

/// Where a new array goes, and where its memory comes from.
struct arrow_output {
  ArrowSchema* schema;
  ArrowArray* array;
  truemul_allocator allocator{};
};

/// The values and the bitmap in one allocation, each aligned and padded as Arrow recommends.
class output_buffers {
 public:
  output_buffers() = default;
  output_buffers(const output_buffers&) = delete;
  output_buffers& operator=(const output_buffers&) = delete;
  ~output_buffers() {
    if (memory_ != nullptr) from_.deallocate(from_.context, memory_, bytes_, alignment);
  }

  [[nodiscard]] failure allocate(std::size_t value_bytes, std::size_t bitmap_bytes,
                                 const truemul_allocator& given) {
    if ((given.allocate == nullptr) != (given.deallocate == nullptr))
      return bad_argument({"an allocator needs both allocate and deallocate"});
    if (given.allocate != nullptr) from_ = given;
    bitmap_at_ = padded(value_bytes);
    bytes_ = larger(bitmap_at_ + padded(bitmap_bytes), alignment);
    memory_ = static_cast<std::byte*>(from_.allocate(from_.context, bytes_, alignment));
    if (memory_ == nullptr) return no_room_for_output();
    if (reinterpret_cast<std::uintptr_t>(memory_) % alignment != 0)
      return bad_argument({"the allocator returned memory that is not aligned to 64 bytes"});
    pointers_[0] = bitmap_bytes != 0 ? memory_ + bitmap_at_ : nullptr;
    pointers_[1] = memory_;
    std::memset(memory_ + value_bytes, 0, bytes_ - value_bytes);
    return {};
  }

  [[nodiscard]] std::byte* values() const noexcept { return memory_; }
  [[nodiscard]] std::uint8_t* bitmap() const noexcept {
    return pointers_[0] == nullptr ? nullptr
                                   : reinterpret_cast<std::uint8_t*>(memory_ + bitmap_at_);
  }
  [[nodiscard]] const void** pointers() noexcept { return pointers_; }

 private:
  static constexpr std::size_t alignment = 64;
  static constexpr std::size_t padded(std::size_t bytes) noexcept {
    return (bytes + alignment - 1) / alignment * alignment;
  }

  static void* new_memory(void* /*context*/, std::size_t bytes, std::size_t /*aligned*/) noexcept {
    void* const memory = ::operator new(bytes, std::align_val_t{alignment}, std::nothrow);
    if (memory != nullptr) prefer_huge_pages(static_cast<std::byte*>(memory), bytes);
    return memory;
  }
  static void delete_memory(void* /*context*/, void* memory, std::size_t /*bytes*/,
                            std::size_t /*aligned*/) noexcept {
    ::operator delete(memory, std::align_val_t{alignment});
  }

  truemul_allocator from_{new_memory, delete_memory, nullptr};
  std::byte* memory_ = nullptr;
  std::size_t bytes_ = 0;
  std::size_t bitmap_at_ = 0;
  const void* pointers_[2] = {};
};

template <class Struct, class Owned>
void release_owned(Struct* exported) noexcept {
  delete static_cast<Owned*>(exported->private_data);
  exported->release = nullptr;
}

/// Makes an array whose rows `fill(batch_output)` writes. That returns the null count or a failure,
/// after which nothing is left allocated and the structures are unwritten.
template <class Fill>
result<std::size_t, failure> export_column(data_type type, std::size_t rows, bool has_bitmap,
                                           const arrow_output& out, Fill fill) {
  const auto& [schema, array, allocator] = out;
  if (schema == nullptr || array == nullptr) return {0, no_output_structure()};
  if (const failure known = check_arrow_has(type); !known) return {0, known};
  auto format = std::make_unique<std::string>(to_arrow_format(type));
  auto buffers = std::make_unique<output_buffers>();
  const failure fault = buffers->allocate(rows * static_cast<std::size_t>(type.bytes),
                                          has_bitmap ? (rows + 7) / 8 : 0, allocator);
  if (fault != error_kind::none) return {0, fault};
  result<std::size_t, failure> nulls = fill(batch_output{buffers->values(), buffers->bitmap()});
  if (!nulls) return nulls;
  *schema = {};
  schema->format = format->c_str();
  schema->name = "";
  schema->flags = ARROW_FLAG_NULLABLE;
  schema->release = release_owned<ArrowSchema, std::string>;
  schema->private_data = format.release();
  *array = {};
  array->length = static_cast<std::int64_t>(rows);
  array->null_count = static_cast<std::int64_t>(*nulls);
  array->n_buffers = type.id == type_id::null ? 0 : 2;
  array->buffers = buffers->pointers();
  array->release = release_owned<ArrowArray, output_buffers>;
  array->private_data = buffers.release();
  return nulls;
}

}  // namespace TRUEMUL_DETAIL
