// A sum's state as bytes. The layout is a stored format: docs/sums.md gives it.
#pragma once

#include <span>

#include <truemul/detail/aggregate/state.hpp>

namespace TRUEMUL_DETAIL {

inline constexpr std::string_view sum_magic = "TMPS";
inline constexpr std::uint8_t sum_version = 1;
// Where each field starts.
inline constexpr std::size_t version_at = 4, seen_at = 5, places_at = 6, words_at = 7, types_at = 8,
                             count_at = 16, value_at_byte = 24;

constexpr std::size_t stored_size(std::size_t words) noexcept {
  return value_at_byte + 8 * words + 4;
}

/// The CRC-32 of zlib and PNG.
constexpr word crc32_of(const std::uint8_t* bytes, std::size_t count) noexcept {
  word crc = low_half_mask;
  for (std::size_t i = 0; i < count; ++i) {
    crc ^= bytes[i];
    for (int bit = 0; bit < 8; ++bit) crc = crc >> 1 ^ (mask_if(crc % 2 != 0) & 0xEDB8'8320);
  }
  return crc ^ low_half_mask;
}

constexpr void put_little_endian(std::uint8_t* to, word value, std::size_t count) noexcept {
  for (std::size_t i = 0; i < count; ++i) to[i] = static_cast<std::uint8_t>(value >> 8 * i);
}

constexpr word get_little_endian(const std::uint8_t* from, std::size_t count) noexcept {
  word value = 0;
  for (std::size_t i = 0; i < count; ++i) value |= word{from[i]} << 8 * i;
  return value;
}

/// A type's id, precision and scale, a byte each.
constexpr word stored_type_of(data_type type) noexcept {
  return static_cast<word>(type.id) | to_word(type.precision) << 8 |
         (to_word(type.scale) & 0xFF) << 16;
}

constexpr word stored_types(const sum_format& format) noexcept {
  return stored_type_of(format.a) | stored_type_of(format.b) << 32;
}

constexpr void write_sum(std::uint8_t* to, const sum_format& format, const sum_tally& tally,
                         const word* words) noexcept {
  for (std::size_t i = 0; i < sum_magic.size(); ++i)
    to[i] = static_cast<std::uint8_t>(sum_magic[i]);
  to[version_at] = sum_version;
  to[seen_at] = tally.seen;
  to[places_at] = tally.places;
  to[words_at] = static_cast<std::uint8_t>(format.words);
  put_little_endian(to + types_at, stored_types(format), 8);
  put_little_endian(to + count_at, tally.count, 8);
  for (std::size_t i = 0; i < format.words; ++i)
    put_little_endian(to + value_at_byte + 8 * i, words[i], 8);
  const std::size_t checked = stored_size(format.words) - 4;
  put_little_endian(to + checked, crc32_of(to, checked), 4);
}

TRUEMUL_ON_DEMAND
TRUEMUL_COLD std::string show_stored_types(word types) {
  const auto name = [](word bytes) {
    return to_string(data_type{static_cast<type_id>(bytes), static_cast<std::uint8_t>(bytes >> 8),
                               static_cast<std::int8_t>(bytes >> 16)});
  };
  return join({name(types), " * ", name(types >> 32)});
}

/// Fills a state, or says why the bytes are not one of its format.
TRUEMUL_ON_DEMAND
failure read_sum(std::span<const std::uint8_t> bytes, const sum_view& sum) {
  const std::uint8_t* const from = bytes.data();
  const auto refusal = [](message_parts cause) {
    return bad_argument({"cannot read a product_sum: ", join(cause)});
  };
  if (bytes.size() <= words_at || std::memcmp(from, sum_magic.data(), sum_magic.size()) != 0) {
    return refusal({"the bytes do not start as its state does"});
  }
  if (from[version_at] != sum_version) {
    return refusal({"its version is ", shown(from[version_at]), ", and this release reads 1"});
  }
  const std::size_t size = stored_size(from[words_at]);
  if (bytes.size() != size) {
    return refusal({"it is damaged: it has ", shown(bytes.size()), " bytes, not ", shown(size)});
  }
  if (get_little_endian(from + size - 4, 4) != crc32_of(from, size - 4)) {
    return refusal({"it is damaged: its checksum is wrong"});
  }
  const word types = get_little_endian(from + types_at, 8);
  if (types != stored_types(sum.format)) {
    return refusal({"its type is ", show_stored_types(types), ", not ",
                    show_stored_types(stored_types(sum.format))});
  }
  const sum_tally tally{get_little_endian(from + count_at, 8), from[seen_at], from[places_at]};
  if (from[words_at] != sum.format.words || tally.count > most_summed_rows ||
      tally.seen >= (sum.format.exponent == 0 ? 1 : 2 * sum_tally::nan) ||
      tally.places > sum.format.scale - sum.format.a.scale - sum.format.b.scale) {
    return refusal({"it is damaged: a field is out of range"});
  }
  sum.tally = tally;
  for (std::size_t i = 0; i < sum.format.words; ++i)
    sum.words[i] = get_little_endian(from + value_at_byte + 8 * i, 8);
  // More than its rows can have made would overflow the state when others are added.
  natural most(wide<1>{tally.count});
  scale_up(most, 0, sum.format.product_bits);
  if (most < magnitude_of_sum(sum.format, sum.words) || (tally.count == 0 && tally.seen != 0)) {
    return refusal({"it is damaged: its value is more than its count of rows can make"});
  }
  return {};
}

}  // namespace TRUEMUL_DETAIL
