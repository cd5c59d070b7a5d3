// One group's sum in memory: a short accumulator, in place of the long integer of a `product_sum`.
//
// Bytes that are all zero are an empty group, and a group may be moved by copying them. One that
// outgrows its accumulator spills: it allocates the long integer, and keeps the pointer in its last
// word.
#pragma once

#include <truemul/detail/aggregate/groups/spills.hpp>
#include <truemul/detail/aggregate/kernel.hpp>

namespace truemul::detail {

/// What the accumulator's words mean.
enum class accumulator_form : std::uint8_t {
  fixed,    // a signed integer of two words, plus a signed count of 2^128
  decimal,  // as `fixed`, with `first` extra places; `end` bounds the bits of any one product
  binary,   // signed digits of 54 bits from number `first` up to `end`, and one for their carries
};

/// The accumulator's words follow it.
struct group_head {
  std::uint64_t count;
  std::uint8_t seen;  // this and `places` are `sum_tally`'s
  std::uint8_t places;
  std::uint8_t first;
  std::uint8_t end;
  std::uint8_t is_spilled;
};

/// One or more products, added up: value * 2^exponent.
struct group_term {
  exact<8> value{};
  int exponent = 0;
  sum_tally tally{};
};

}  // namespace truemul::detail

namespace TRUEMUL_DETAIL {

/// A product of doubles lies in three digits. Five hold a sum of products whose sizes differ by up
/// to a factor of 2^100.
inline constexpr int digit_bits = 54;
inline constexpr int accumulator_digits = 5;
inline constexpr word digit_mask = (word{1} << digit_bits) - 1;
/// Digit 0 starts at this power of two.
inline constexpr int first_digit_exponent = -2148;
/// A digit has room for this many additions before it must carry.
inline constexpr word additions_between_carries = 256;

/// Digit i of a binary accumulator is in word i modulo 6. So the address of a row's digits does not
/// wait for the group's head to come from memory.
inline constexpr auto digit_slots = [] {
  table_of<std::uint8_t, 258> table{};
  for (std::size_t i = 0; i < std::size(table.at); ++i)
    table.at[i] = static_cast<std::uint8_t>(i % (accumulator_digits + 1));
  return table;
}();

constexpr accumulator_form accumulator_of(const sum_format& format) noexcept {
  if (format.exponent != 0) return accumulator_form::binary;
  return either_is(type_id::decimal, format.a, format.b) ? accumulator_form::decimal
                                                         : accumulator_form::fixed;
}

constexpr std::size_t words_in_accumulator(accumulator_form form) noexcept {
  return form == accumulator_form::binary ? accumulator_digits + 1 : 3;
}

constexpr std::size_t group_size(accumulator_form form) noexcept {
  return sizeof(group_head) + sizeof(word) * words_in_accumulator(form);
}

/// A state's parts lie one after the other. With the count of parts, this is the state's size.
constexpr std::size_t offset_of_part(std::span<const sum_part> parts, std::size_t which) noexcept {
  std::size_t offset = 0;
  for (const sum_part& before : parts.first(which))
    offset += group_size(accumulator_of(before.format));
  return offset;
}

TRUEMUL_INLINE group_head& head_of(std::byte* state) noexcept {
  return *reinterpret_cast<group_head*>(state);
}

TRUEMUL_INLINE word* accumulator_in(std::byte* state) noexcept {
  return reinterpret_cast<word*>(state + sizeof(group_head));
}

TRUEMUL_INLINE word& digit_in(std::byte* state, std::integral auto number) noexcept {
  return accumulator_in(state)[digit_slots.at[number]];
}

/// Adds a number in two's complement to an accumulator that is not binary. If the sum does not fit,
/// it changes nothing and returns false, unless it `wraps`.
TRUEMUL_INLINE bool add_to_words(word* accumulator, const wide<4>& x, bool wraps = false) noexcept {
  const wide<4> sum = sign_extended<4>(wide<2>{accumulator[0], accumulator[1]}) + x;
  const wide<2> top =
      sign_extended<2>(wide<1>{accumulator[2]}) + wide<2>{sum[2], sum[3]} + wide<2>{sum[1] >> 63};
  if (!is_signed_word(top) && !wraps) return false;
  accumulator[0] = sum[0];
  accumulator[1] = sum[1];
  accumulator[2] = top[0];
  return true;
}

/// An accumulator that is not binary and has not spilled, in two's complement.
TRUEMUL_INLINE wide<4> joined_words(const word* accumulator) noexcept {
  const wide<2> top = sign_extended<2>(wide<1>{accumulator[2]}) - wide<2>{accumulator[1] >> 63};
  return {accumulator[0], accumulator[1], top[0], top[1]};
}

/// Whether a group is just an integer at its format's scale, as nearly all of integers and SQL
/// decimals are.
TRUEMUL_INLINE bool is_plain_group(const sum_format& format, std::byte* state) noexcept {
  return accumulator_of(format) == accumulator_form::fixed && head_of(state).is_spilled == 0;
}

/// Leaves each digit of a binary accumulator within 53 bits and a sign.
TRUEMUL_NOINLINE inline void carry_digits(std::byte* state) noexcept {
  for (int i = head_of(state).first; i < head_of(state).end; ++i) {
    const word carry =
        to_word(static_cast<std::int64_t>(digit_in(state, i) + digit_mask / 2 + 1) >> digit_bits);
    digit_in(state, i) -= carry << digit_bits;
    digit_in(state, i + 1) += carry;
  }
}

/// A binary accumulator's digits as one number, in two's complement.
inline wide<6> joined_digits(std::byte* state) noexcept {
  wide<6> x{};
  word carry = digit_in(state, head_of(state).first);
  for (std::size_t i = 1; i <= accumulator_digits; ++i) {
    // Digit i starts this far below word i.
    const int below = static_cast<int>(i) * (64 - digit_bits);
    const word digit = digit_in(state, head_of(state).first + i);
    const wide<2> sum =
        sign_extended<2>(wide<1>{carry}) +
        wide<2>{digit << (64 - below), to_word(static_cast<std::int64_t>(digit) >> below)};
    x[i - 1] = sum[0];
    carry = sum[1];
  }
  x[accumulator_digits] = carry;
  return x;
}

/// The 64 bits from number `first` up. Those that `x` lacks, on either side, are zeros.
inline word bits_from(const wide<8>& x, int first) noexcept {
  const auto at = [&x](int i) { return i >= 0 && i < 8 ? x[static_cast<std::size_t>(i)] : 0; };
  return at(first >> 6) >> (first & 63) | at((first >> 6) + 1) << 1 << (63 - (first & 63));
}

/// Widens a binary accumulator to take in the digits from `first` up to `end`, if it can. It never
/// narrows, so whatever has been added can be taken off again.
inline bool claim_digits(std::byte* state, int first, int end) noexcept {
  group_head& head = head_of(state);
  if (head.end != 0) first = smaller<int>(first, head.first);
  end = larger<int>(end, head.end);
  if (head.is_spilled != 0 || end - first > accumulator_digits) return false;
  head.first = static_cast<std::uint8_t>(first);
  head.end = static_cast<std::uint8_t>(end);
  carry_digits(state);
  return true;
}

/// A group's state with its format.
template <class = void>
class group_view {
 public:
  group_view(const sum_format& format, std::byte* state) noexcept
      : format_(format),
        form_(accumulator_of(format)),
        state_(state),
        head_(head_of(state)),
        accumulator_(accumulator_in(state)) {}

