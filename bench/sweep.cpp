// Looks for cliffs: every pair of numeric column types into every result, on small values, beside a
// checked int64 loop. There are thousands, so this keeps its own time.
#include <algorithm>
#include <chrono>
#include <cstdio>
#include <string>
#include <vector>

#include "bound.hpp"

namespace bench {
namespace {

using namespace truemul;

constexpr double cliff = 5;

template <class Work>
double best_time(Work work, int repetitions) {
  std::chrono::duration<double, std::nano> best = std::chrono::hours(1);
  for (int i = 0; i < repetitions; ++i) {
    const auto start = std::chrono::steady_clock::now();
    work();
    best = std::min<decltype(best)>(best, std::chrono::steady_clock::now() - start);
  }
  return best.count() / batch_rows;
}

/// Up to 11, with two places where the type has them.
operand small_values(data_type type) {
  if (type.is_integer()) return {type, [] { return std::to_string(between(0, 11)); }};
  const auto zeros = static_cast<std::size_t>(std::max(type.scale - 2, 0));
  return {type, [zeros] { return std::to_string(between(0, 1100)) + std::string(zeros, '0'); }};
}

std::string name_of(data_type type) {
  return to_string(type) + (type.is_sql_decimal() ? " in " + std::to_string(type.bytes) : "");
}

/// Whether some rule set would give two such operands a result of this family.
bool is_of_their_kind(data_type a, data_type b, data_type result) {
  const bool has_float = a.is_floating() || b.is_floating();
  if (result.is_integer()) return a.is_integer() && b.is_integer();
  if (result.is_floating()) return has_float;
  return result.is_sql_decimal() ? !has_float || a.is_sql_decimal() || b.is_sql_decimal()
                                 : !has_float;
}

struct timing {
  double multiple;
  std::string work;
};

void print_worst(const char* title, std::vector<timing>& all, const char* target) {
  std::sort(all.begin(), all.end(),
            [](const timing& x, const timing& y) { return x.multiple > y.multiple; });
  const auto over =
      std::count_if(all.begin(), all.end(), [](const timing& x) { return x.multiple > cliff; });
  std::printf(
      "\n%s: %zu combinations, median %.1fx, %td over %.0fx%s\n\n| The worst | Times the loop |\n| "
      "--- | --- |\n",
      title, all.size(), all[all.size() / 2].multiple, over, cliff, over == 0 ? "" : target);
  const char* const more = std::getenv("TRUEMUL_WORST");
  const std::size_t shown = std::min(all.size(), more == nullptr ? 5 : std::stoul(more));
  for (std::size_t i = 0; i < shown; ++i)
    std::printf("| %s | %.1f |\n", all[i].work.c_str(), all[i].multiple);
}

}  // namespace

void print_sweep() {
  using enum type_id;
  const data_type types[] = {int8,       int16,       int32,         int64,        uint8,
                             uint16,     uint32,      uint64,        int128,       uint128,
                             float32,    float64,     decimal,       dec(9, 2, 4), dec(18, 4, 8),
                             dec(15, 2), dec(38, 10), dec(60, 6, 32)};
  std::vector<std::byte*> lefts;
  std::vector<std::byte*> rights;
  for (const data_type type : types) {
    lefts.push_back(column_for(small_values(type)));
    rights.push_back(column_for(small_values(type)));
  }
  std::byte* const out = column<std::byte>(32 * batch_rows).data();
  std::uint8_t* const valid = column<std::uint8_t>(batch_rows / 8).data();
  const double loop_time = best_time(
      [&] {
        loop(view<std::int64_t>(lefts[3]).data(), view<std::int64_t>(rights[3]).data(),
             view<std::int64_t>(out).data(), batch_rows, builtin_checked<std::int64_t>);
      },
      1000);

  std::vector<timing> kinds[2];
  for (std::size_t i = 0; i < std::size(types); ++i) {
    for (std::size_t j = 0; j < std::size(types); ++j) {
      for (const data_type result : types) {
        // Where a negative product has no value, the signed operands' rows would all be errors.
        const auto is_unsigned = [](data_type type) {
          return type.is_integer() && !type.is_signed_integer();
        };
        if (is_unsigned(result) && !(is_unsigned(types[i]) && is_unsigned(types[j]))) continue;
        const bound_multiply kernel = bind(types[i], types[j], {.result_type = result});
        const auto run = [&] { kernel.run({lefts[i]}, {rights[j]}, {out, valid}, batch_rows); };
        double time = best_time(run, 5);
        if (time > cliff * loop_time && time < 2 * cliff * loop_time) time = best_time(run, 100);
        kinds[is_of_their_kind(types[i], types[j], result) ? 0 : 1].push_back(
            {time / loop_time,
             name_of(types[i]) + " x " + name_of(types[j]) + " into " + name_of(result)});
      }
    }
  }
  std::printf("A checked int64 loop takes %.3g ns a row.\n", loop_time);
  print_worst("Into a result of the operands' kind", kinds[0], " MISSED");
  print_worst("Into any other result", kinds[1], "");
}

}  // namespace bench
