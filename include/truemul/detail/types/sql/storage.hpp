// Two's complement integers of 4, 8, 16 and 32 bytes, stored as Arrow stores decimals.
#pragma once

#include <array>

#include <truemul/detail/core/text/stream_hints.hpp>
#include <truemul/detail/types/integer/product.hpp>

namespace truemul {

/// The unscaled value of a SQL decimal too wide for `int64_t`: two's complement, in the machine's
/// byte order, aligned to 8 bytes. It compares, converts and prints; it has no arithmetic.
template <int Bits>
  requires(Bits == 128 || Bits == 256)
class unscaled_integer {
 public:
  static constexpr std::size_t word_count = Bits / 64;
  using word_array = std::array<std::uint64_t, word_count>;

  TRUEMUL_TAGGED constexpr unscaled_integer() noexcept = default;

  template <detail::integer T>
  TRUEMUL_TAGGED constexpr unscaled_integer(T value) noexcept {
    const auto parts = detail::resize<word_count>(detail::to_words(value),
                                                  detail::mask_if(detail::is_negative(value)));
    for (std::size_t i = 0; i < word_count; ++i) words_[index(i)] = parts[i];
  }

  /// To `__int128` or any other integer. Throws `arithmetic_overflow`.
  template <detail::integer T>
  TRUEMUL_TAGGED constexpr explicit operator T() const {
    detail::wide<word_count> parts{};
    for (std::size_t i = 0; i < word_count; ++i) parts[i] = words_[index(i)];
    const bool negative = detail::top_bit(parts);
    return detail::value_or_raise(
        detail::fit_integer<T>(detail::negate_if(parts, negative), negative), *this);
  }

  /// From words, least significant first.
  TRUEMUL_TAGGED constexpr explicit unscaled_integer(const word_array& parts) noexcept {
    TRUEMUL_UNROLL
    for (std::size_t i = 0; i < word_count; ++i) words_[index(i)] = parts[i];
  }

  /// The words, least significant first.
  [[nodiscard]] TRUEMUL_TAGGED constexpr word_array words() const noexcept {
    word_array parts{};
    TRUEMUL_UNROLL
    for (std::size_t i = 0; i < word_count; ++i) parts[i] = words_[index(i)];
    return parts;
  }

  TRUEMUL_TAGGED constexpr bool operator==(const unscaled_integer&) const noexcept = default;

 private:
  TRUEMUL_TAGGED static constexpr std::size_t index(std::size_t i) noexcept {
    return std::endian::native == std::endian::little ? i : word_count - 1 - i;
  }

  std::uint64_t words_[word_count] = {};
};

}  // namespace truemul

namespace TRUEMUL_DETAIL {

template <int Bytes>
using storage_of =
    std::conditional_t<(Bytes <= 8), std::conditional_t<Bytes == 4, std::int32_t, std::int64_t>,
                       unscaled_integer<(Bytes <= 16 ? 128 : 256)>>;

/// The stored value in two's complement, extended by its sign or cut to N words.
template <std::size_t N, class Storage>
TRUEMUL_INLINE constexpr wide<N> load_words(const Storage& stored) noexcept {
  wide<words_in<Storage>> own{};
  if constexpr (integer<Storage>) {
    own = to_words(stored);
  } else {
    const auto parts = stored.words();
    TRUEMUL_UNROLL
    for (std::size_t i = 0; i < parts.size(); ++i) own[i] = parts[i];
  }
  return sign_extended<N>(own);
}

/// Words in two's complement as a stored value, extended by their sign or cut to its size.
template <class Storage, std::size_t N>
TRUEMUL_INLINE constexpr Storage store_words(const wide<N>& x) noexcept {
  if constexpr (integer<Storage>) {
    return from_words<Storage>(sign_extended<words_in<Storage>>(x));
  } else {
    typename Storage::word_array parts{};
    TRUEMUL_UNROLL
    for (std::size_t i = 0; i < parts.size(); ++i) {
      parts[i] = pinned(i < N ? x[i] : mask_if(top_bit(x)));
    }
    return Storage(parts);
  }
}

template <class Storage>
TRUEMUL_INLINE constexpr exact<words_in<Storage>> unpack_stored(const Storage& stored,
                                                                int scale) noexcept {
  if constexpr (integer<Storage>) {
    return {to_exact(stored).magnitude, scale, is_negative(stored)};
  } else {
    const auto x = load_words<words_in<Storage>>(stored);
    return {negate_if(x, top_bit(x)), scale, top_bit(x)};
  }
}

template <int Bits>
struct text_form<unscaled_integer<Bits>> {
  static constexpr char* write(char* out, const unscaled_integer<Bits>& value) noexcept {
    return write_number(out, unpack_stored(value, 0));
  }
};

}  // namespace TRUEMUL_DETAIL
