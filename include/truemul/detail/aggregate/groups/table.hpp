// The groups of a grouped sum, in one array that can grow.
#pragma once

#include <utility>

#include <truemul/detail/aggregate/groups/run.hpp>
#include <truemul/detail/base/pages.hpp>

namespace truemul::detail {

template <class = void>
class group_table {
 public:
  TRUEMUL_TAGGED group_table() noexcept = default;

  /// Throws `std::bad_alloc`.
  TRUEMUL_TAGGED group_table(const group_table& other) : group_table() {
    copy_groups(other).value();
  }
  TRUEMUL_TAGGED group_table(group_table&& other) noexcept { swap(other); }
  TRUEMUL_TAGGED group_table& operator=(const group_table& other) {
    if (this != &other) *this = group_table(other);
    return *this;
  }
  TRUEMUL_TAGGED group_table& operator=(group_table&& other) noexcept {
    group_table(std::move(other)).swap(*this);
    return *this;
  }
  ~group_table() {
    shrink_to(0);
    ::operator delete(states_, alignment);
  }

  [[nodiscard]] TRUEMUL_TAGGED std::size_t size() const noexcept { return size_; }
  [[nodiscard]] TRUEMUL_TAGGED std::byte* at(std::size_t group) const noexcept {
    return states_ + group * stride();
  }

  [[nodiscard]] TRUEMUL_TAGGED group_locations locations(const void* numbers,
                                                         layout stored) const noexcept {
    return {static_cast<const std::byte*>(numbers), stored, states_, size_};
  }

  [[nodiscard]] TRUEMUL_TAGGED failure check(std::size_t group) const {
    if (group < size_) return {};
    return or_no_memory([&] {
      return bad_argument({"group ", shown(group), " is not among the ", shown(size_), " groups"});
    });
  }

  /// New groups are empty. The format must be that of any groups that the table has had.
  [[nodiscard]] TRUEMUL_TAGGED failure resize(std::size_t groups, const sum_format& format) {
    format_ = format;
    if (groups > capacity_) {
      const std::size_t most = PTRDIFF_MAX / stride();
      const std::size_t capacity = smaller(larger(groups, capacity_ + capacity_ / 2), most);
      void* const memory =
          groups > most ? nullptr : ::operator new(capacity * stride(), alignment, std::nothrow);
      if (memory == nullptr) return no_room();
      prefer_huge_pages(static_cast<std::byte*>(memory), capacity * stride());
      if (size_ != 0) std::memcpy(memory, states_, size_ * stride());
      ::operator delete(std::exchange(states_, static_cast<std::byte*>(memory)), alignment);
      capacity_ = capacity;
    }
    if (groups > size_) std::memset(at(size_), 0, (groups - size_) * stride());
    shrink_to(groups);
    size_ = groups;
    return {};
  }

  /// Adds each of another table's groups to the one that `mapping` numbers, or with no entries to
  /// the one of its own number.
  [[nodiscard]] TRUEMUL_TAGGED failure merge(const group_table& other,
                                             const group_locations& mapping) {
    if (&other == this) {
      group_table copy;
      const failure copied = copy.copy_groups(other);
      return copied ? merge(copy, mapping) : copied;
    }
    if (mapping.entries == nullptr && other.size_ > size_) return check(size_);
    const sum_part part{format_};
    const error_info error =
        group_change<>().merge_all({&part, 1}, other.size_, [&](std::size_t row) {
          std::byte* target = mapping.entries == nullptr ? at(row) : nullptr;
          if (target == nullptr) locate(mapping, row, stride(), target);
          return merged_states{other.at(row), target};
        });
    return describe_group_failure(mapping, error);
  }

 private:
  static constexpr std::align_val_t alignment{64};

  TRUEMUL_TAGGED static failure no_room() {
    return fail(info_of(error_kind::no_memory), {"there is not enough memory for the groups"});
  }

  /// Fills a table that has no groups.
  TRUEMUL_TAGGED failure copy_groups(const group_table& other) {
    if (failure resized = resize(other.size_, other.format_); !resized) return resized;
    for (std::size_t group = 0; group < size_; ++group) {
      if (head_of(other.at(group)).is_spilled == 0) {
        std::memcpy(at(group), other.at(group), stride());
      } else if (group_change<>().merge(format_, at(group), other.at(group)) != error_kind::none) {
        return no_room();
      }
    }
    return {};
  }
  [[nodiscard]] TRUEMUL_TAGGED std::size_t stride() const noexcept {
    return group_size(accumulator_of(format_));
  }

  TRUEMUL_TAGGED void shrink_to(std::size_t groups) noexcept {
    for (; size_ > groups; --size_)
      spill_list::release(group_view(format_, at(size_ - 1)).spilled());
  }

  TRUEMUL_TAGGED void swap(group_table& other) noexcept {
    std::swap(format_, other.format_);
    std::swap(states_, other.states_);
    std::swap(size_, other.size_);
    std::swap(capacity_, other.capacity_);
  }

  sum_format format_;
  std::byte* states_ = nullptr;
  std::size_t size_ = 0;
  std::size_t capacity_ = 0;
};

}  // namespace truemul::detail
