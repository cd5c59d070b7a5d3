// The vector kernel, written once and compiled for every instruction set. A layer includes this
// last, inside its own namespace and region.

/// One vector of rows of a job. `apply` gives the rows' `value`, and an `alarm` with one of
/// `alarm_bits` set in each lane whose value cannot be used. With `alarm_is_overflow`, exactly the
/// rows that overflow raise it. A step may add a cheaper `screen`, which says with `screen_bits`
/// only whether there is an alarm.
template <class Job>
struct step;

template <class Value, class Alarm>
struct stepped {
  Value value;
  Alarm alarm;
};

#include <truemul/columns/decimal_step.inl>
#include <truemul/columns/float_step.inl>
#include <truemul/columns/integer_step.inl>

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
  using stepped_type = decltype(job::apply(nullptr, nullptr));

  static constexpr std::size_t lanes = lanes_of<lane>;
  static constexpr std::size_t out_bytes = sizeof(stepped_type::value);
  static constexpr std::size_t vectors = smaller<std::size_t>(job::vectors_at_once, 64 / lanes);
  static constexpr std::size_t group = lanes * vectors;

  static constexpr bool is_screened = requires(stepped_type done) { done.screen; };

  static constexpr word screen_bits() noexcept {
    if constexpr (is_screened) {
      return job::screen_bits;
    } else {
      return in_each_lane<lane>(job::alarm_bits);
    }
  }

  TRUEMUL_INLINE static vec<word> screen_of(const stepped_type& done) noexcept {
    if constexpr (is_screened) {
      return as<vec<word>>(done.screen);
    } else {
      return as<vec<word>>(done.alarm);
    }
  }

  template <class Value>
  TRUEMUL_INLINE static void store_value(std::byte* out, const Value& value) noexcept {
    if constexpr (out_bytes == vector_bytes) {
      store_lanes(out, value);
    } else {
      store_lanes(out, value.first);
      store_lanes(out + vector_bytes, value.second);
    }
  }

  static std::size_t run(const block& rows, std::size_t first, std::size_t last) noexcept {
    alignas(vector_bytes) std::byte copies[2][2 * vector_bytes];
    operand_stream<typename job::left, lanes> a(rows.a, rows.a_step, first, copies[0]);
    operand_stream<typename job::right, lanes> b(rows.b, rows.b_step, first, copies[1]);
    std::byte* out = rows.out + first * (out_bytes / lanes);
    const vec<lane> alarm_bits = splat<lane>(job::alarm_bits);

    const std::size_t end = last - (last - first) % group;
    for (std::size_t row = first; row != end; row += group, out += vectors * out_bytes) {
      stepped_type done[vectors];
      vec<word> raised{};
      TRUEMUL_UNROLL
      for (std::size_t i = 0; i < vectors; ++i) {
        done[i] = job::apply(a.next(), b.next());
        raised |= screen_of(done[i]);
      }
      // Validity matters only once an alarm is up, and nothing is stored until it is settled.
      if (job::can_fail && any_set(raised, splat<word>(screen_bits()))) [[unlikely]] {
        word alarmed = 0;
        TRUEMUL_UNROLL
        for (std::size_t i = 0; i < vectors; ++i) {
          alarmed |= lanes_set<lane>(done[i].alarm & alarm_bits) << (i * lanes);
        }
        if (!are_all_null(rows, row, alarmed, job::alarm_is_overflow)) return row;
      }
      TRUEMUL_UNROLL
      for (std::size_t i = 0; i < vectors; ++i) store_value(out + i * out_bytes, done[i].value);
    }
    return end;
  }
};

template <class To, class From>
void widen_rows(const std::byte* from, std::size_t count, std::byte* to) noexcept {
  std::size_t row = 0;
  for (; row + lanes_of<To> <= count; row += lanes_of<To>) {
    store_lanes(to + row * sizeof(To), load_lanes<To, From>(from + row * sizeof(From)));
  }
  widen_values<To, From>(from + row * sizeof(From), count - row, to + row * sizeof(To));
}

inline void gather_validity(std::uint8_t* valid, bit_view<const std::uint8_t> a,
                            bit_view<const std::uint8_t> b, std::size_t count) noexcept {
  gather_bits<vec<word>>(valid, a, b, count);
}

inline std::size_t publish_validity(bit_view<std::uint8_t> out, const std::uint8_t* valid,
                                    std::size_t count) noexcept {
  return publish_bits<vec<word>>(out, valid, count);
}

/// Everything that this layer offers to columns/backend.hpp.
struct kernels {
  template <class Job>
  static constexpr vector_kernel vector{vector_rows<Job>::run, vector_rows<Job>::group};
  template <class To, class From>
  static constexpr widener widen = widen_rows<To, From>;
  static constexpr bitmap_kernels bitmaps{gather_validity, publish_validity};
};
