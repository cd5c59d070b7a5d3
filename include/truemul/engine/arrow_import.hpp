// Checking a borrowed Arrow array, and viewing it as an operand.
#pragma once

#include <truemul/engine.hpp>
#include <truemul/engine/arrow_abi.hpp>
#include <truemul/engine/arrow_format.hpp>

namespace truemul::detail::inline TRUEMUL_TARGET {

/// The name of the extension type that a schema's metadata declares, if it declares one. Metadata
/// is a count and then keys and values, each after its length, all as native int32.
inline std::optional<std::string_view> extension_name(const char* metadata) {
  if (metadata == nullptr) return std::nullopt;
  const auto next_size = [&metadata] {
    const auto size = load<std::int32_t>(std::exchange(metadata, metadata + sizeof(std::int32_t)));
    if (size < 0) raise_bad_argument({"an Arrow schema's metadata has a negative length"});
    return static_cast<std::size_t>(size);
  };
  const auto next_text = [&] {
    const std::size_t size = next_size();
    return std::string_view(std::exchange(metadata, metadata + size), size);
  };
  for (std::size_t pairs = next_size(); pairs > 0; --pairs) {
    const std::string_view key = next_text();
    const std::string_view value = next_text();
    if (key == "ARROW:extension:name") return value;
  }
  return std::nullopt;
}

struct imported_array {
  data_type type;
  batch_operand operand;
  std::size_t rows = 0;
};

/// Throws `argument_error`, naming the operand and the cause.
TRUEMUL_COLD inline imported_array import_array(const char* name, const ArrowSchema& schema,
                                                const ArrowArray& array, bool is_scalar) {
  const auto require = [name](bool holds, std::string_view complaint) {
    if (!holds) raise_bad_argument({"operand ", name, complaint});
  };
  require(schema.release != nullptr, ": its schema has been released");
  require(array.release != nullptr, ": its array has been released");
  require(schema.format != nullptr, ": its schema has no format");
  require(schema.dictionary == nullptr && array.dictionary == nullptr,
          " is dictionary-encoded: decode it first");
  if (const auto extension = extension_name(schema.metadata)) {
    require(false,
            join({" has the extension type ", quote(*extension), ": pass its storage instead"}));
  }
  const data_type type = from_arrow_format(schema.format);
  require(schema.n_children == 0 && array.n_children == 0, " has children, which its type cannot");
  require(array.length >= 0 && array.offset >= 0, " has a negative length or offset");
  // Small enough that no size in bytes can wrap.
  constexpr std::int64_t most_rows = PTRDIFF_MAX / 64;
  require(array.length <= most_rows && array.offset <= most_rows - array.length,
          " is longer than memory can be");
  require(array.null_count >= -1 && array.null_count <= array.length,
          " has a null count that is neither -1 nor within its length");
  require(!is_scalar || array.length == 1, " is marked as a scalar, but its length is not one");

  imported_array imported{type, {}, static_cast<std::size_t>(array.length)};
  imported.operand.is_scalar = is_scalar;
  if (type.id == type_id::null) return imported;
  require(array.n_buffers == 2 && array.buffers != nullptr, " does not have two buffers");
  if (array.length == 0) return imported;
  require(array.buffers[1] != nullptr, " has no buffer of values");
  require(array.buffers[0] != nullptr || array.null_count <= 0, " has nulls but no bitmap");
  const auto offset = static_cast<std::size_t>(array.offset);
  imported.operand = {
      static_cast<const std::byte*>(array.buffers[1]) +
          offset * static_cast<std::size_t>(type.bytes),
      array.null_count == 0 ? nullptr : static_cast<const std::uint8_t*>(array.buffers[0]), offset,
      is_scalar};
  return imported;
}

}  // namespace truemul::detail::inline TRUEMUL_TARGET
