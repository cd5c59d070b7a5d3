// The 96-bit decimal beside System.Decimal, rust_decimal, decimax and Intel's BID128, on the same
// values.
#include <dlfcn.h>

#include <cstdio>
#include <fstream>
#include <sstream>

#include <truemul/columns.hpp>
#include <truemul/sum.hpp>

#include "harness.hpp"

#ifdef HAVE_RUST
extern "C" void* rust_load(int library, const char* a_lines, const char* b_lines);
extern "C" void rust_run(void* loaded, int operation);
extern "C" const char* rust_products(void* loaded);
#endif

#ifdef HAVE_INTEL
// libbidgcc000: arguments by value, with the rounding mode and the flags passed in.
struct alignas(16) bid128 {
  std::uint64_t words[2];
};
// NOLINTBEGIN(bugprone-reserved-identifier): the library's own names
extern "C" bid128 __bid128_mul(bid128 a, bid128 b, unsigned rounding, unsigned* flags);
extern "C" bid128 __bid128_from_string(char* text, unsigned rounding, unsigned* flags);
// NOLINTEND(bugprone-reserved-identifier)
#endif

namespace bench {
namespace {

using namespace truemul;

/// In the order in which the peers number them.
constexpr const char* operations[] = {"multiply", "add",   "divide", "compare",
                                      "round",    "parse", "print"};

/// One in ten is negative.
decimal any_decimal(int least_digits, int most_digits, int least_scale, int most_scale) {
  const std::string text = digits(least_digits, most_digits);
  const auto x = parse<decimal>(text + "e-" + std::to_string(between(least_scale, most_scale)));
  return between(0, 9) == 0 ? -x : x;
}

std::string lines_of(std::span<decimal> values) {
  std::string text;
  for (const decimal x : values) text += to_string(x) + '\n';
  return text;
}

struct rust_peer {
  std::string name;
  int library = 0;
  void* (*load)(int library, const char* a_lines, const char* b_lines) = nullptr;
  void (*run)(void* loaded, int operation) = nullptr;
  const char* (*products)(void* loaded) = nullptr;
};

/// A peer that is missing has no functions. Two versions of a crate cannot be linked together, so
/// the older rust_decimal, which is the quicker at some things, is a shared library.
std::vector<rust_peer> rust_peers() {
  std::vector<rust_peer> peers{{"/rust_decimal"}, {"/decimax"}, {"/rust_decimal 1.23"}};
#ifdef HAVE_RUST
  for (const int library : {0, 1}) {
    rust_peer& peer = peers[static_cast<std::size_t>(library)];
    peer = {peer.name, library, rust_load, rust_run, rust_products};
  }
#endif
  const char* const path = std::getenv("TRUEMUL_OLDER_RUST_PEER");
  if (void* const older = path == nullptr ? nullptr : dlopen(path, RTLD_NOW)) {
    peers[2].load = reinterpret_cast<decltype(rust_peer::load)>(dlsym(older, "rust_load"));
    peers[2].run = reinterpret_cast<decltype(rust_peer::run)>(dlsym(older, "rust_run"));
    peers[2].products =
        reinterpret_cast<decltype(rust_peer::products)>(dlsym(older, "rust_products"));
  }
  return peers;
}

struct workload {
  std::string name;
  std::span<decimal> a, b, out = column<decimal>();

  [[nodiscard]] std::string work(std::size_t operation) const {
    return "decimal " + name + ", " + operations[operation];
  }

  [[nodiscard]] std::vector<std::string> peers(std::size_t operation) const {
    std::vector<std::string> names{work(operation) + "/System.Decimal"};
    for (const rust_peer& peer : rust_peers()) names.push_back(work(operation) + peer.name);
    if (operation == 0) names.push_back(work(0) + "/Intel BID128");
    return names;
  }