  [[nodiscard]] word count() const noexcept { return head_.count; }
  [[nodiscard]] sum_tally tally() const noexcept { return {head_.count, head_.seen, head_.places}; }

  /// The long integer, or null for a group that has not spilled.
  [[nodiscard]] word* spilled() const noexcept {
    return head_.is_spilled == 0 ? nullptr
                                 : load<word*>(accumulator_ + words_in_accumulator(form_) - 1);
  }

  /// The accumulator's value, which is all of a group that has not spilled.
  [[nodiscard]] TRUEMUL_NOINLINE group_term accumulator() const noexcept {
    if (form_ != accumulator_form::binary) {
      const word words[] = {accumulator_[0], accumulator_[1],
                            head_.is_spilled == 0 ? accumulator_[2] : 0};
      const wide<4> x = joined_words(words);
      return {{resize<8>(negate_if(x, top_bit(x))), base_scale() + head_.first, top_bit(x)},
              0,
              tally()};
    }
    if (head_.end == 0) return {{{}, base_scale(), sign::plus}, 0, tally()};
    const wide<6> x = joined_digits(state_);
    const int exponent = first_digit_exponent + digit_bits * head_.first;
    group_term term{{resize<8>(negate_if(x, top_bit(x))), base_scale(), top_bit(x)},
                    larger(exponent, format_.exponent),
                    tally()};
    // Below the format's least bit there are only zeros.
    if (term.exponent != exponent)
      term.value.magnitude = term.value.magnitude >> (term.exponent - exponent);
    return term;
  }

  /// What `value_of_sum` gives for a `product_sum` of the same rows.
  [[nodiscard]] TRUEMUL_NOINLINE real value(rounding_mode mode) const noexcept {
    if (head_.is_spilled == 0) return accumulator_value(mode);
    whole_sum whole;
    expand({format_, whole});
    return value_of_sum(format_, whole.tally, whole.words, mode);
  }

  /// Writes the state that a `product_sum` of the same rows has, over an empty one.
  void expand(const sum_view& to) const noexcept {
    if (const word* const words = spilled()) to.merge({}, words);
    const group_term term = accumulator();
    to.add(term.value, term.exponent);
    to.tally = tally();
  }

  /// Adds a term's value, but not its tally. It may spill, and returns false if there is no memory.
  /// Taking back a term that was added never needs memory, and always fits the accumulator.
  TRUEMUL_NOINLINE bool add(const group_term& term, bool is_taken_back,
                            spill_list* spills) const noexcept {
    if (head_.is_spilled == 0) {
      if (form_ == accumulator_form::binary ? add_digits(term, is_taken_back)
                                            : add_integer(term, is_taken_back)) {
        return true;
      }
      if (!spill(spills)) return false;
    }
    sum_tally ignored;
    sum_view(format_, ignored, spilled()).add(term.value, term.exponent);
    return true;
  }

