// The one column loop: argument checks, nulls, tails, and the hand-over between kernels.
#pragma once

#include <truemul/columns/source.hpp>
#include <truemul/ground/float_control.hpp>

namespace truemul::detail::inline TRUEMUL_TARGET {

/// The null count, or the first error.
using column_result = result<std::size_t, error_info>;

/// Whether two stretches of bytes or bits meet.
constexpr bool overlap(word a, word a_size, word b, word b_size) noexcept {
  return a - b < b_size || b - a < a_size;
}

/// The same, other than by being the same.
constexpr bool overlap_partly(word a, word a_size, word b, word b_size) noexcept {
  return overlap(a, a_size, b, b_size) && (a != b || a_size != b_size);
}

inline word address_of(const void* pointer) noexcept {
  return reinterpret_cast<std::uintptr_t>(pointer);
}

/// Any row of an encoded column may read any value, so none may be written.
TRUEMUL_COLD inline bool overlaps_encoded(const input_column& in,
                                          const output_column& out) noexcept {
  const row_map& map = *in.map;
  const word values = address_of(out.values);
  const word bits = 8 * address_of(out.validity) + out.offset;
  const word entry_count = map.are_run_ends ? map.value_count : in.rows;
  return overlap(address_of(in.values), map.value_count * in.size, values, out.rows * out.size) ||
         overlap_partly(address_of(map.entries), entry_count * to_word(bytes_in(map.stored)),
                        values, out.rows * out.size) ||
         (in.validity != nullptr &&
          overlap(8 * address_of(in.validity) + in.offset, map.value_count, bits, out.rows)) ||
         (map.validity.bytes != nullptr &&
          overlap_partly(8 * address_of(map.validity.bytes) + map.validity.offset, in.rows, bits,
                         out.rows));
}

/// What is wrong with an input beside the output, or null.
TRUEMUL_INLINE const char* fault_of(const input_column& in, const output_column& out) noexcept {
  if (!in.is_scalar && in.rows != out.rows) return "the columns have unequal lengths";
  if (out.rows == 0) return nullptr;
  if (has_nulls(in) && out.validity == nullptr)
    return "nulls can arise, but the output has no bitmap";
  if (in.map != nullptr) {
    return overlaps_encoded(in, out) ? "the output overlaps an input that has indices" : nullptr;
  }
  if (!in.is_scalar && overlap_partly(address_of(in.values), in.rows * in.size,
                                      address_of(out.values), out.rows * out.size)) {
    return "the output partly overlaps an input";
  }
  if (in.validity != nullptr &&
      overlap_partly(8 * address_of(in.validity) + in.offset, in.rows,
                     8 * address_of(out.validity) + out.offset, out.rows)) {
    return "the output's bitmap partly overlaps an input's";
  }
  return nullptr;
}

/// Puts the scalar kernel's products in the gaps of a group, and then writes it, up to any error.
inline stop mend_group(const column_plan& plan, const block& rows, pause at, std::size_t group,
                       std::byte* spare) noexcept {
  stop reached{at.row + group};
  for (word left = at.unsettled; left != 0 && reached.error == error_kind::none; left &= left - 1) {
    const auto lane = static_cast<std::size_t>(trailing_zeros(left));
    const stop mended =
        plan.scalar(rows, at.row + lane, at.row + lane + 1, spare + lane * rows.out_step);
    if (mended.error != error_kind::none) reached = mended;
  }
  std::memcpy(rows.out + at.row * rows.out_step, spare, (reached.row - at.row) * rows.out_step);
  return reached;
}

inline stop run_from(const vector_kernel* kernel, const column_plan& plan, const block& rows,
                     std::size_t first, std::size_t last) noexcept;

/// Goes on from where a kernel paused, and mends the few rows that it leaves. Once they come too
/// often, it makes a detour through the next kernel. The detour grows while that keeps happening,
/// so hard data runs at the speed of the kernel that suits it.
TRUEMUL_NOINLINE inline stop resume(const vector_kernel* kernel, const column_plan& plan,
                                    const block& rows, pause at, std::size_t last,
                                    std::byte* spare) noexcept {
  constexpr std::size_t shortest_detour = 64;
  constexpr std::size_t longest_detour = 4096;
  const std::size_t group = kernel->group;
  const std::size_t most_debt = 6 * larger<std::size_t>(kernel->price, group);
  std::size_t detour = shortest_detour;
  std::size_t debt = 0;
  while (at.unsettled != 0) {
    for (word left = at.unsettled; left != 0; left &= left - 1) debt += kernel->price;
    stop reached{};
    if (debt <= most_debt) {
      reached = mend_group(plan, rows, at, group, spare);
    } else {
      reached = run_from(kernel + 1, plan, rows, at.row, at.row + smaller(detour, last - at.row));
      debt = most_debt;
      detour = smaller(4 * detour, longest_detour);
    }
    if (reached.row == last || reached.error != error_kind::none) return reached;
    at = kernel->run(rows, reached.row, last, spare);
    debt -= smaller(debt, at.row + group - reached.row);
    if (debt == 0) detour = shortest_detour;
  }
  return at.row == last ? stop{last} : run_from(kernel + 1, plan, rows, at.row, last);
}

TRUEMUL_INLINE stop run_kernel(const vector_kernel* kernel, const column_plan& plan,
                               const block& rows, std::size_t first, std::size_t last) noexcept {
  alignas(16) std::byte spare[group_bytes];
  const pause at = kernel->run(rows, first, last, spare);
  return at.row == last ? stop{last} : resume(kernel, plan, rows, at, last, spare);
}

TRUEMUL_INLINE bool allows(const float_control& unit, float_use needs) noexcept {
  if (needs == float_use::defaults) return unit.is_default();
  return needs == float_use::estimates ? unit.rounds_quietly() : unit.has_no_traps();
}

/// Runs the first kernel from this one on that suits the rows and the floating-point environment.
/// A kernel that may raise what `multiply` would not has its flags taken back.
inline stop run_from(const vector_kernel* kernel, const column_plan& plan, const block& rows,
                     std::size_t first, std::size_t last) noexcept {
  for (; kernel->run != nullptr; ++kernel) {
    if (last - first < kernel->group) continue;
    if (kernel->needs == float_use::none ||
        (kernel->needs == float_use::as_multiply_does && rows.valid == nullptr)) {
      return run_kernel(kernel, plan, rows, first, last);
    }
    const float_control unit;
    if (!allows(unit, kernel->needs)) continue;
    const stop reached = run_kernel(kernel, plan, rows, first, last);
    unit.restore_flags();
    return reached;
  }
  return plan.scalar(rows, first, last, rows.out + first * rows.out_step);
}

TRUEMUL_INLINE stop run_block(const column_plan& plan, const block& rows,
                              std::size_t count) noexcept {
  return run_from(plan.vectors, plan, rows, 0, count);
}

inline constexpr std::size_t block_rows = 4096;

/// An encoded operand's rows, a few hundred at a time, on the stack.
struct decoding {
  static constexpr std::size_t bytes = 8192;

