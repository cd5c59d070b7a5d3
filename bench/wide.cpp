// Amounts beyond 64 bits, as DECIMAL(38,18) holds them, beside loops on Boost's int256_t. Each
// loop's answers are checked against ours.
#include <cstring>
#include <stdexcept>
#include <string>

#include <truemul/sum.hpp>

#include "bound.hpp"

#ifdef HAVE_BOOST
#include <boost/multiprecision/cpp_int.hpp>
#endif

namespace bench {
namespace {

using namespace truemul;

constexpr std::int64_t unit = 1'000'000'000'000'000'000;

/// The same values in another storage.
const std::byte* stored_in(int bytes, std::span<int128> values) {
  const auto size = static_cast<std::size_t>(bytes);
  std::byte* const stored = column<std::byte>(batch_rows * size).data();
  for (std::size_t row = 0; row < batch_rows; ++row) {
    const int128 extended[] = {values[row], values[row] >> 127};
    std::memcpy(stored + row * size, extended, size);
  }
  return stored;
}

struct wide_job {
  std::string work;
  std::span<int128> a, b;
  data_type a_type = dec(38, 18), b_type = dec(38, 18), result = dec(38, 18);
  const char* mode = "TIE_AWAY_FROM_ZERO";

  std::string ours(std::byte*& out) const {
    return measure_bound(
        work, bind(a_type, b_type, {.preferences = {{"rounding", {mode}}}, .result_type = result}),
        stored_in(a_type.bytes, a), stored_in(b_type.bytes, b), out);
  }

  void beside(const std::string& peer, double target) const {
    std::byte* out = nullptr;
    compare(work, ours(out), {peer}, target);
  }

  /// The peer rounds ties away. Returns the name of our measurement.
  [[nodiscard]] std::string beside_boost() const {
    std::byte* products = nullptr;
    std::string name = ours(products);
#ifdef HAVE_BOOST
    using boost::multiprecision::int256_t;
    const auto product = [limit = int256_t(pow(int256_t(10), 38))](int128 x, int128 y) {
      int256_t exact = int256_t(x) * int256_t(y);
      exact += exact.sign() * (unit / 2);
      exact /= unit;
      if (abs(exact) >= limit) overflowed();
      return static_cast<int128>(exact);
    };
    const auto out = column<int128>(batch_rows);
    loop(a.data(), b.data(), out.data(), batch_rows, product);
    if (std::memcmp(out.data(), products, out.size_bytes()) != 0)
      throw std::runtime_error(work + ": Boost disagrees");
    measure_loop(work + "/a loop on Boost int256_t", a, b, out, product);
#endif
    compare(work, name, {work + "/a loop on Boost int256_t"}, 12);
    return name;
  }
};

void add_wide_sum(std::span<int128> a, std::span<int128> b) {
  const std::string work = "wide (38,18) x (38,18), summed";
  using total = sql_decimal<76, 36>;
  const auto ours = [a, b, out = column<total>(1)] {
    const auto typed = [](std::span<int128> x) {
      return view<sql_decimal<38, 18>>(std::as_writable_bytes(x).data());
    };
    return out[0] = sum_of_products<total>(typed(a), typed(b));
  };
#ifdef HAVE_BOOST
  using boost::multiprecision::int256_t;
  const auto theirs = [a, b, out = column<int256_t>(1)] {
    int256_t sum = 0;
    for (std::size_t row = 0; row < batch_rows; ++row) sum += int256_t(a[row]) * int256_t(b[row]);
    return out[0] = sum;
  };
  if (parse<total>(theirs().str() + "e-36") != ours())
    throw std::runtime_error(work + ": Boost disagrees");
  measure(work + "/a loop on Boost int256_t", theirs, batch_rows);
#endif
  compare(work, measure(work + "/truemul", ours, batch_rows), {work + "/a loop on Boost int256_t"},
          8);
}

}  // namespace

void add_wide_jobs() {
  const auto a = amounts(60, 84);
  const auto b = amounts(56, 70);
  const std::string work = "wide (38,18) x (38,18) into (38,18)";
  const std::string first = wide_job{work, a, b}.beside_boost();
  for (const char* mode : {"TIE_TO_EVEN", "TIE_TO_ODD", "FLOOR", "AWAY_FROM_ZERO"}) {
    wide_job{.work = work + ", " + mode, .a = a, .b = b, .mode = mode}.beside(
        work + "/a loop on Boost int256_t", 12);
  }
  static_cast<void>(wide_job{work + ", a quarter of the rows exact ties",
                             amounts(60, 84, 5'000'000'000), amounts(56, 70, 100'000'000)}
                        .beside_boost());
  wide_job{"wide (38,18) x (18,8) in 8 bytes", a, amounts(20, 36), dec(38, 18), dec(18, 8, 8)}
      .beside(first, within(1.5));
  wide_job{"wide (38,18) x (18,8) in 16 bytes", a, amounts(20, 36), dec(38, 18), dec(18, 8)}.beside(
      first, within(1.5));
  wide_job{"wide, in 32 bytes", a, b, dec(76, 18, 32), dec(76, 18, 32), dec(76, 18, 32)}.beside(
      first, within(1.5));
  wide_job{"wide, into (38,6)", a, b, dec(38, 18), dec(38, 18), dec(38, 6)}.beside(first, 0);
  wide_job{"wide, with results beyond 98 bits", amounts(95, 104), b}.beside(first, 0);
  add_wide_sum(a, b);
}

}  // namespace bench
