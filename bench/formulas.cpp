// Formulas rounded once, beside the same lines by operators, by hand, and in Boost's rationals.
#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

#include <truemul/allocate.hpp>
#include <truemul/power.hpp>

#include "lines.hpp"

#ifdef HAVE_BOOST
#include <boost/multiprecision/cpp_int.hpp>
#endif

#ifdef HAVE_RUST
extern "C" void* rust_load(int library, const char* a_lines, const char* b_lines);
extern "C" void rust_run(void* loaded, int operation);
#endif

namespace bench {
namespace {

using namespace truemul;

decimal any_decimal(std::int64_t least, std::int64_t most, int scale) {
  return parse<decimal>(std::to_string(between(least, most)) + "e-" + std::to_string(scale));
}

struct order {
  decimal price;
  int quantity;
};

struct terms {
  decimal discount, tax;
};

#ifdef HAVE_BOOST
using rational = boost::multiprecision::cpp_rational;

/// Its operands are converted beforehand, and its cents are left as an integer.
template <class Line>
void add_rationals(const std::string& work, std::span<order> orders, std::span<terms> rates,
                   Line line) {
  const auto exactly = [](decimal x) {
    const auto unit = power<std::int64_t>(10, x.scale());
    return rational(multiply<std::int64_t>(x, unit), unit);
  };
  std::vector<std::array<rational, 3>> operands;
  operands.reserve(rows);
  for (std::size_t i = 0; i < rows; ++i) {
    operands.push_back(
        {exactly(orders[i].price), exactly(rates[i].discount), exactly(rates[i].tax)});
  }
  measure(work + "/Boost cpp_rational", [=, out = column<std::int64_t>()] {
    for (std::size_t i = 0; i < rows; ++i) {
      const rational x = line(operands[i][0], orders[i].quantity, operands[i][1], operands[i][2]);
      out[i] =
          static_cast<std::int64_t>((numerator(x) * 200 + denominator(x)) / (denominator(x) * 2));
    }
  });
}
#endif

void add_invoice(const std::string& work, int price_scale, int rate_scale, double target) {
  const auto places = [](int scale) { return power<std::int64_t>(10, scale); };
  const auto orders = column_of([&] {
    return order{any_decimal(places(price_scale), places(price_scale + 4), price_scale),
                 static_cast<int>(between(1, 100))};
  });
  const auto rates = column_of([&] {
    return terms{any_decimal(0, places(rate_scale - 2) / 2, rate_scale - 2),
                 any_decimal(0, places(rate_scale) / 4, rate_scale)};
  });
  const auto out = column<decimal>();
  const std::string ours =
      measure_lines(work + "/truemul", orders, rates, out, [](const order& x, const terms& y) {
        return round(unrounded(x.price) * x.quantity * (1 - y.discount) * (1 + y.tax), 2);
      });
  compare(work, ours,
          {measure_lines(work + "/operators and round", orders, rates, out,
                         [](const order& x, const terms& y) {
                           return round(x.price * x.quantity * (1 - y.discount) * (1 + y.tax), 2);
                         })},
          target);
#ifdef HAVE_BOOST
  add_rationals(work, orders, rates,
                [](const rational& price, int quantity, const rational& discount,
                   const rational& tax) -> rational {
                  return price * quantity * (1 - discount) * (1 + tax);
                });
#endif
  compare(work + ", beside rationals", ours, {work + "/Boost cpp_rational"}, 10 * target);
}

void add_interest() {
  const std::string work = "an interest line";
  const auto loans = column_of([] {
    return order{any_decimal(100'000, 100'000'000, 2), static_cast<int>(between(1, 365))};
  });
  const auto rates = column_of([] { return terms{any_decimal(1, 2000, 4), 0}; });
  const auto out = column<decimal>();
  const std::string ours =
      measure_lines(work + "/truemul", loans, rates, out, [](const order& x, const terms& y) {
        return round(unrounded(x.price) * y.discount * x.quantity / 365, 2);
      });
  compare(work, ours,
          {measure_lines(work + "/operators and round", loans, rates, out,
                         [](const order& x, const terms& y) {
                           return round(x.price * y.discount * x.quantity / 365, 2);
                         })},
          2);
#ifdef HAVE_BOOST
  add_rationals(work, loans, rates,
                [](const rational& principal, int days, const rational& rate,
                   const rational&) -> rational { return principal * rate * days / 365; });
#endif
  compare(work + ", beside rationals", ours, {work + "/Boost cpp_rational"}, 10);
}

template <class T, class Wide>
void add_fixed_point(const std::string& work) {
  constexpr int bits = std::numeric_limits<T>::digits;
  constexpr Wide one = Wide{1} << bits;
  const auto any = [] { return static_cast<T>(between(-one, one - 1)); };
  const auto a = column_of(any);
  const auto b = column_of(any);
  const auto out = column<T>();
  compare(
      work,
      measure_lines(work + "/truemul", a, b, out,
                    [](T x, T y) {
                      return number_cast<T, overflow::saturate, rounding::tie_toward_positive>(
                          unrounded(x) * y / one);
                    }),
      {measure_lines(work + "/by hand", a, b, out,
                     [](T x, T y) {
                       return static_cast<T>(std::min((Wide{x} * y + one / 2) >> bits, one - 1));
                     })},
      within(1.5));
}

void add_sizes() {
  const std::string work = "count x size + header";
  struct layout {
    std::size_t size, header;
  };
  const auto any = [] { return static_cast<std::size_t>(between(1, 1 << 20)); };
  const auto counts = column_of(any);
  const auto layouts = column_of([any] { return layout{any(), any()}; });
  const auto out = column<std::size_t>();
  compare(
      work,
      measure_lines(
          work + "/truemul", counts, layouts, out,
          [](std::size_t count, layout x) {
            return try_number_cast<std::size_t>(unrounded(count) * x.size + x.header).value_or(0);
          }),
      {measure_lines(work + "/by hand", counts, layouts, out,
                     [](std::size_t count, layout x) {
                       const bool fails = __builtin_mul_overflow(count, x.size, &count) ||
                                          __builtin_add_overflow(count, x.header, &count);
                       return fails ? 0 : count;
                     })},
      within(1.5));
}

void add_instalment() {
  const std::string work = "an instalment over 360 months";
  constexpr std::size_t count = 256;
  const auto loans =
      column_of([] { return order{any_decimal(100'000, 100'000'000, 2), 360}; }, count);
  const auto rates = column_of([] { return any_decimal(1, 2000, 4); }, count);
  const auto out = column<decimal>(count);
  compare(
      work,
      measure_lines(work + "/truemul", loans, rates, out,
                    [](const order& x, decimal rate) {
                      const auto monthly = unrounded(rate) / 12;
                      return round(x.price * monthly / (1 - power(1 + monthly, -x.quantity)), 2);
                    }),
      {measure_lines(work + "/operators and power", loans, rates, out,
                     [](const order& x, decimal rate) {
                       const decimal monthly = rate / 12;
                       return round(x.price * monthly / (1 - power(1 + monthly, -x.quantity)), 2);
                     })},
      parity);
}

void add_monthly_yield() {
  const std::string work = "a 12th root";
  constexpr std::size_t count = 64;
  const auto rates = column_of([] { return any_decimal(1, 2000, 4); }, count);
  const auto degrees = column_of([] { return 12; }, count);
  const auto out = column<decimal>(count);
  compare(
      work,
      measure_lines(
          work + "/truemul", rates, degrees, out,
          [](decimal rate, int n) { return round(nth_root(1 + unrounded(rate), n) - 1, 10); }),
      {measure_lines(work + "/std::pow, not exact", rates, degrees, out, [](decimal rate, int n) {
        return round(decimal(std::pow(static_cast<double>(1 + rate), 1.0 / n) - 1), 10);
      })});
}

/// Amounts of 56 to 80 bits, floored.
void add_wide_quotient() {
  const std::string work = "a x b / c on DECIMAL(38,18)";
  using token = sql_decimal<38, 18>;
  __extension__ using int128 = __int128;
  const auto any = [] {
    const int128 bits = int128{between(1 << 15, (1 << 16) - 1)} << 64 |
                        static_cast<std::uint64_t>(between(0, INT64_MAX)) * 2;
    return multiply<token>(bits >> between(0, 24), 1e-18_m);
  };
  const auto a = column_of(any);
  const auto b = column_of([any] { return std::array{any(), any()}; });
  const auto out = column<token>();
  using pair = const std::array<token, 2>&;
  const std::string peer = work + "/Boost int256_t";
#ifdef HAVE_BOOST
  measure_lines(peer, a, b, column<int128>(), [](const token& x, pair y) {
    using boost::multiprecision::int256_t;
    const auto unscaled = [](const token& amount) {
      return int256_t(std::bit_cast<int128>(amount));
    };
    return static_cast<int128>(unscaled(x) * unscaled(y[0]) / unscaled(y[1]));
  });
#endif
  compare(work,
          measure_lines(work + "/truemul", a, b, out,
                        [](const token& x, pair y) {
                          return number_cast<token, rounding::floor>(unrounded(x) * y[0] / y[1]);
                        }),
          {peer}, 3);
}

void add_powers(int exponent, double loop_target, double peer_target) {
  const std::string work = "1.005^" + std::to_string(exponent);
  constexpr std::size_t count = 64;
  const auto bases = column_of([] { return 1.005_m; }, count);
  const auto exponents = column_of([exponent] { return exponent; }, count);
  const auto out = column<decimal>(count);
  const std::string ours = measure_lines(work + "/truemul", bases, exponents, out,
                                         [](decimal x, int n) { return power(x, n); });
  compare(work + ", beside a loop", ours,
          {measure_lines(work + "/a loop of products, not exact", bases, exponents, out,
                         [](decimal x, int n) {
                           decimal product = x;
                           while (--n > 0) product *= x;
                           return product;
                         })},
          loop_target);
  const std::string peer = work + "/rust_decimal's powi, not exact";
#ifdef HAVE_RUST
  std::string lines[2];
  for (std::size_t i = 0; i < count; ++i) {
    lines[0] += "1.005\n";
    lines[1] += std::to_string(exponent) + '\n';
  }
  measure(
      peer, [loaded = rust_load(0, lines[0].c_str(), lines[1].c_str())] { rust_run(loaded, 8); },
      count);
#endif
  compare(work, ours, {peer}, peer_target);
}

/// Beside a sort of the weights, which is n log n.
void add_shares(std::size_t parts, const std::string& work) {
  const auto weights = column_of([] { return between(1, 1'000'000); }, parts);
  const auto first = column<decimal>(1);
  compare(work,
          measure(
              work + "/truemul", [=] { first[0] = truemul::allocate(1234567890.12_m, weights)[0]; },
              parts),
          {measure(
              work + "/std::sort of the weights",
              [=, sorted = column<std::int64_t>(parts)] {
                std::ranges::copy(weights, sorted.begin());
                std::ranges::sort(sorted);
              },
              parts)});
}

}  // namespace

void add_formulas() {
  add_invoice("an invoice line", 2, 4, parity);
  add_invoice("an invoice line of two words", 6, 8, parity);
  add_invoice("an invoice line of three words", 14, 16, parity);
  add_interest();
  add_fixed_point<std::int16_t, std::int32_t>("a Q15 product");
  add_fixed_point<std::int32_t, std::int64_t>("a Q31 product");
  add_sizes();
  add_float_formulas();
  add_powers(360, 10, parity);
  add_powers(12, 0, parity);
  add_instalment();
  add_monthly_yield();
  add_wide_quotient();
  add_shares(1000, "allocate, 10^3 parts");
  add_shares(1'000'000, "allocate, 10^6 parts");
}

}  // namespace bench