  decoder decode[2];
  alignas(64) std::byte buffers[2][bytes];
};

inline constexpr const char* stray_index = "an index is out of range";

/// Calls `action(block, first, count)` for one stretch of rows after another, until it returns a
/// `stop` with an error. Each block's validity is gathered on the stack, where kernels find it
/// aligned. `encoded` may be null if neither operand is.
template <class Action>
TRUEMUL_INLINE error_info for_each_block(const job& task, const input_column& a,
                                         const input_column& b, std::size_t rows,
                                         bool with_validity, decoding* encoded,
                                         Action action) noexcept {
  const input_column* const sides[2] = {&a, &b};
  const flat_source x(a);
  const flat_source y(b);
  const auto bits_of_rows = [](const input_column& in, std::size_t first) {
    bit_view<const std::uint8_t> bits =
        in.map != nullptr ? in.map->validity : bit_view{in.validity, in.offset};
    bits.offset += first;
    return bits;
  };
  const std::size_t stretch = encoded == nullptr
                                  ? block_rows
                                  : smaller(block_rows, decoding::bytes / larger(a.size, b.size));
  alignas(64) std::uint8_t valid[block_rows / 8 + sizeof(word)];
  for (std::size_t first = 0; first < rows; first += stretch) {
    const std::size_t count = smaller(stretch, rows - first);
    // An encoded operand may have fewer values than rows.
    block part{a.map == nullptr ? x.values + first * x.step : nullptr,
               b.map == nullptr ? y.values + first * y.step : nullptr,
               nullptr,
               x.step,
               y.step,
               0,
               with_validity ? valid : nullptr,
               &task};
    if (with_validity)
      chosen_bitmap_kernels().gather(valid, bits_of_rows(a, first), bits_of_rows(b, first), count);
    std::size_t decoded = count;
    for (std::size_t side = 0; encoded != nullptr && side < 2; ++side) {
      if (sides[side]->map == nullptr) continue;
      decoded = encoded->decode[side](*sides[side], first, decoded, encoded->buffers[side], valid);
      (side == 0 ? part.a : part.b) = encoded->buffers[side];
    }
    const stop reached = action(part, first, decoded);
    if (reached.error != error_kind::none) return info_of(reached.error, first + reached.row);
    if (decoded != count) return {error_kind::bad_argument, stray_index, 0, first + decoded};
  }
  return {};
}

/// A block's validity goes to the output only for the rows that were done.
TRUEMUL_INLINE column_result run_in_blocks(const column_plan& plan, const input_column& a,
                                           const input_column& b, const output_column& out,
                                           decoding* encoded) noexcept {
  std::size_t nulls = 0;
  const auto run = [&](block& part, std::size_t first, std::size_t count) {
    part.out = out.values + first * out.size;
    part.out_step = out.size;
    stop reached{count};
    if (a.all_null || b.all_null) {
      std::memset(part.valid, 0, block_rows / 8);
      for (std::size_t i = 0; i < count && out.size != 0; ++i) {
        stops_at(part, i, error_kind::bad_argument, part.out + i * out.size);
      }
    } else {
      reached = run_block(plan, part, count);
    }
    if (out.validity != nullptr) {
      nulls += reached.row - chosen_bitmap_kernels().publish({out.validity, out.offset + first},
                                                             part.valid, reached.row);
    }
    return reached;
  };
  const error_info error =
      for_each_block(plan.task, a, b, out.rows, out.validity != nullptr, encoded, run);
  if (error != error_kind::none) return {0, error};
  return nulls;
}

TRUEMUL_NOINLINE inline column_result run_with_nulls(const column_plan& plan, const input_column& a,
                                                     const input_column& b,
                                                     const output_column& out) noexcept {
  return run_in_blocks(plan, a, b, out, nullptr);
}

TRUEMUL_ON_DEMAND
void choose_decoders(decoding& encoded, const input_column& a, const input_column& b) noexcept {
  encoded.decode[0] = a.map == nullptr ? nullptr : decoder_for(a.size);
  encoded.decode[1] = b.map == nullptr ? nullptr : decoder_for(b.size);
}

TRUEMUL_INLINE const char* fault_of(const column_plan& plan, const input_column& a,
                                    const input_column& b, const output_column& out) noexcept {
  if (const char* const fault = fault_of(a, out)) return fault;
  if (const char* const fault = fault_of(b, out)) return fault;
  const bool lacks_bitmap =
      plan.task.on_overflow == reaction::null && out.validity == nullptr && out.rows != 0;
  return lacks_bitmap ? "overflow makes nulls, but the output has no bitmap" : nullptr;
}

/// Operands that are not encoded.
TRUEMUL_INLINE column_result run_columns(const column_plan& plan, const input_column& a,
                                         const input_column& b, const output_column& out) noexcept {
  if (const char* const fault = fault_of(plan, a, b, out))
    return {0, {error_kind::bad_argument, fault}};
  if (out.rows == 0) return 0;
  if (out.validity != nullptr) return run_with_nulls(plan, a, b, out);
  const flat_source x(a);
  const flat_source y(b);
  const stop reached = run_block(
      plan, {x.values, y.values, out.values, x.step, y.step, out.size, nullptr, &plan.task},
      out.rows);
  if (reached.error != error_kind::none) return {0, info_of(reached.error, reached.row)};
  return 0;
}

TRUEMUL_ON_DEMAND
TRUEMUL_NOINLINE column_result run_encoded(const column_plan& plan, const input_column& a,
                                           const input_column& b,
                                           const output_column& out) noexcept {
  if (const char* const fault = fault_of(plan, a, b, out))
    return {0, {error_kind::bad_argument, fault}};
  decoding encoded;
  choose_decoders(encoded, a, b);
  return run_in_blocks(plan, a, b, out, &encoded);
}

[[noreturn]] TRUEMUL_COLD inline void raise_column_fault(const error_info& error,
                                                         const input_column& a,
                                                         const input_column& b,
                                                         const output_column& out) {
  const auto size = [](const input_column& in) {
    return in.is_scalar ? std::string("a scalar") : std::to_string(in.rows) + " rows";
  };
  raise_error(error, {error.cause(), ": ", size(a), " * ", size(b), " into ",
                      std::to_string(out.rows), " rows"});
}

}  // namespace truemul::detail::inline TRUEMUL_TARGET
