// A change to many groups that happens wholly or not at all.
//
// Sums are exact, so after an error the rows before it are simply taken off again. Only a group's
// flags and places cannot be worked out backwards, and the few changes to those are logged.
#pragma once

#include <span>

#include <truemul/detail/aggregate/groups/state.hpp>

namespace TRUEMUL_DETAIL {

/// One step of a merge. A null pointer is a state that does not exist.
struct merged_states {
  std::byte* source;
  std::byte* target;
};

template <class = void>
class group_change {
 public:
  explicit group_change(spill_list* spills = nullptr) noexcept : spills_(spills) {}
  group_change(const group_change&) = delete;
  group_change& operator=(const group_change&) = delete;
  ~group_change() {
    if (log_ != first_entries_) delete[] log_;
  }

  /// Calls `apply(part, rows)` for each part of a state. If one returns an error, at the row that
  /// it reached, it is called again to take back what it added.
  template <class Apply>
  error_info all_or_nothing(std::size_t parts, std::size_t rows, Apply apply) noexcept {
    error_info error;
    std::size_t done = 0;
    while (done < parts && error == error_kind::none) error = apply(done++, rows);
    if (error == error_kind::none) return error;
    takes_back_ = true;
    for (std::size_t part = 0; part < done; ++part)
      apply(part, part + 1 == done ? error.row() : rows);
    while (logged_ != 0) {
      const entry& old = log_[--logged_];
      old.head->seen = old.seen;
      old.head->places = old.places;
    }
    return error;
  }

  [[nodiscard]] bool takes_back() const noexcept { return takes_back_; }

  /// Takes in a tally's flags and places. Returns false if there is no memory.
  [[nodiscard]] TRUEMUL_NOINLINE bool note(group_head& head, const sum_tally& tally) noexcept {
    if ((tally.seen & ~head.seen) == 0 && tally.places <= head.places) return true;
    if (logged_ == capacity_) {
      auto* const longer = new (std::nothrow) entry[2 * capacity_];
      if (longer == nullptr) return false;
      std::memcpy(longer, log_, logged_ * sizeof(entry));
      if (log_ != first_entries_) delete[] log_;
      log_ = longer;
      capacity_ *= 2;
    }
    log_[logged_++] = {&head, head.seen, head.places};
    head.seen |= tally.seen;
    head.places = larger(head.places, tally.places);
    return true;
  }

  TRUEMUL_NOINLINE error_kind add(const sum_format& format, std::byte* state,
                                  group_term term) noexcept {
    term.value.negative = term.value.negative != takes_back_;
    return counted(state, term.tally,
                   [&] { return group_view(format, state).add(term, takes_back_, spills_); });
  }

  /// Adds the state of a `product_sum`.
  TRUEMUL_NOINLINE error_kind add(const sum_format& format, std::byte* state,
                                  const sum_tally& tally, const word* words) noexcept {
    const real x = value_of_sum(format, {0, 0, tally.places}, words, rounding_mode::tie_to_even);
    if (x.magnitude.size < 8) {
      group_term term{{{}, x.scale, x.negative}, x.exponent, tally};
      for (std::size_t i = 0; i < x.magnitude.size; ++i) term.value.magnitude[i] = x.magnitude[i];
      return add(format, state, term);
    }
    return counted(state, tally, [&] {
      const group_view group(format, state);
      if (!group.spill(spills_)) return false;
      word* const sum = group.spilled();
      bool carry = takes_back_;
      for (std::size_t i = 0; i < format.words; ++i)
        sum[i] = add_with_carry(sum[i], words[i] ^ mask_if(takes_back_), carry);
      return true;
    });
  }

  /// Adds another group, which this change leaves alone.
  TRUEMUL_INLINE error_kind merge(const sum_format& format, std::byte* state,
                                  std::byte* source) noexcept {
    word& count = head_of(state).count;
    const word added = head_of(source).count;
    if (!takes_back_ && is_plain_group(format, state) && is_plain_group(format, source) &&
        added <= most_summed_rows - count &&
        add_to_words(accumulator_in(state), joined_words(accumulator_in(source)))) [[likely]] {
      count += added;
      return error_kind::none;
    }
    return merge_any(format, state, source);
  }

  TRUEMUL_NOINLINE error_kind merge_any(const sum_format& format, std::byte* state,
                                        std::byte* source) noexcept {
    const group_view other(format, source);
    if (other.spilled() == nullptr) return add(format, state, other.accumulator());
    whole_sum whole;
    other.expand({format, whole});
    return add(format, state, whole.tally, whole.words);
  }

  /// Adds a whole sum to each part of one state, or after an error to none.
  error_kind add_to_parts(std::span<const sum_part> parts, std::byte* state,
                          const auto* sums) noexcept {
    const auto add_part = [&](std::size_t part, std::size_t rows) {
      if (rows == 0) return error_info{};
      return info_of(add(parts[part].format, state + offset_of_part(parts, part), sums[part].tally,
                         sums[part].words),
                     0);
    };
    return all_or_nothing(parts.size(), 1, add_part).kind();
  }

  /// Makes `count` merges in order, or after an error none. `states_at(i)` gives step i's states,
  /// which have `parts`. A step's source may be another step's target, so the steps are
  /// taken back in reverse, when each source again has the value that it had.
  template <class StatesAt>
  error_info merge_all(std::span<const sum_part> parts, std::size_t count,
                       StatesAt states_at) noexcept {
    return all_or_nothing(parts.size(), count, [&](std::size_t part, std::size_t steps) {
      const std::size_t offset = offset_of_part(parts, part);
      for (std::size_t i = 0; i < steps; ++i) {
        const merged_states step = states_at(takes_back_ ? steps - 1 - i : i);
        const error_kind error =
            step.source == nullptr || step.target == nullptr || step.source == step.target
                ? error_kind::bad_argument
                : merge(parts[part].format, step.target + offset, step.source + offset);
        if (error != error_kind::none) return info_of(error, i);
      }
      return error_info{};
    });
  }

 private:
  struct entry {
    group_head* head;
    std::uint8_t seen;
    std::uint8_t places;
  };

  template <class AddValue>
  error_kind counted(std::byte* state, const sum_tally& tally, AddValue add_value) noexcept {
    group_head& head = head_of(state);
    if (!takes_back_ && tally.count > most_summed_rows - head.count) return error_kind::overflow;
    if ((!takes_back_ && !note(head, tally)) || !add_value()) return error_kind::no_memory;
    head.count += takes_back_ ? 0 - tally.count : tally.count;
    return error_kind::none;
  }

  spill_list* spills_;
  bool takes_back_ = false;
  entry first_entries_[32];
  entry* log_ = first_entries_;
  std::size_t logged_ = 0;
  std::size_t capacity_ = std::size(first_entries_);
};

}  // namespace TRUEMUL_DETAIL