  /// Returns false if there is no memory.
  [[nodiscard]] TRUEMUL_NOINLINE bool spill(spill_list* spills) const noexcept {
    if (head_.is_spilled != 0) return true;
    word* const words = spill_list::allocate(spills, format_.words);
    if (words == nullptr) return false;
    sum_tally ignored;
    expand({format_, ignored, words});
    std::memset(accumulator_, 0, sizeof(word) * words_in_accumulator(form_));
    head_ = {head_.count, head_.seen, head_.places, 0, 0, 1};
    store(accumulator_ + words_in_accumulator(form_) - 1, words);
    return true;
  }

  /// Frees what the group holds, and leaves it empty.
  void clear() const noexcept {
    spill_list::release(spilled());
    // A size that the optimiser knows needs no call.
    if (form_ == accumulator_form::binary) {
      std::memset(state_, 0, group_size(accumulator_form::binary));
    } else {
      std::memset(state_, 0, group_size(accumulator_form::fixed));
    }
  }

 private:
  [[nodiscard]] int base_scale() const noexcept { return format_.a.scale + format_.b.scale; }

  [[nodiscard]] real accumulator_value(rounding_mode mode) const noexcept {
    const group_term term = accumulator();
    real x(term.value);
    x.exponent = term.exponent;
    apply_tally(x, format_, term.tally, mode);
    return x;
  }

  /// The bits of a term's average product. Any sum of terms is within its count times the largest.
  static int average_bits(const wide<8>& magnitude, word count) noexcept {
    return bit_length(magnitude) - bit_length(count) + 1;
  }

  [[nodiscard]] bool add_integer(const group_term& term, bool is_taken_back) const noexcept {
    wide<8> x = term.value.magnitude;
    if (form_ == accumulator_form::decimal) {
      const int places = term.value.scale - base_scale();
      const int finer = larger(places - head_.first, 0);
      if (term.value.scale > format_.scale || !append_zeros(x, head_.first - places)) return false;
      if (!is_taken_back) {
        const int grown = finer == 0 || head_.end == 0 ? 0 : bits_of_power_of_ten(finer);
        const int bits = larger(larger(head_.end + grown, 1), average_bits(x, term.tally.count));
        if (bits + bit_length(head_.count + term.tally.count) > 191) return false;
        if (finer != 0) rescale(finer);
        head_.end = static_cast<std::uint8_t>(bits);
      } else if (finer != 0) {
        // The source of a merge gained places after it was added. The rows that gave it those
        // places have been taken back, so the digits that are cut here are zeros.
        bool ignored = false;
        x = truncate_digits(x, finer, ignored);
      }
    }
    return (bit_length(x) <= 254 || is_taken_back) &&
           add_to_words(accumulator_, negate_if(resize<4>(x), term.value.negative), is_taken_back);
  }

  void rescale(int digits) const noexcept {
    exact<8> x = accumulator().value;
    append_zeros(x.magnitude, digits);
    accumulator_[0] = accumulator_[1] = accumulator_[2] = 0;
    add_to_words(accumulator_, negate_if(resize<4>(x.magnitude), x.negative));
    head_.first = static_cast<std::uint8_t>(head_.first + digits);
  }

  [[nodiscard]] bool add_digits(const group_term& term, bool is_taken_back) const noexcept {
    if (is_zero(term.value.magnitude)) {
      // Digits carry when the group's count reaches a multiple of `additions_between_carries`,
      // and this term's count may take it past one.
      carry_digits(state_);
      return true;
    }
    if (either_is(type_id::decimal, format_.a, format_.b)) return false;
    const wide<8>& x = term.value.magnitude;
    const int first_bit = term.exponent - first_digit_exponent;
    const int first = (first_bit + trailing_zeros(x.words, 8)) / digit_bits;
    // The last digit keeps a bit to spare, so that the carries of 2^63 rows fit a word.
    const int last = larger((first_bit + average_bits(x, term.tally.count)) / digit_bits, first);
    if (!is_taken_back && !claim_digits(state_, first, last + 1)) return false;
    for (int digit = first; digit <= head_.end; ++digit) {
      const word bits = bits_from(x, digit * digit_bits - first_bit);
      const word part = digit == head_.end ? bits : bits & digit_mask;
      digit_in(state_, digit) += term.value.negative ? 0 - part : part;
    }
    carry_digits(state_);
    return true;
  }

  const sum_format& format_;
  accumulator_form form_;
  std::byte* state_;
  group_head& head_;
  word* accumulator_;
};

template <class Void>
struct real_form<group_view<Void>> {
  static real of(const group_view<Void>& group, rounding_mode mode) noexcept {
    return group.value(mode);
  }
};

}  // namespace TRUEMUL_DETAIL
