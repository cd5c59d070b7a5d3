// Grouped sums and means of any numeric types against exact rationals.
#include <algorithm>
#include <array>
#include <optional>
#include <vector>

#include "support/catch.hpp"
#include "support/engine.hpp"
#include "support/environment.hpp"
#include "support/memory.hpp"
#include "support/stored.hpp"

namespace {

using namespace truemul;
using namespace oracle;

using bytes = std::vector<std::uint8_t>;

constexpr std::size_t groups = 5;

struct batch {
  std::array<data_type, 2> types;
  std::size_t rows;
  std::vector<std::byte> columns[2];
  std::vector<std::uint32_t> selection;  // of a
  bytes validity;                        // of a's values
  bytes filter;
  std::vector<std::size_t> group_of;

  batch(generator& random, std::array<data_type, 2> given, std::size_t count)
      : types(given), rows(count) {
    for (const std::size_t side : {0U, 1U}) {
      columns[side] =
          draw_column(random, types[side], rows, std::array{2, 4, 9, 18, 30}[random.next() % 5],
                      random.one_in(2) ? 20 : 10000);
    }
    for (bytes* const bits : {&validity, &filter}) {
      bits->resize(random.one_in(3) ? rows / 8 + 1 : 0);
      for (std::uint8_t& byte : *bits)
        byte = static_cast<std::uint8_t>(random.next() | random.next());
    }
    selection.resize(random.one_in(4) ? rows : 0);
    for (std::uint32_t& place : selection) place = static_cast<std::uint32_t>(random.next() % rows);
    const std::size_t used = random.one_in(3) ? 1 : groups - 1;
    for (std::size_t row = 0; row < rows; ++row)
      group_of.push_back(static_cast<std::size_t>(random.next() % used));
  }

  template <class T>
  static const T* or_null(const std::vector<T>& values) {
    return values.empty() ? nullptr : values.data();
  }

  [[nodiscard]] batch_operand a() const {
    return {.values = columns[0].data(),
            .validity = or_null(validity),
            .indices = {or_null(selection), type_id::uint32, rows}};
  }

  [[nodiscard]] std::size_t place(std::size_t row) const {
    return selection.empty() ? row : selection[row];
  }

  [[nodiscard]] bool counts(std::size_t row) const {
    const auto has = [](const bytes& bits, std::size_t at) {
      return bits.empty() || (bits[at / 8] >> at % 8 & 1) != 0;
    };
    return has(validity, place(row)) && has(filter, row);
  }

  [[nodiscard]] mpq_class value(std::size_t side, std::size_t row) const {
    const auto size = static_cast<std::size_t>(types[side].bytes);
    return read_value(&columns[side][(side == 0 ? place(row) : row) * size], types[side]);
  }

