// The class `decimal`, and what connects it to the rest of the library.
#pragma once

#include <array>

#include <truemul/detail/types/decimal/floats.hpp>
#include <truemul/detail/types/decimal/product.hpp>
#include <truemul/detail/types/floating/printed.hpp>

namespace TRUEMUL_DETAIL {

template <class From>
constexpr decimal_bits bits_or_raise(flagged_decimal converted, From from) {
  if (converted.error() != error_kind::none) raise_conversion<decimal>(from, converted.error());
  return converted.bits;
}

}  // namespace TRUEMUL_DETAIL

namespace truemul {

/// .NET's System.Decimal, bit for bit: a sign, a 96-bit coefficient and a scale of 0 to 28, laid
/// out as .NET lays them out (flags, high 32, low 64).
class decimal {
 public:
  /// The three fields of protobuf-net's Decimal message.
  struct protobuf_fields {
    std::uint64_t low = 0;
    std::uint32_t high = 0;
    std::uint32_t sign_scale = 0;  ///< scale * 2 + sign
  };

  TRUEMUL_TAGGED constexpr decimal() noexcept = default;

  template <detail::word_integer T>
  TRUEMUL_TAGGED constexpr decimal(T value) noexcept
      : state_(detail::pack_decimal(detail::resize<2>(detail::to_exact(value)))) {}

  /// C#'s constructor from parts, of which the low 32 bits count. Throws `argument_error` unless
  /// `places` is from 0 to 28.
  TRUEMUL_TAGGED constexpr decimal(std::int64_t low, std::int64_t middle, std::int64_t high,
                                   bool negative, int places)
      : decimal(
            from_parts(static_cast<std::uint64_t>(middle) << 32 | static_cast<std::uint32_t>(low),
                       static_cast<std::uint32_t>(high), negative, places)) {}

  /// Throws `arithmetic_overflow`.
  template <detail::two_word_integer T>
  TRUEMUL_TAGGED constexpr explicit decimal(T value)
      : state_(detail::bits_or_raise(
            detail::fit_decimal(detail::to_exact(value), detail::no_sticky, rounding_mode::exact),
            value)) {}

  /// .NET 10's cast, which keeps 15 digits of a double and 7 of a float. Throws
  /// `arithmetic_overflow` or `not_finite_operand`.
  template <std::floating_point F>
    requires detail::floating<F>
  TRUEMUL_TAGGED constexpr explicit decimal(F value)
      : state_(detail::bits_or_raise(detail::decimal_from_float(value), value)) {}

  // Only an implicit conversion chooses this, and the compiler then quotes the line.
  template <std::floating_point F>
  decimal(F) = delete;  // C# rule 1: decimal cannot mix with float or double; cast: decimal(x)

  /// Drops the fraction. Throws `arithmetic_overflow`.
  template <detail::integer T>
  TRUEMUL_TAGGED constexpr explicit operator T() const {
    return detail::value_or_raise(
        detail::fit_result<T>(detail::unpack_decimal(state_), rounding_mode::truncate), *this);
  }

  /// .NET 10's cast, which rounds up to three times.
  template <detail::floating F>
  TRUEMUL_TAGGED constexpr explicit operator F() const noexcept {
    return detail::float_from_decimal<F>(state_);
  }

  /// .NET 11's cast: the decimal nearest to the exact binary value, with as many places as that
  /// has, up to what fits. A zero is a plain 0. Throws `arithmetic_overflow` or
  /// `not_finite_operand`.
  template <detail::floating F>
  [[nodiscard]] TRUEMUL_TAGGED static constexpr decimal nearest_to(F value) {
    return detail::access::make<decimal>(
        detail::bits_or_raise(detail::decimal_nearest(detail::to_factor(value)), value));
  }

  /// .NET 11's cast: the float or double nearest to the exact value.
  template <detail::floating F>
  [[nodiscard]] TRUEMUL_TAGGED constexpr F to_nearest() const noexcept {
    return detail::fit_result<F>(detail::unpack_decimal(state_), rounding_mode::tie_to_even).value;
  }

  /// From `decimal.GetBits`: low, middle, high, flags. Throws `argument_error` for invalid flags.
  [[nodiscard]] TRUEMUL_TAGGED static constexpr decimal from_bits(
      const std::array<std::uint32_t, 4>& bits) {
    if ((bits[3] & ~(detail::decimal_sign_flag | detail::decimal_scale_flags)) != 0) {
      detail::raise_cause(
          {error_kind::bad_argument, "invalid decimal: reserved bits of the flags are set"});
    }
    return from_protobuf({std::uint64_t{bits[1]} << 32 | bits[0], bits[2],
                          (bits[3] & detail::decimal_scale_flags) >> 15 | bits[3] >> 31});
  }

  /// The same from the signed words that `GetBits` returns, as an array or in braces.
  template <std::same_as<std::int32_t> Word>
  [[nodiscard]] TRUEMUL_TAGGED static constexpr decimal from_bits(const std::array<Word, 4>& bits) {
    return from_bits(detail::same_bits_as<std::array<std::uint32_t, 4>>(bits));
  }
  template <std::same_as<std::int32_t> Word>
  [[nodiscard]] TRUEMUL_TAGGED static constexpr decimal from_bits(const Word (&bits)[4]) {
    return from_bits(std::array{bits[0], bits[1], bits[2], bits[3]});
  }

