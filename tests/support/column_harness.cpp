#include "support/column_harness.hpp"

#include <algorithm>
#include <optional>
#include <vector>

#include "support/catch.hpp"
#include "support/environment.hpp"

#if __has_include(<sys/mman.h>)
#include <sys/mman.h>
#define GUARD_PAGES 1
#endif

namespace {

using truemul::error_kind;

/// Memory between two pages that fault when touched.
class guarded_memory {
 public:
#ifdef GUARD_PAGES
  guarded_memory()
      : first_(static_cast<std::byte*>(
                   mmap(nullptr, size + 2 * guard, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0)) +
               guard) {
    REQUIRE(mprotect(first_, size, PROT_READ | PROT_WRITE) == 0);
  }
  ~guarded_memory() { munmap(first_ - guard, size + 2 * guard); }
#else
  guarded_memory() : first_(new std::byte[size]) {}
  ~guarded_memory() { delete[] first_; }
#endif
  guarded_memory(const guarded_memory&) = delete;
  guarded_memory& operator=(const guarded_memory&) = delete;

  /// Random bytes against the first guard, against the last, or at an odd address.
  std::byte* take(std::size_t bytes, generator& random) {
    std::byte* const places[] = {first_, first_ + size - bytes, first_ + size - bytes, first_ + 1};
    std::byte* const at = places[random.between(0, 3)];
    for (std::size_t i = 0; i < bytes; i += 8) {
      const std::uint64_t noise = random.next();
      std::memcpy(at + i, &noise, std::min<std::size_t>(8, bytes - i));
    }
    return at;
  }

 private:
  [[maybe_unused]] static constexpr std::size_t guard = 1 << 16;
  static constexpr std::size_t size = 1 << 19;
  std::byte* first_;
};

bool bit(const std::uint8_t* bits, std::size_t at) { return (bits[at / 8] >> (at % 8) & 1) != 0; }

bool is_valid(const raw_column& column, std::size_t row) {
  return column.validity == nullptr || bit(column.validity, column.bit_offset + row);
}

struct operands {
  std::array<std::byte, 32> a, b;
  row_answer answer;
};

class trial_runner {
 public:
  explicit trial_runner(const column_case& test) : test_(test) {
    for (int i = 0; i < 1500; ++i) {
      operands row{};
      const bool tame = i < 200;
      test.draw(random_, row.a.data(), row.b.data(), tame);
      row.answer = test.one_row(row.a.data(), row.b.data());
      const bool fails = row.answer.error != error_kind::none;
      (fails ? failing_ : (tame ? tame_ : wild_)).push_back(row);
    }
    REQUIRE((!tame_.empty() && !wild_.empty()));
  }

  /// Tame rows, a wild one in `wildness` if that is not 0, and if there can be one an error at
  /// `bad`.
  void run(std::size_t rows, int wildness, std::size_t bad) {
    a_ = place(0, rows, test_.a_size);
    b_ = place(1, rows, test_.b_size);
    out_ = place(2, rows, test_.out_size);
    if (rows > 0 && bad >= rows && random_.one_in(4)) {
      raw_column& scalar = random_.one_in(2) ? a_ : b_;
      scalar = {scalar.values, nullptr, 0, true};
    }
    if (out_.validity == nullptr &&
        (test_.makes_nulls || a_.validity != nullptr || b_.validity != nullptr)) {
      add_bitmap(out_, 2, rows);
    }
    if (test_.out_size == test_.a_size && !a_.is_scalar && random_.one_in(3)) {
      if (a_.validity != nullptr) out_ = a_;
      out_.values = a_.values;
    }
    fill(rows, wildness, bad);
    call_and_compare(rows);
  }

 private:
  void add_bitmap(raw_column& column, std::size_t which, std::size_t rows) {
    column.bit_offset = static_cast<std::size_t>(random_.between(0, 17));
    const std::size_t bytes = (column.bit_offset + rows + 7) / 8;
    column.validity = reinterpret_cast<std::uint8_t*>(memory_[3 + which].take(bytes, random_));
    if (which == 2) return;
    for (std::size_t i = 0; i < bytes; ++i) {
      column.validity[i] |= static_cast<std::uint8_t>(random_.next() | random_.next());
    }
  }

  raw_column place(std::size_t which, std::size_t rows, std::size_t size) {
    raw_column column{memory_[which].take(rows * size, random_), nullptr, 0, false};
    if (random_.one_in(3)) add_bitmap(column, which, rows);
    return column;
  }