  /// Ranks us beside the peers that give our answers. decimax and Intel's decimal have more digits,
  /// so their quotients differ, as do the products and sums that we round. Those are shown apart.
  void rank(const std::string& title, std::size_t operation, const std::string& ours,
            double target) const {
    const bool is_rounded = operation == 2 || (operation < 2 && name != "money" && name != "fx");
    std::vector<std::string> ranked;
    std::vector<std::string> apart;
    for (const std::string& peer : peers(operation)) {
      const bool has_more_digits = peer.ends_with("/decimax") || peer.ends_with("/Intel BID128");
      (is_rounded && has_more_digits ? apart : ranked).push_back(peer);
    }
    compare(title, ours, ranked, target);
    if (!apart.empty()) compare(title + ", beside more digits", ours, apart);
  }

  /// .NET times itself, in a process of its own, before anything else is timed.
  void run_dotnet(std::size_t operation_count) const {
    const char* const assembly = std::getenv("TRUEMUL_DOTNET_PEER");
    if (assembly == nullptr) return;
    const std::string data = std::string(assembly) + ".txt";
    std::ofstream(data) << lines_of(a) << lines_of(b);
    const std::string command =
        "dotnet '" + std::string(assembly) + "' '" + data + "' " + std::to_string(operation_count);
    const std::unique_ptr<FILE, int (*)(FILE*)> output(popen(command.c_str(), "r"), pclose);
    char line[64];
    for (std::size_t i = 0; output && std::fgets(line, sizeof line, output.get()) != nullptr; ++i) {
      record(work(i) + "/System.Decimal", std::stod(line));
    }
  }

  /// A peer's products are ours, to within the unit that its other digits or rounding may make.
  void check_products(const std::string& peer, const char* lines) const {
    std::istringstream in(lines);
    std::string line;
    for (std::size_t row = 0; row < a.size(); ++row) {
      const decimal ours = a[row] * b[row];
      const decimal unit =
          decimal::from_protobuf({1, 0, 2 * static_cast<std::uint32_t>(ours.scale())});
      if (!std::getline(in, line) ||
          abs(parse<decimal>(line) - ours) >
              (ours.scale() == a[row].scale() + b[row].scale() ? 0 : unit)) {
        throw std::runtime_error(work(0).append(peer).append(" disagrees: ").append(line));
      }
    }
  }

  void add_peers(std::size_t operation_count) const {
    run_dotnet(operation_count);
    for (const rust_peer& peer : rust_peers()) {
      if (peer.load == nullptr) continue;
      void* const loaded = peer.load(peer.library, lines_of(a).c_str(), lines_of(b).c_str());
      check_products(peer.name, peer.products(loaded));
      for (std::size_t i = 0; i < operation_count; ++i)
        measure(work(i) + peer.name, [=, run = peer.run] { run(loaded, static_cast<int>(i)); });
    }
#ifdef HAVE_INTEL
    const auto convert = [](const decimal* next) {
      unsigned flags = 0;
      return column_of([&] { return __bid128_from_string(to_string(*next++).data(), 0, &flags); });
    };
    measure_loop(work(0) + "/Intel BID128", convert(a.data()), convert(b.data()), column<bid128>(),
                 [](bid128 x, bid128 y) {
                   unsigned flags = 0;
                   return __bid128_mul(x, y, 0, &flags);
                 });
#endif
  }

