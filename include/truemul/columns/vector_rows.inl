// The vector kernel, written once and compiled for every instruction set. A layer includes this
// last, inside its own namespace and region.

/// A group of `vectors` vectors of a job. `apply` reads, multiplies and fits them, and `write`
/// stores them. Each `stepped` vector has an `alarm`, with one of `alarm_bits` set in each lane
/// whose value cannot be used; `discard` makes such a lane a valid value. With `alarm_is_overflow`,
/// exactly the rows that overflow raise it. A step may add a cheaper `screen`, which says with
/// `screen_bits` only whether there is an alarm.
template <step_key Key>
struct step;

// clang-format off
#include <truemul/columns/readers.inl>
#include <truemul/columns/native_steps.inl>
#include <truemul/columns/whole_steps.inl>
#include <truemul/columns/rescale_steps.inl>
#include <truemul/columns/decimal_step.inl>
#include <truemul/columns/double_steps.inl>
#include <truemul/columns/sum_step.inl>
#include <truemul/columns/float_sum_step.inl>
// clang-format on

template <step_key Key>
struct vector_rows {
  using this_step = step<Key>;
  using lane = typename this_step::lane;
  using stepped = typename this_step::stepped;

  static constexpr std::size_t lanes = lanes_of<lane>;
  static constexpr std::size_t vectors = this_step::vectors;
  static constexpr std::size_t group = lanes * vectors;

  TRUEMUL_INLINE static bool has_alarm(const stepped (&done)[vectors]) noexcept {
    words raised{};
    if constexpr (requires { done[0].screen; }) {
      TRUEMUL_UNROLL
      for (const stepped& one : done) raised |= as<words>(one.screen);
      return any_set(raised, splat<word>(this_step::screen_bits));
    } else {
      TRUEMUL_UNROLL
      for (const stepped& one : done) raised |= as<words>(one.alarm);
      return any_set(raised, splat<word>(in_each_lane<lane>(this_step::alarm_bits)));
    }
  }

  static pause run(const block& rows, std::size_t first, std::size_t last,
                   std::byte* spare) noexcept {
    const this_step work(*rows.task);
    const std::byte* a = rows.a + first * rows.a_step;
    const std::byte* b = rows.b + first * rows.b_step;
    std::byte* out = rows.out + first * rows.out_step;
    const std::size_t a_step = group * rows.a_step;
    const std::size_t b_step = group * rows.b_step;
    const std::size_t out_step = group * rows.out_step;
    pause at{last - (last - first) % group};
    for (std::size_t row = first; row < at.row;
         row += group, a += a_step, b += b_step, out += out_step) {
      stepped done[vectors];
      work.apply(a, b, done);
      // Validity matters only once an alarm is up, and nothing is stored until it is settled.
      if (this_step::can_fail && has_alarm(done)) [[unlikely]] {
        word alarmed = 0;
        TRUEMUL_UNROLL
        for (std::size_t i = 0; i < vectors; ++i) {
          done[i].alarm &= splat<lane>(this_step::alarm_bits);
          alarmed |= lanes_set<lane>(by_row<order_for<Key>>(done[i].alarm)) << (i * lanes);
          this_step::discard(done[i]);
        }
        if (const word left = unsettled_rows(rows, row, alarmed, this_step::alarm_is_overflow);
            left != 0) {
          at = {row, left};
          out = spare;
        }
      }
      work.write(out, done);
      if (at.unsettled != 0) [[unlikely]] {
        break;
      }
    }
    return at;
  }
};

inline void gather_validity(std::uint8_t* valid, bit_view<const std::uint8_t> a,
                            bit_view<const std::uint8_t> b, std::size_t count) noexcept {
  gather_bits<vec<word>>(valid, a, b, count);
}

inline std::size_t publish_validity(bit_view<std::uint8_t> out, const std::uint8_t* valid,
                                    std::size_t count) noexcept {
  return publish_bits<vec<word>>(out, valid, count);
}

inline std::size_t count_validity(const std::uint8_t* valid, std::size_t count) noexcept {
  return count_ones(valid, count);
}

/// Everything that this layer offers to columns/backend.hpp.
struct kernels {
  template <step_key Key>
  static constexpr vector_kernel product{vector_rows<Key>::run, vector_rows<Key>::group,
                                         step<Key>::price, step<Key>::needs};
  template <step_key Key>
  static constexpr vector_kernel sum{vector_sum<Key>::run, vector_sum<Key>::group,
                                     vector_sum<Key>::price, vector_sum<Key>::needs};
  static constexpr bitmap_kernels bitmaps{gather_validity, publish_validity, count_validity};
};
