// The vector kernel, written once and compiled for every instruction set. A layer includes this
// last, inside its own namespace and region.

#include <truemul/columns/steps.inl>

/// An operand's place in memory. A scalar is one vector of copies that is read again and again.
template <class T, std::size_t Lanes>
struct operand_stream {
  const std::byte* at;
  std::size_t step;

  TRUEMUL_INLINE operand_stream(const std::byte* values, std::size_t row_step, std::size_t first,
                                std::byte* copies) noexcept
      : at(row_step == 0 ? copies : values + first * row_step), step(Lanes * row_step) {
    if (row_step != 0) return;
    const T value = load<T>(values);
    for (std::size_t i = 0; i < Lanes; ++i) std::memcpy(copies + i * sizeof(T), &value, sizeof(T));
  }

  TRUEMUL_INLINE const std::byte* next() noexcept { return std::exchange(at, at + step); }
};

template <class Job>
struct vector_rows {
  using job = step<Job>;
  using lane = typename job::lane;

  static constexpr std::size_t lanes = lanes_of<lane>;
  static constexpr std::size_t vectors = lanes == 64 ? 1 : 2;
  static constexpr std::size_t group = lanes * vectors;

  template <class Value>
  TRUEMUL_INLINE static std::byte* store(std::byte* out, const Value& value) noexcept {
    if constexpr (sizeof(Value) == vector_bytes) {
      store_lanes(out, value);
    } else {
      store_lanes(out, value.first);
      store_lanes(out + vector_bytes, value.second);
    }
    return out + sizeof(Value);
  }

  static std::size_t run(const block& rows, std::size_t first, std::size_t last) noexcept {
    alignas(vector_bytes) std::byte copies[2][2 * vector_bytes];
    operand_stream<typename job::left, lanes> a(rows.a, rows.a_step, first, copies[0]);
    operand_stream<typename job::right, lanes> b(rows.b, rows.b_step, first, copies[1]);
    constexpr std::size_t row_size = sizeof(job::apply(nullptr, nullptr).value) / lanes;
    std::byte* out = rows.out + first * row_size;
    std::uint8_t* const valid = rows.valid;
    const bool makes_nulls = job::alarm_is_overflow && rows.overflow_is_null;
    const vec<lane> alarm_bits = splat<lane>(job::alarm_bits);

    const std::size_t end = last - (last - first) % group;
    for (std::size_t row = first; row != end; row += group) {
      const auto one = job::apply(a.next(), b.next());
      const auto two = vectors == 1 ? one : job::apply(a.next(), b.next());
      // Validity matters only once an alarm is up, and nothing is stored until it is settled.
      if (any_set(one.alarm | two.alarm, alarm_bits)) [[unlikely]] {
        if (valid == nullptr) return row;
        word alarmed = lanes_set<lane>(one.alarm & alarm_bits);
        alarmed |= lanes_set<lane>(two.alarm & alarm_bits) << (group - lanes);
        std::uint8_t* const at = valid + row / 64 * 8;
        const word present = load<word>(at);
        const word still_present = present & ~(alarmed << row % 64);
        if (makes_nulls) {
          std::memcpy(at, &still_present, sizeof(word));
        } else if (still_present != present) {
          return row;
        }
      }
      out = store(out, one.value);
      if constexpr (vectors == 2) out = store(out, two.value);
    }
    return end;
  }
};

inline void move_bitmap(std::uint8_t* to, const std::uint8_t* from, int shift, std::size_t count,
                        bool intersect) noexcept {
  move_bytes<vec<word>>(to, from, shift, count, intersect);
}

inline std::size_t count_bitmap(const std::uint8_t* bits, std::size_t count) noexcept {
  return count_ones(bits, count);
}
