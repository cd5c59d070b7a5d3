// usage: benchmarks SUITE [Google Benchmark's flags]
// Google Benchmark's lines go to standard error, and the table of ratios to standard output.
#include <benchmark/benchmark.h>

#include <algorithm>
#include <cstdio>
#include <iostream>
#include <map>

#include <truemul/columns.hpp>

#include "harness.hpp"

namespace bench {
namespace {

struct comparison {
  std::string work, ours;
  std::vector<std::string> peers;
  double target;
};

struct registry {
  std::map<std::string, std::size_t> row_counts;
  std::map<std::string, double> best;  // nanoseconds a row
  std::vector<comparison> comparisons;
  std::vector<std::unique_ptr<std::byte[]>> memory;
};

registry& all() {
  static registry instance;
  return instance;
}

/// Keeps each benchmark's best repetition: noise only ever adds time.
class best_time_reporter : public benchmark::ConsoleReporter {
 public:
  best_time_reporter() : ConsoleReporter(OO_None) { SetOutputStream(&std::cerr); }

  void ReportRuns(const std::vector<Run>& runs) override {
    std::vector<Run> medians;
    for (const Run& run : runs) {
      if (run.aggregate_name == "median") medians.push_back(run);
      if (run.run_type != Run::RT_Iteration) continue;
      const std::string& name = run.run_name.function_name;
      const double time = run.GetAdjustedRealTime() / static_cast<double>(all().row_counts[name]);
      double& best = all().best.try_emplace(name, time).first->second;
      best = std::min(best, time);
    }
    ConsoleReporter::ReportRuns(medians);
  }
};

std::string contestant(const std::string& name) { return name.substr(name.rfind('/') + 1); }

void print_row(const comparison& row) {
  const std::map<std::string, double>& best = all().best;
  if (!best.contains(row.ours)) return;
  std::string fastest;
  std::string skipped;
  for (const std::string& peer : row.peers) {
    if (!best.contains(peer)) {
      skipped += " (SKIPPED " + contestant(peer) + ')';
    } else if (fastest.empty() || best.at(peer) < best.at(fastest)) {
      fastest = peer;
    }
  }
  std::printf("| %s | %.3g | %s%s ", row.work.c_str(), best.at(row.ours),
              contestant(fastest).c_str(), skipped.c_str());
  if (fastest.empty()) {
    std::printf("| | | |\n");
    return;
  }
  const double ratio = best.at(fastest) / best.at(row.ours);
  std::printf("| %.3g | %.2fx |", best.at(fastest), ratio);
  if (row.target != 0) std::printf(" %.2fx%s", row.target, ratio < row.target ? " MISSED" : "");
  std::printf(" |\n");
}

}  // namespace

std::string measure(const std::string& name, std::function<void()> work, std::size_t count) {
  all().row_counts[name] = count;
  benchmark::RegisterBenchmark(name.c_str(), [work = std::move(work)](benchmark::State& state) {
    for ([[maybe_unused]] auto iteration : state) {
      work();
      benchmark::ClobberMemory();
    }
  });
  return name;
}

void record(const std::string& name, double nanoseconds_per_row) {
  all().best[name] = nanoseconds_per_row;
}

void compare(const std::string& work, const std::string& ours,
             const std::vector<std::string>& peers, double target) {
  all().comparisons.push_back({work, ours, peers, target});
}

void* allocate(std::size_t bytes) {
  constexpr std::size_t page = 4096;
  std::size_t room = bytes + page;
  void* start = all().memory.emplace_back(std::make_unique_for_overwrite<std::byte[]>(room)).get();
  return std::align(page, bytes, start, room);
}

std::mt19937_64& random_bits() {
  static std::mt19937_64 engine(2048);
  return engine;
}

std::string digits(int least, int most) {
  std::string text = std::to_string(between(1, 9));
  for (std::int64_t left = between(least, most) - 1; left > 0; --left) {
    text += std::to_string(between(0, 9));
  }
  return text;
}

void overflowed() { throw std::overflow_error("a benchmark's operands overflowed"); }

}  // namespace bench

int main(int argc, char** argv) try {
  benchmark::Initialize(&argc, argv);
  const std::string suite = argc == 2 ? argv[1] : "";
  std::string title = suite;
  if (suite != "scalar" && suite != "formulas") {
    title += " on " + std::string(truemul::backend_name());
    const char* const ceiling = std::getenv("TRUEMUL_BACKEND");
    if (ceiling != nullptr && truemul::backend_name() != ceiling) {
      std::cout << "\nSKIPPED: this machine has no " << ceiling << '\n';
      return suite == "duckdb" ? 77 : 0;
    }
  }
  if (suite == "scalar") {
    bench::add_integers_and_floats();
#ifdef __x86_64__
    if (__builtin_cpu_supports("fma")) bench::add_directed_rounding_with_fma();
#endif
    bench::add_decimals();
    bench::add_sql_decimals();
  } else if (suite == "formulas") {
    bench::add_formulas();
  } else if (suite == "columns") {
    bench::add_integer_columns();
    bench::add_float_columns();
    bench::add_decimal_columns();
    bench::add_large_columns();
  } else if (suite == "jobs") {
    bench::add_jobs();
    bench::add_wide_jobs();
  } else if (suite == "formula_columns") {
    bench::add_formula_columns();
  } else if (suite == "sums") {
    bench::add_sums();
    bench::add_decimal_sums();
  } else if (suite == "groups") {
    bench::add_groups();
  } else if (suite == "templates") {
    bench::add_templates();
  } else if (suite == "sweep" || suite == "duckdb") {
    std::printf("\n### %s\n\n", title.c_str());
    if (suite == "sweep") bench::print_sweep();
    return 0;
  } else {
    std::cerr << "usage: benchmarks SUITE [Google Benchmark's flags]; bench/run lists the suites\n";
    return 1;
  }
  bench::best_time_reporter reporter;
  benchmark::RunSpecifiedBenchmarks(&reporter);
  std::printf("\n### %s\n\n| Work | ns a row | Fastest peer | Its ns | Ratio | Target |\n",
              title.c_str());
  std::printf("| --- | --- | --- | --- | --- | --- |\n");
  for (const auto& row : bench::all().comparisons) bench::print_row(row);
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