  [[nodiscard]] std::string measure_products() const {
    return measure_loop(work(0) + "/truemul's scalar loop", a, b, out,
                        [](decimal x, decimal y) { return multiply(x, y); });
  }
};

std::vector<workload> workloads() {
  const auto half_rounding = [] {
    if (between(0, 9) == 0) return 0.00_m;
    return between(0, 8) < 5 ? any_decimal(26, 28, 22, 26) : any_decimal(3, 7, 2, 2);
  };
  return {{"half rounding", column_of(half_rounding),
           column_of([] { return any_decimal(14, 18, 14, 14); })},
          {"half rounding, short rate", column_of(half_rounding),
           column_of([] { return any_decimal(5, 6, 4, 4); })},
          {"money", column_of([] { return any_decimal(3, 7, 2, 2); }),
           column_of([] { return any_decimal(1, 5, 3, 3); })},
          {"fx", column_of([] { return any_decimal(10, 14, 2, 2); }),
           column_of([] { return any_decimal(9, 12, 10, 10); })},
          {"full", column_of([] { return any_decimal(28, 28, 18, 27); }),
           column_of([] { return any_decimal(28, 28, 20, 28); })}};
}

void add_other_operations(const workload& data) {
  const auto add = [&data](std::size_t operation, auto a, auto out, auto compute) {
    data.rank(data.work(operation), operation,
              measure_loop(data.work(operation) + "/truemul", a, data.b, out, compute), 1);
  };
  const std::string lines = lines_of(data.a);
  char* const kept = column<char>(lines.size()).data();
  std::string_view rest(kept, lines.copy(kept, lines.size()));
  const auto texts = column_of([&rest] {
    const std::string_view text = rest.substr(0, rest.find('\n'));
    rest.remove_prefix(text.size() + 1);
    return text;
  });
  add(1, data.a, data.out, [](decimal x, decimal y) { return x + y; });
  add(2, data.a, data.out, [](decimal x, decimal y) { return x / y; });
  add(3, data.a, column<bool>(), [](decimal x, decimal y) { return x < y; });
  add(4, data.a, data.out, [](decimal x, decimal) { return round(x, 1); });
  add(5, texts, data.out, [](std::string_view text, decimal) { return parse<decimal>(text); });
  add(6, data.a, column<char*>(), [buffer = column<char>(80).data()](decimal x, decimal) {
    return to_chars(buffer, buffer + 80, x).ptr;
  });
}

}  // namespace

void add_decimals() {
  for (const workload& data : workloads()) {
    const bool only_products = data.name == "fx" || data.name.starts_with("half");
    data.add_peers(only_products ? 1 : std::size(operations));
    const std::string ours = data.measure_products();
    data.rank(data.work(0), 0, ours, parity);
    compare(data.work(0) + ", beside .NET", ours, {data.work(0) + "/System.Decimal"});
    if (!only_products) add_other_operations(data);
  }
}

void add_decimal_sums() {
  for (const workload& data : workloads()) {
    if (data.name != "money" && data.name != "fx") continue;
    const std::string work = "decimal " + data.name + ", summed";
    std::vector<std::string> peers;
    for (const rust_peer& peer : rust_peers()) {
      peers.push_back(work + peer.name);
      if (peer.load == nullptr) continue;
      void* const loaded =
          peer.load(peer.library, lines_of(data.a).c_str(), lines_of(data.b).c_str());
      measure(peers.back(), [loaded, run = peer.run] { run(loaded, int{std::size(operations)}); });
    }
    compare(work,
            measure(work + "/truemul", [data] { data.out[0] = sum_of_products(data.a, data.b); }),
            peers, data.name == "money" ? 5 : 0);
  }
}

void add_decimal_columns() {
  const auto measure_columns = [](const workload& data) {
    return measure(
        data.work(0) + "/columns", [data] { multiply_columns(data.a, data.b, data.out); },
        data.out.size());
  };
  for (const workload& data : workloads()) {
    data.add_peers(1);
    const std::string ours = measure_columns(data);
    data.rank("decimal " + data.name, 0, ours, parity);
    compare("decimal " + data.name, ours, {data.measure_products()},
            data.name == "full" ? 1.5 : parity);
  }
  const auto mixed = [] { return any_decimal(1, 20, 6, 14); };
  // The longer column has more rows than a branch predictor can learn.
  for (const std::size_t count : {rows, std::size_t{65536}}) {
    const workload data{"of mixed sizes" + std::string(count == rows ? "" : ", long"),
                        column_of(mixed, count), column_of(mixed, count), column<decimal>(count)};
    compare("decimal " + data.name, measure_columns(data), {data.measure_products()}, parity);
  }
}

}  // namespace bench
