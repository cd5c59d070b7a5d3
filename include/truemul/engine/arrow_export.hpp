// An output array's memory, and handing it over. Nothing points into the C structures themselves,
// so the consumer may move them.
#pragma once

#include <cstring>
#include <memory>
#include <new>

#include <truemul/engine/arrow_abi.h>
#include <truemul/data_type.hpp>
#include <truemul/ground/pages.hpp>

namespace truemul::detail::inline TRUEMUL_TARGET {

/// The values and the bitmap in one allocation, each aligned and padded as Arrow recommends.
class output_buffers {
 public:
  output_buffers(std::size_t value_bytes, std::size_t bitmap_bytes)
      : bitmap_at_(padded(value_bytes)),
        memory_(static_cast<std::byte*>(::operator new(bitmap_at_ + padded(bitmap_bytes),
                                                       std::align_val_t{alignment}, std::nothrow))),
        pointers_{nullptr, memory_} {
    if (memory_ == nullptr) return;
    prefer_huge_pages(memory_, value_bytes);
    if (bitmap_bytes != 0) pointers_[0] = memory_ + bitmap_at_;
    std::memset(memory_ + value_bytes, 0, bitmap_at_ - value_bytes + padded(bitmap_bytes));
  }
  output_buffers(const output_buffers&) = delete;
  output_buffers& operator=(const output_buffers&) = delete;
  ~output_buffers() { ::operator delete(memory_, std::align_val_t{alignment}); }

  /// Null if there was no memory.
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

  std::size_t bitmap_at_;
  std::byte* memory_;
  const void* pointers_[2];
};

TRUEMUL_COLD inline failure no_room_for_output() {
  return fail(info_of(error_kind::no_memory), {"there is not enough memory for the output"});
}

template <class Struct, class Owned>
void release_owned(Struct* exported) noexcept {
  delete static_cast<Owned*>(exported->private_data);
  exported->release = nullptr;
}

inline ArrowSchema export_schema(std::unique_ptr<std::string> format) noexcept {
  ArrowSchema schema{};
  schema.format = format->c_str();
  schema.name = "";
  schema.flags = ARROW_FLAG_NULLABLE;
  schema.release = release_owned<ArrowSchema, std::string>;
  schema.private_data = format.release();
  return schema;
}

inline ArrowArray export_array(std::unique_ptr<output_buffers> buffers, data_type type,
                               std::size_t rows, std::size_t nulls) noexcept {
  ArrowArray array{};
  array.length = static_cast<std::int64_t>(rows);
  array.null_count = static_cast<std::int64_t>(nulls);
  array.n_buffers = type.id == type_id::null ? 0 : 2;
  array.buffers = buffers->pointers();
  array.release = release_owned<ArrowArray, output_buffers>;
  array.private_data = buffers.release();
  return array;
}

}  // namespace truemul::detail::inline TRUEMUL_TARGET