  [[nodiscard]] failure add_to(bound_grouped_sum& sum, type_id number) const {
    const int size = data_type{number}.bytes;
    std::vector<std::byte> packed(rows * 8);
    for (std::size_t row = 0; row < rows; ++row)
      write_integer(&packed[row * static_cast<std::size_t>(size)], size,
                    static_cast<unsigned>(group_of[row]));
    return add_to_groups_once(sum, a(), {columns[1].data()}, rows, {packed.data(), number},
                              {or_null(filter)});
  }
};

struct expected_group {
  mpq_class products;
  mpq_class weights;
  bool has_rows = false;
  bound_sum alone;  // for the bytes that it must store
};

void expect(std::vector<expected_group>& all, const batch& in) {
  for (std::size_t group = 0; group < groups; ++group) {
    bytes own(in.rows / 8 + 1);
    for (std::size_t row = 0; row < in.rows; ++row) {
      if (in.group_of[row] != group || !in.counts(row)) continue;
      own[row / 8] |= static_cast<std::uint8_t>(1U << row % 8);
      all[group].products += in.value(0, row) * in.value(1, row);
      all[group].weights += in.value(1, row);
      all[group].has_rows = true;
    }
    all[group].alone.add(in.a(), {in.columns[1].data()}, in.rows, {own.data()});
  }
}

template <class Write>
void check_values(const std::vector<expected_group>& all, bool is_mean, data_type result, mode how,
                  Write write) {
  const auto size = static_cast<std::size_t>(result.bytes);
  std::vector<std::byte> out(groups * size);
  std::uint8_t validity = 0b01010101;
  write(batch_output{out.data(), &validity, 1});
  for (std::size_t group = 0; group < groups; ++group) {
    const expected_group& wanted = all[group];
    std::byte value[32];
    const bool is_valid =
        wanted.has_rows && (!is_mean || wanted.weights != 0) &&
        fit_stored(value, result,
                   is_mean ? mpq_class(wanted.products / wanted.weights) : wanted.products, how,
                   false) == error_kind::none;
    REQUIRE((validity >> (group + 1) & 1) == int{is_valid});
    if (!is_valid) continue;
    const std::byte* const actual = &out[group * size];
    REQUIRE((result.is_floating() ? read_float(actual, result) == read_float(value, result)
                                  : std::equal(value, value + size, actual)));
  }
}

std::vector<bytes> bytes_of(const bound_grouped_sum& sum) {
  std::vector<bytes> all;
  all.reserve(sum.size());
  for (std::size_t group = 0; group < sum.size(); ++group) all.push_back(sum.to_bytes(group));
  return all;
}

/// Runs `change` with ever more memory until it succeeds. Each failure must leave `read()` as it
/// was.
template <class Read, class Change>
void with_least_memory(Read read, Change change) {
  const auto before = read();
  for (std::size_t allowed = 0;; ++allowed) {
    std::optional<rationed_memory> ration(std::in_place, allowed);
    const failure fault = change();
    ration.reset();
    if (fault == error_kind::none) return;
    REQUIRE((fault == error_kind::no_memory && read() == before));
  }
}

TEST_CASE("each group is exact, stores a sum's bytes, and survives every failure", "[columns]") {
  generator random(2102);
  for (int trial = 0; trial < 700; ++trial) {
    using enum type_id;
    const auto any_operand = [&random]() -> data_type {
      if (random.one_in(15)) return {sql_decimal, 4, 2, 2};
      return random.one_in(6) ? data_type{decimal} : any_type(random);
    };
    std::array types{any_operand(), any_operand()};
    if (random.one_in(3)) types[1] = types[0];
    const data_type result = any_type(random);
    const auto how =
        std::array{mode::tie_to_even, mode::floor, mode::tie_away_from_zero}[random.next() % 3];
    INFO("trial " << trial << ": " << to_string(types[0]) << " * " << to_string(types[1])
                  << " into " << to_string(result) << ", on " << backend_name());
    const multiply_options options{
        .preferences = {{"rounding", {name_of(how)}}, {"overflow", {"null"}}},
        .result_type = result};
    std::vector<expected_group> all(groups,
                                    {0, 0, false, bind_sum_once(types[0], types[1], options)});
    bound_grouped_sum sum = bind_groups_once(types[0], types[1], options);
    sum.resize(groups);
    const bound_grouped_sum empty = sum;
    const bound_aggregate mean =
        bind_aggregate_once(aggregate::weighted_mean, types[0], types[1], options);
    std::vector<std::uint64_t> memory(2 * groups * mean.state_size() / 8);
    std::vector<void*> states(2 * groups);
    for (std::size_t i = 0; i < states.size(); ++i) states[i] = &memory[i * mean.state_size() / 8];
    const auto read_sums = [&sum] { return bytes_of(sum); };
    const auto read_means = [&] {
      std::vector<bytes> stored(groups);
      std::transform(states.begin(), states.begin() + groups, stored.begin(),
                     [&](void* state) { return mean.to_bytes(state); });
      return stored;
    };

    for (int round = 0; round < 3; ++round) {
      batch in(random, types,
               static_cast<std::size_t>(random.one_in(60) ? 5000 : random.between(1, 200)));
      expect(all, in);
      const type_id number = std::array{int32, uint32, int64, uint8, int16}[random.next() % 5];
      std::optional<hostile_environment> environment;
      if (random.one_in(3)) environment.emplace(rounding_directions[trial % 4]);
      if (const std::size_t bad = random.next() % in.rows; in.counts(bad)) {
        const auto before = bytes_of(sum);
        const std::size_t good = std::exchange(in.group_of[bad], groups);
        REQUIRE((in.add_to(sum, number).row() == bad && bytes_of(sum) == before));
        in.group_of[bad] = good;
      }
      // The first batch goes straight in, the second through a merge, and the third through bytes.
      std::vector<void*> state_of;
      state_of.reserve(in.group_of.size());
      for (const std::size_t group : in.group_of)
        state_of.push_back(states[group + (round == 0 ? 0 : groups)]);
      const auto add_means = [&] {
        return add_to_states_once(mean, in.a(), {in.columns[1].data()}, in.rows, state_of.data(),
                                  {batch::or_null(in.filter)});
      };
      with_least_memory(read_means, add_means);
      bound_grouped_sum part = empty;
      with_least_memory(read_sums, [&] { return in.add_to(round == 0 ? sum : part, number); });
      if (round == 1) {
        with_least_memory(read_sums, [&] { return sum.try_merge(part); });
        with_least_memory(read_means,
                          [&] { return mean.try_merge(&states[groups], states.data(), groups); });
      }
      for (std::size_t group = 0; round == 2 && group < groups; ++group) {
        with_least_memory(read_sums,
                          [&] { return sum.try_add_bytes(group, part.to_bytes(group)); });
        with_least_memory(read_means, [&] {
          return mean.try_add_bytes(states[group], mean.to_bytes(states[groups + group]));
        });
      }
      mean.destroy(&states[groups], groups);
    }

    const bound_grouped_sum copy = sum;
    for (std::size_t group = 0; group < groups; ++group)
      REQUIRE(copy.to_bytes(group) == all[group].alone.to_bytes());
    check_values(all, false, result, how, [&](const batch_output& out) { copy.values(out); });
    check_values(all, true, result, how,
                 [&](const batch_output& out) { mean.values(states.data(), groups, out); });
    mean.destroy(states.data(), groups);
  }
}

TEST_CASE("a state that is never destroyed is freed with its aggregate", "[columns]") {
  const std::vector<double> values{1e300, 1e-300, 1e200, 1e-200, 1e100, 1e-100};
  std::uint64_t memory[3][8] = {};
  void* const states[] = {memory[0], memory[0], memory[1], memory[1], memory[2], memory[2]};
  const bound_aggregate sum =
      bind_aggregate_once(aggregate::sum_of_products, type_id::float64, type_id::float64);
  const rationed_memory three(3);
  REQUIRE(add_to_states_once(sum, {values.data()}, {values.data()}, 6, states) == error_kind::none);
  // All have allocated. LeakSanitizer sees to the first and the last.
  CHECK(rationed_memory::left == 0);
  sum.destroy(states + 2, 2);
}

TEST_CASE("a sum within 191 bits and a sign stays in a group's 40 bytes", "[columns]") {
  const data_type wide{type_id::sql_decimal, 38, 0};
  const data_type result{type_id::sql_decimal, 76, 0};
  for (const int sign : {1, -1}) {
    bound_grouped_sum sum = bind_groups_once(wide, wide, {.result_type = result});
    sum.resize(1);
    std::byte a[16];
    std::byte b[16];
    write_integer(a, 16, sign * (mpz_class(1) << 100));
    write_integer(b, 16, (mpz_class(1) << 89) - (1 << 26));
    const std::int32_t first[4] = {};
    const auto add = [&] {
      return add_to_groups_once(sum, {a, nullptr, 0, true}, {b, nullptr, 0, true}, 4, {first});
    };
    {
      const rationed_memory none(0);
      CHECK(add() == error_kind::none);
      CHECK(add().message() == "there is not enough memory for a group's sum at row 0");
    }
    CHECK(add() == error_kind::none);
    std::byte total[32];
    std::uint8_t validity = 0;
    sum.values({total, &validity});
    CHECK(read_integer(total, result) == 8 * read_integer(a, wide) * read_integer(b, wide));
  }
}

}  // namespace
