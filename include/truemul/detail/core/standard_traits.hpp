// What the value types' specialisations of `std::hash` and `std::numeric_limits` share.
#pragma once

#include <limits>

#include <truemul/detail/core/exact.hpp>

namespace truemul::detail {

/// `std::numeric_limits` of an exact, signed type. It adds `max`, `min`, `lowest` and `epsilon`.
/// The base is the unspecialised template, whose other flags are false.
template <class T>
struct exact_limits : std::numeric_limits<void*> {
  static constexpr bool is_specialized = true, is_signed = true, is_bounded = true, traps = true;
  static constexpr std::float_round_style round_style = std::round_to_nearest;
  static constexpr int radix = 10;

  TRUEMUL_TAGGED static constexpr T round_error() noexcept { return {}; }
  TRUEMUL_TAGGED static constexpr T denorm_min() noexcept { return {}; }
  TRUEMUL_TAGGED static constexpr T infinity() noexcept { return {}; }
  TRUEMUL_TAGGED static constexpr T quiet_NaN() noexcept { return {}; }
  TRUEMUL_TAGGED static constexpr T signaling_NaN() noexcept { return {}; }
};

inline namespace TRUEMUL_TARGET {

template <std::size_t N>
constexpr std::size_t hash_words(const wide<N>& words) noexcept {
  word hash = 0;
  for (std::size_t i = 0; i < N; ++i) {
    const word_pair product = multiply_words(hash + words[i], 0x9E37'79B9'7F4A'7C15);
    hash = product.low ^ product.high;
  }
  return static_cast<std::size_t>(hash);
}

}  // namespace TRUEMUL_TARGET
}  // namespace truemul::detail

template <std::same_as<truemul::data_type> T>
struct std::hash<T> {
  TRUEMUL_TAGGED constexpr std::size_t operator()(const T& type) const noexcept {
    using truemul::detail::to_word;
    return truemul::detail::hash_words<4>({to_word(static_cast<int>(type.id)),
                                           to_word(type.precision), to_word(type.scale),
                                           to_word(type.bytes)});
  }
};