  const operands& pick(const std::vector<operands>& pool) {
    return pool[static_cast<std::size_t>(random_.next() % pool.size())];
  }

  /// Null rows keep the random bytes that they were born with.
  void fill(std::size_t rows, int wildness, std::size_t bad) {
    expected_.assign(rows, {error_kind::none, true});
    for (std::size_t row = 0; row < rows; ++row) {
      const bool is_null = !is_valid(a_, row) || !is_valid(b_, row);
      if (is_null && row != 0) continue;
      const bool wild = row == bad || (wildness != 0 && random_.one_in(wildness));
      const operands& drawn =
          pick(row == bad && !failing_.empty() ? failing_ : (wild ? wild_ : tame_));
      std::byte* const a = a_.values + row * test_.a_size;
      std::byte* const b = b_.values + row * test_.b_size;
      std::memcpy(a, drawn.a.data(), test_.a_size);
      std::memcpy(b, drawn.b.data(), test_.b_size);
      if (is_null) continue;
      expected_[row] = a_.is_scalar || b_.is_scalar ? test_.one_row(a_.is_scalar ? a_.values : a,
                                                                    b_.is_scalar ? b_.values : b)
                                                    : drawn.answer;
    }
  }

  bool same_value(const std::byte* actual, const std::byte* wanted) const {
    using truemul::detail::load;
    // Only where there are vector backends is the order of a product's operands fixed.
    if (!test_.is_hardware || truemul::backend_name() != "scalar")
      return std::memcmp(actual, wanted, test_.out_size) == 0;
    return test_.out_size == 4 ? same_float(load<float>(actual), load<float>(wanted))
                               : same_float(load<double>(actual), load<double>(wanted));
  }

  void call_and_compare(std::size_t rows) {
    const std::size_t size = test_.out_size;
    const std::size_t bitmap_bytes =
        out_.validity == nullptr ? 0 : (out_.bit_offset + rows + 7) / 8;
    const std::vector<std::byte> old_values(out_.values, out_.values + rows * size);
    const std::vector<std::uint8_t> old_bits(out_.validity, out_.validity + bitmap_bytes);
    truemul::error_info error;
    std::size_t nulls = 0;
    try {
      std::optional<hostile_environment> environment;
      if (!test_.is_hardware && random_.one_in(2)) {
        environment.emplace(rounding_directions[random_.between(0, 3)]);
      }
      nulls = test_.run(a_, b_, out_, rows);
    } catch (const truemul::error_info& thrown) {
      error = thrown;
    }

    std::size_t done = 0;
    for (; done < rows && expected_[done].error == error_kind::none; ++done) {
      const row_answer& wanted = expected_[done];
      nulls -= wanted.is_null ? 1 : 0;
      EXPECT(is_valid(out_, done) != wanted.is_null &&
                 (wanted.is_null || same_value(out_.values + done * size, wanted.bytes.data())),
             "row " << done << " of " << rows << "; " << error.cause());
    }
    EXPECT(done == rows ? error == error_kind::none && nulls == 0
                        : error == expected_[done].error && error.row() == done,
           "the error or the null count of " << rows << " rows");
    EXPECT(std::equal(out_.values + done * size, out_.values + rows * size,
                      old_values.begin() + static_cast<std::ptrdiff_t>(done * size)),
           "a row from the failing one on was written");
    for (std::size_t at = 0; at < 8 * bitmap_bytes; ++at) {
      EXPECT(at - out_.bit_offset < done || bit(out_.validity, at) == bit(old_bits.data(), at),
             "bit " << at << " belongs to no finished row");
    }
  }

  const column_case& test_;
  generator random_{16};
  guarded_memory memory_[6];
  std::vector<operands> tame_, wild_, failing_;
  std::vector<row_answer> expected_;
  raw_column a_{}, b_{}, out_{};
};

}  // namespace

void check_columns(const column_case& test) {
  INFO(test.name << " on " << truemul::backend_name());
  trial_runner trials(test);
  constexpr std::size_t never = truemul::no_row;
  const std::size_t few_vectors = std::max<std::size_t>(200 / test.out_size, 70);
  for (std::size_t rows = 0; rows <= few_vectors; ++rows) {
    trials.run(rows, 0, never);
    trials.run(rows, 1, never);
    trials.run(few_vectors, 0, rows);
  }
  // Sparse, so that most wild rows meet the vector code alone; and past one block of validity.
  for (const int wildness : {0, 1, 10, 40, 40, 40}) trials.run(4500, wildness, never);
  trials.run(4500, 100, 4321);
}