  [[nodiscard]] TRUEMUL_TAGGED constexpr std::array<std::uint32_t, 4> to_bits() const noexcept {
    return {static_cast<std::uint32_t>(state_.low), static_cast<std::uint32_t>(state_.low >> 32),
            static_cast<std::uint32_t>(detail::high_of(state_)), detail::flags_of(state_)};
  }

  /// From the 16 bytes of `BinaryWriter.Write(decimal)`. Throws `argument_error` if invalid.
  [[nodiscard]] TRUEMUL_TAGGED static constexpr decimal from_bytes(
      const std::array<std::uint8_t, 16>& bytes) {
    std::array<std::uint32_t, 4> bits{};
    for (std::size_t i = 0; i < 16; ++i) bits[i / 4] |= std::uint32_t{bytes[i]} << (i % 4 * 8);
    return from_bits(bits);
  }

  [[nodiscard]] TRUEMUL_TAGGED constexpr std::array<std::uint8_t, 16> to_bytes() const noexcept {
    const std::array<std::uint32_t, 4> bits = to_bits();
    std::array<std::uint8_t, 16> bytes{};
    for (std::size_t i = 0; i < 16; ++i) {
      bytes[i] = static_cast<std::uint8_t>(bits[i / 4] >> (i % 4 * 8));
    }
    return bytes;
  }

  /// Throws `argument_error` for a scale above 28.
  [[nodiscard]] TRUEMUL_TAGGED static constexpr decimal from_protobuf(
      const protobuf_fields& fields) {
    return from_parts(fields.low, fields.high, fields.sign_scale % 2 != 0,
                      static_cast<int>(fields.sign_scale / 2));
  }

  [[nodiscard]] TRUEMUL_TAGGED constexpr protobuf_fields to_protobuf() const noexcept {
    return {state_.low, static_cast<std::uint32_t>(detail::high_of(state_)),
            static_cast<std::uint32_t>(scale() * 2 + int{is_negative()})};
  }

  /// The number of places after the point, trailing zeros included.
  [[nodiscard]] TRUEMUL_TAGGED constexpr int scale() const noexcept {
    return detail::scale_of(state_);
  }

  /// The sign bit, which a zero can have too.
  [[nodiscard]] TRUEMUL_TAGGED constexpr bool is_negative() const noexcept {
    return detail::flags_of(state_) >= detail::decimal_sign_flag;
  }

 private:
  friend struct detail::access;

  TRUEMUL_TAGGED static constexpr decimal from_parts(std::uint64_t low, std::uint32_t high,
                                                     bool negative, int places) {
    if (places < 0 || places > detail::max_decimal_scale) {
      detail::raise_bad_argument({"invalid decimal: the scale ", detail::shown(places),
                                  places < 0 ? " is negative" : " is above 28"});
    }
    return detail::access::make<decimal>(detail::pack_decimal({{low, high}, places, negative}));
  }

  detail::decimal_bits state_{};
};

}  // namespace truemul

namespace TRUEMUL_DETAIL {

TRUEMUL_INLINE constexpr decimal_bits bits_of(decimal x) noexcept { return access::state(x); }

TRUEMUL_INLINE constexpr outcome<decimal> to_outcome(flagged_decimal x) noexcept {
  x.bits = pinned(x.bits);
  if (x.error() != error_kind::none) [[unlikely]] {
    return {access::make<decimal>(x.value()), x.error()};
  }
  return {access::make<decimal>(x.bits)};
}

TRUEMUL_ON_DEMAND
TRUEMUL_INLINE constexpr outcome<decimal> decimal_product(decimal a, decimal b,
                                                          rounding_mode mode) noexcept {
  const decimal_bits x = bits_of(a);
  const decimal_bits y = bits_of(b);
  decimal_bits product{};
  error_kind error = error_kind::none;
  if (!short_product(x, y, product)) [[unlikely]] {
    const flagged_decimal fitted = rounded_product(pinned(x), pinned(y), mode);
    product = fitted.value();
    error = fitted.error();
  }
  return {access::make<decimal>(pinned(product)), error};
}

TRUEMUL_ON_DEMAND
TRUEMUL_INLINE constexpr outcome<decimal> decimal_from_numeral(const numeral& number,
                                                               rounding_mode mode) noexcept {
  return to_outcome(fit_decimal(number, mode));
}

template <std::same_as<decimal> T>
constexpr outcome<T> fit_result(const real& x, rounding_mode mode) noexcept {
  return to_outcome(fit_decimal(x, mode));
}

template <std::same_as<decimal> T, std::size_t N>
TRUEMUL_INLINE constexpr outcome<T> fit_result(const exact<N>& x, rounding_mode mode) noexcept {
  if (is_decimal(x)) return to_outcome(flagged_decimal{pack_decimal(resize<2>(x))});
  if constexpr (N > 1 && N <= 4) {
    if (x.scale >= 0 && fits_words<2>(x.magnitude))
      return to_outcome(fit_decimal(resize<2>(x), digits_to_drop(resize<2>(x)), no_sticky, mode));
    if (x.scale >= 0)
      return to_outcome(
          fit_decimal(exact<N>{pinned_copy(x.magnitude), x.scale, x.negative}, no_sticky, mode));
  }
  return fit_result<T>(real(exact<N>{pinned_copy(x.magnitude), x.scale, x.negative}), mode);
}

template <>
struct exact_form<decimal> {
  TRUEMUL_INLINE static constexpr exact<2> unpack(decimal x) noexcept {
    return unpack_decimal(bits_of(x));
  }
};

template <std::same_as<decimal> T>
struct text_form<T> : number_text<T, decimal_from_numeral<>> {};

}  // namespace TRUEMUL_DETAIL
