// The one loop that interprets a `lane_program`, in any arithmetic of lanes.

inline constexpr lane_order formula_order = order_for({layout::int128});

/// Writes the powers of ten that some `decimal`s are over, as int128. An invalid one gets a zero,
/// which no kernel divides by.
inline void write_units(std::byte* to, const operand_rows& column, std::size_t first,
                        std::size_t count) noexcept {
  for (std::size_t i = 0; i < count; ++i) {
    const int scale = load<decimal>(column.at(first + i)).scale();
    store(to + i * sizeof(wide<2>),
          scale <= max_decimal_scale ? power_of_ten<2>(scale) : wide<2>{});
  }
}

/// The registers of one arithmetic. Each instruction takes a whole bundle, which pays for choosing
/// it, and the registers stay in the nearest cache.
template <class Arithmetic>
class lane_machine {
 public:
  static constexpr std::size_t vectors = Arithmetic::bundle / lanes_of<word>;
  using value = typename Arithmetic::value;

  TRUEMUL_INLINE explicit lane_machine(const lane_program& lanes) noexcept {
    for (std::size_t at = 0; at < lanes.constant_count; ++at) {
      for (value& one : registers_[at]) one = Arithmetic::constant(lanes.constants[at]);
    }
  }

  /// Computes the bundle that starts at `row`. Returns the arithmetic, with what it has noted.
  TRUEMUL_INLINE Arithmetic run(const formula_block& rows, std::size_t row) noexcept {
    const lane_program& lanes = rows.job.lanes;
    Arithmetic in{};
    for (const lane_instruction& one : std::span(lanes.instructions, lanes.length)) {
      value* const to = registers_[one.to];
      switch (one.how) {
        case lane_operation::read:
          read(in, to, rows.columns[one.x], row, typename Arithmetic::layouts{});
          break;
        case lane_operation::read_unit: {
          alignas(64) std::byte units[Arithmetic::bundle * sizeof(wide<2>)];
          write_units(units, rows.columns[one.x], row, Arithmetic::bundle);
          read_as<layout::int128>(in, to, units, sizeof(wide<2>));
          break;
        }
        case lane_operation::read_product:
          if constexpr (requires { in.exact_product(doubles{}, doubles{}); })
            read_product(in, to, rows.columns[one.x], rows.columns[one.y], row);
          break;
        case lane_operation::add: apply<lane_operation::add>(in, to, one); break;
        case lane_operation::subtract: apply<lane_operation::subtract>(in, to, one); break;
        case lane_operation::multiply: apply<lane_operation::multiply>(in, to, one); break;
        case lane_operation::magnitude: apply<lane_operation::magnitude>(in, to, one); break;
        case lane_operation::guard: apply<lane_operation::guard>(in, to, one); break;
        case lane_operation::check_term:
          if (Arithmetic::checks_terms || one.to != one.x)
            apply<lane_operation::check_term>(in, to, one);
          break;
      }
    }
    return in;
  }

  TRUEMUL_INLINE const value* operator[](std::size_t at) const noexcept { return registers_[at]; }

 private:
  template <layout Stored>
  TRUEMUL_INLINE static bool read_as(Arithmetic& in, value* to, const std::byte* from,
                                     std::size_t stride) noexcept {
    // A column is read in bursts, which the processor does not foresee, so this asks for the next.
    constexpr std::size_t stored_bytes = lanes_of<word> * bytes_in(Stored);
    TRUEMUL_UNROLL
    for (std::size_t i = 0; i < vectors; ++i, from += stride * lanes_of<word>) {
      if (i * stored_bytes % 64 == 0) prefetch(from, vectors * stored_bytes);
      if (stored_bytes > 64) prefetch(from, vectors * stored_bytes + 64);
      to[i] = in.template read<Stored>(from);
    }
    return true;
  }

  template <layout... Choices>
  TRUEMUL_INLINE static void read(Arithmetic& in, value* to, const operand_rows& column,
                                  std::size_t row, layout_list<Choices...> /*choices*/) noexcept {
    if (!((column.stored == Choices && read_as<Choices>(in, to, column.at(row), column.stride)) ||
          ...))
      read_as<layout::uint128>(in, to, column.at(row), column.stride);
  }

  TRUEMUL_INLINE static void read_product(Arithmetic& in, value* to, operand_rows x, operand_rows y,
                                          std::size_t row) noexcept {
    TRUEMUL_UNROLL_8
    for (std::size_t i = 0; i < vectors; ++i, row += lanes_of<word>)
      to[i] = in.exact_product(in.template read<layout::float64>(x.at(row)).head,
                               in.template read<layout::float64>(y.at(row)).head);
  }

  template <lane_operation How>
  TRUEMUL_INLINE void apply(Arithmetic& in, value* to, const lane_instruction& one) noexcept {
    const value* const x = registers_[one.x];
    const value* const y = registers_[one.y];
    TRUEMUL_UNROLL_8
    for (std::size_t i = 0; i < vectors; ++i) {
      if constexpr (How == lane_operation::add) to[i] = in.add(x[i], y[i]);
      if constexpr (How == lane_operation::subtract) to[i] = in.subtract(x[i], y[i]);
      if constexpr (How == lane_operation::multiply) to[i] = in.multiply(x[i], y[i]);
      if constexpr (How == lane_operation::magnitude) to[i] = in.magnitude(x[i]);
      if constexpr (How == lane_operation::guard) to[i] = in.guard(x[i]);
      if constexpr (How == lane_operation::check_term) to[i] = in.check_term(x[i]);
    }
  }

  value registers_[lane_program::registers][vectors];
};
