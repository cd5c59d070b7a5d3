// Choosing the kernels for a binding. Everything here is a template, so that only a file that binds
// instantiates them.
#pragma once

#include <truemul/engine/rows.hpp>

namespace truemul::detail::inline TRUEMUL_TARGET {

/// Calls `visitor` with whichever of the listed constants equals `value`, or with the last.
template <auto First, auto... Rest, class Visitor>
auto visit_constant(decltype(First) value, Visitor visitor) {
  if constexpr (sizeof...(Rest) > 0) {
    if (value != First) return visit_constant<Rest...>(value, visitor);
  }
  return visitor(std::integral_constant<decltype(First), First>{});
}

template <class Visitor>
auto visit_mode(rounding_mode mode, Visitor visitor) {
  using enum rounding_mode;
  return visit_constant<tie_to_even, tie_away_from_zero, tie_toward_zero, truncate, ceiling, floor,
                        exact>(mode, visitor);
}

/// Arranges for an operand to reach the kernel as `To`. Returns false if that would lose something.
template <class To>
TRUEMUL_COLD bool deliver_as(binding& bound, std::size_t side, data_type from) {
  if (from.id == data_type_of<To>.id) return true;
  if (!from.is_integer()) return false;
  bound.widened_size[side] = sizeof(To);
  bound.widen[side] = visit_integer(from.id, []<class From>(From) -> widener {
    if constexpr (!std::same_as<To, From> &&
                  (loads_exactly<To, From> || std::same_as<To, decimal>)) {
      return widener_for<To, From>();
    }
    return nullptr;
  });
  return bound.widen[side] != nullptr;
}

/// The kernel of a binding that widens: a few hundred rows at a time, on the stack.
TRUEMUL_ON_DEMAND
stop widened_rows(const block& rows, std::size_t first, std::size_t last) noexcept {
  const binding& bound = bound_row(rows.context).bound;
  constexpr std::size_t widening_batch = 256;
  alignas(64) std::byte buffers[2][widening_batch * sizeof(decimal)];
  // With no vector kernel ahead of it, `first` is zero, so each batch starts a word of validity.
  for (; first < last; first += widening_batch) {
    const std::size_t count = smaller(widening_batch, last - first);
    block part = rows;
    const auto prepare_side = [&](std::size_t side, const std::byte*& values, std::size_t& step) {
      values += first * step;
      if (bound.widen[side] == nullptr) return;
      bound.widen[side](values, step == 0 ? 1 : count, buffers[side]);
      values = buffers[side];
      if (step != 0) step = bound.widened_size[side];
    };
    prepare_side(0, part.a, part.a_step);
    prepare_side(1, part.b, part.b_step);
    part.out += first * static_cast<std::size_t>(bound.result.bytes);
    if (part.valid != nullptr) part.valid += first / 8;
    const stop reached = run_block(bound.inner, part, count);
    if (reached.error != error_kind::none) return {first + reached.row, reached.error};
  }
  return {last};
}

template <class T>
TRUEMUL_COLD bool deliver_both_as(binding& bound) {
  if (deliver_as<T>(bound, 0, as_counted(bound.a)) &&
      deliver_as<T>(bound, 1, as_counted(bound.b))) {
    return true;
  }
  bound.widen[0] = bound.widen[1] = nullptr;
  return false;
}

template <integer T, bool Text>
TRUEMUL_COLD column_plan integer_plan(binding& bound) {
  if (!deliver_both_as<T>(bound)) return {scalar_rows<any_integer_row<T, Text>>, {}};
  return visit_constant<reaction::saturate, reaction::wrap, reaction::raise>(
      bound.on_overflow, []<class Reaction>(Reaction) {
        return plan_for<T, T, T, T, Reaction::value, rounding_mode::exact>();
      });
}

template <floating F, bool Text>
TRUEMUL_COLD column_plan float_plan(binding& bound) {
  if (!deliver_both_as<F>(bound)) return {scalar_rows<any_float_row<F, Text>>, {}};
  if (bound.mode == rounding_mode::tie_to_even && (bound.a != bound.result || bound.b != bound.a)) {
    return plan_for<F, F, F, F, reaction::raise, rounding_mode::tie_to_even, true>();
  }
  return visit_mode(bound.mode, []<class Mode>(Mode) {
    return plan_for<F, F, F, F, reaction::raise, Mode::value>();
  });
}

template <class T = decimal>
TRUEMUL_COLD column_plan decimal_plan(binding& bound) {
  deliver_both_as<T>(bound);
  return {scalar_rows<decimal_row<T>>, vector_kernel_for<decimal_lanes<T, T>>()};
}

/// Chooses among the kernels on stored integers, if one applies. The narrower operand goes first.
template <class Out>
TRUEMUL_COLD column_plan stored_plan(binding& bound) {
  const bool proven = fits_by_type(bound.result, bound.a, bound.b);
  // A kernel reads the bytes that an operand's digits need. One that rounds works in words anyway.
  const auto bytes_to_read = [proven](data_type type) {
    return larger(type.is_integer() ? type.bytes : bytes_for(type.precision), proven ? 4 : 8);
  };
  const bool swapped = bytes_to_read(bound.a) > bytes_to_read(bound.b);
  const data_type sides[2] = {swapped ? bound.b : bound.a, swapped ? bound.a : bound.b};
  const int read[2] = {bytes_to_read(sides[0]), bytes_to_read(sides[1])};
  const bool packed = sides[0].bytes <= read[0] && sides[1].bytes <= read[1];
  const column_plan plan = visit_storage(read[1], [&]<class B>(B) {
    return visit_storage<sizeof(B)>(read[0], [&]<class A>(A) -> column_plan {
      if constexpr (sizeof(B) <= sizeof(Out)) {
        using job =
            std::conditional_t<integer<Out>, integer_lanes<Out, A, B, reaction::wrap>, void>;
        if (proven) {
          return {scalar_rows<proven_row<Out, A, B>>,
                  packed ? vector_kernel_for<job>() : vector_kernel{}};
        }
      }
      if constexpr (sizeof(A) >= 8 && sizeof(B) <= 16 && sizeof(Out) <= 16) {
        return {scalar_rows<fitted_row<Out, A, B>>, {}};
      }
      return {};
    });
  });
  if (plan.scalar == nullptr) return plan;
  bound.swapped = swapped;
  for (const std::size_t side : {0U, 1U}) {
    const int spare = sides[side].bytes - read[side];
    const data_type stored = sides[side].is_integer() ? sides[side] : type_id::int32;
    if (spare < 0 && read[side] == 4) deliver_as<std::int32_t>(bound, side, stored);
    if (spare < 0 && read[side] == 8) deliver_as<std::int64_t>(bound, side, stored);
    if (spare > 0 && std::endian::native == std::endian::big) {
      bound.narrowed_at[swapped ? 1 - side : side] = static_cast<std::size_t>(spare);
    }
  }
  return plan;
}

template <class Out, bool Text>
TRUEMUL_COLD column_plan fixed_plan(binding& bound) {
  const auto is_stored = [](data_type type) {
    return type.is_sql_decimal() || type.is_signed_integer();
  };
  if (bound.result.is_sql_decimal() && is_stored(bound.a) && is_stored(bound.b)) {
    if (const column_plan plan = stored_plan<Out>(bound); plan.scalar != nullptr) return plan;
  }
  return {scalar_rows<any_fixed_row<Out, Text>>, {}};
}

/// Without `EveryType`, it leaves out strings and `decimal`, which Arrow's arrays never hold.
template <bool EveryType>
TRUEMUL_COLD column_plan family_plan(binding& bound) {
  const data_type result = bound.result;
  const bool counts = as_counted(result).is_integer() && as_counted(bound.a).is_integer() &&
                      as_counted(bound.b).is_integer();
  if (result.is_integer() || counts) {
    return visit_integer(as_counted(result).id,
                         [&]<class T>(T) { return integer_plan<T, EveryType>(bound); });
  }
  if (result.is_floating()) {
    return visit_float(result.id, [&]<class F>(F) { return float_plan<F, EveryType>(bound); });
  }
  if constexpr (EveryType) {
    if (result.id == type_id::decimal) return decimal_plan(bound);
    if (result.id == type_id::dynamic_decimal) return {scalar_rows<two_strings_row<>>, {}};
  }
  return visit_storage(result.bytes,
                       [&]<class Out>(Out) { return fixed_plan<Out, EveryType>(bound); });
}

template <bool EveryType>
TRUEMUL_COLD void select_kernels(binding& bound) {
  if (!either_is(type_id::null, bound.a, bound.b)) bound.plan = family_plan<EveryType>(bound);
  if (bound.widen[0] != nullptr || bound.widen[1] != nullptr) {
    bound.inner = bound.plan;
    bound.plan = {widened_rows<>, {}};
  }
  if constexpr (EveryType) bound.text_error = text_error_in<>;
  bound.plan.overflow_is_null = bound.on_overflow == reaction::null;
}

}  // namespace truemul::detail::inline TRUEMUL_TARGET
