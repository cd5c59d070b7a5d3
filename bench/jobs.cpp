// An engine's jobs: a bound kernel beside the tight loop that the engine would write. Each loop's
// answers are checked against ours.
#include <array>
#include <cstring>
#include <stdexcept>
#include <string>

#include <truemul/columns.hpp>

#include "bound.hpp"

namespace bench {
namespace {

using namespace truemul;
using std::int32_t, std::int64_t;

int128 ten_to(int exponent) { return exponent == 0 ? 1 : 10 * ten_to(exponent - 1); }

struct job {
  std::string work;
  operand a, b;
  data_type result;
  double target;

  /// `operation` multiplies an `A` by a `B` into an `Out`. Returns the name of our measurement.
  template <class A, class B, class Operation>
  std::string beside(Operation operation) {
    x = column_for(a);
    y = column_for(b);
    std::byte* products = nullptr;
    std::string ours =
        measure_bound(work, bind(a.type, b.type, {.result_type = result}), x, y, products);
    const auto out = column<decltype(operation(A{}, B{}))>(batch_rows);
    loop(view<A>(x).data(), view<B>(y).data(), out.data(), batch_rows, operation);
    if (std::memcmp(out.data(), products, out.size_bytes()) != 0)
      throw std::runtime_error(work + ": the peer disagrees");
    compare(work, ours,
            {measure_loop(work + "/a loop by hand", view<A>(x), view<B>(y), out, operation)},
            target);
    if (target != 0) compare(work + ", beside a copy", ours, {measure_copy(out)});
    return ours;
  }

  /// The limit that memory sets: reading both operands and writing the output, with no arithmetic.
  template <class Out>
  [[nodiscard]] std::string measure_copy(std::span<Out> out) const {
    const auto size_of = [](data_type type) {
      return batch_rows * static_cast<std::size_t>(type.bytes);
    };
    return measure(
        work + "/a plain copy",
        [u = x, v = y, out, u_size = size_of(a.type), v_size = size_of(b.type)] {
          const std::span<const std::byte> inputs[] = {{u, u_size}, {v, v_size}};
          plain_copy(inputs, std::as_writable_bytes(out), batch_rows);
        },
        batch_rows);
  }

  /// The peer checks the limit only where the types can pass it, and divides only where it must.
  template <class B = int128>
  std::string beside_int128() {
    const int128 limit = ten_to(result.precision);
    const int128 divisor = ten_to(a.type.scale + b.type.scale - result.scale);
    const auto in_limit = [limit](int128 product) {
      if (product >= limit || product <= -limit) overflowed();
      return product;
    };
    if (divisor != 1) {
      return beside<int128, B>([=, half = divisor / 2](int128 u, B v) {
        const int128 product = builtin_checked<int128>(u, v);
        return in_limit((product + (product < 0 ? -half : half)) / divisor);
      });
    }
    if (a.type.precision + (b.type.is_integer() ? 10 : b.type.precision) <= result.precision) {
      return beside<int128, B>([](int128 u, B v) { return builtin_checked<int128>(u, v); });
    }
    return beside<int128, B>(
        [=](int128 u, B v) { return in_limit(builtin_checked<int128>(u, v)); });
  }

  /// The same columns through `multiply_columns`.
  template <class A, class B, class Out>
  void and_template(const std::string& bound) const {
    compare(work + ", multiply_columns",
            measure(
                work + "/template",
                [u = view<A>(x), v = view<B>(y), out = column<Out>(batch_rows)] {
                  multiply_columns<Out>(u, v, out);
                },
                batch_rows),
            {bound}, within(1.05));
  }

  std::byte* x = nullptr;
  std::byte* y = nullptr;
};

template <int P, int S>
using in_16 = sql_decimal<P, S, 16>;

/// The peer takes the same short cut as we do: these values all fit 128 bits.
void add_decimal256() {
  struct int256 {
    int128 low, high;
  };
  job wide{"(50,4) x (50,2) into (76,6), 32 bytes",
           {dec(50, 4, 32), of_digits(5, 15)},
           {dec(50, 2, 32), of_digits(1, 8)},
           dec(76, 6, 32),
           1.5};
  const std::string bound = wide.beside<int256, int256>([](int256 u, int256 v) {
    if (u.high != u.low >> 127 || v.high != v.low >> 127) overflowed();
    const int128 product = builtin_checked<int128>(u.low, v.low);
    return int256{product, product >> 127};
  });
  wide.and_template<sql_decimal<50, 4>, sql_decimal<50, 2>, sql_decimal<76, 6>>(bound);
}

void add_decimal_jobs() {
  job tpch{"(15,2) x (15,2) into (31,4)",
           {dec(15, 2), of_digits(5, 8)},
           {dec(15, 2), of_digits(1, 2)},
           dec(31, 4),
           2};
  tpch.and_template<in_16<15, 2>, in_16<15, 2>, in_16<31, 4>>(tpch.beside_int128());
  job{"(15,2) x int32 into (26,2)", tpch.a, {type_id::int32, of_digits(1, 4)}, dec(26, 2), 2}
      .beside_int128<int32_t>();
  const operand rate{dec(38, 2), of_digits(1, 3)};
  job{"(38,4) x (38,2) into (38,6)", {dec(38, 4), of_digits(5, 9)}, rate, dec(38, 6), 2}
      .beside_int128();
  const auto with_outliers = [] {
    const int64_t kind = between(0, 99);
    return kind == 0 ? digits(25, 30) : (kind <= 10 ? "0" : digits(5, 9));
  };
  job{"the same, 10% zeros and 1% of 25-30 digits",
      {dec(38, 4), with_outliers},
      rate,
      dec(38, 6),
      1.5}
      .beside_int128();
  job{"the same, every row of 25-30 digits", {dec(38, 4), of_digits(25, 30)}, rate, dec(38, 6), 0}
      .beside_int128();

  job money{"(18,2) x (9,4) into (18,2)",
            {dec(18, 2), of_digits(3, 8)},
            {dec(9, 4), of_digits(1, 5)},
            dec(18, 2),
            2.5};
  money.and_template<in_16<18, 2>, in_16<9, 4>, in_16<18, 2>>(money.beside_int128());
  job{"the same, half the rows exact ties",
      money.a,
      {dec(9, 4), [] { return std::to_string(between(0, 9)) + "5000"; }},
      dec(18, 2),
      2.5}
      .beside_int128();
  job{"(38,10) x (38,10) into (38,6)",
      {dec(38, 10), of_digits(11, 16)},
      {dec(38, 10), of_digits(9, 12)},
      dec(38, 6),
      2.5}
      .beside_int128();
  job{"(38,18) x (38,18) into (38,6)",
      {dec(38, 18), of_digits(19, 21)},
      {dec(38, 18), of_digits(15, 17)},
      dec(38, 6),
      6}
      .beside_int128();
  const auto round_number = [](int most, std::size_t zeros) {
    return [=] { return digits(most - 2, most) + std::string(zeros, '0'); };
  };
  job{"the same, a tenth of the rows exact ties",
      {dec(38, 18), round_number(5, 16)},
      {dec(38, 18), round_number(4, 13)},
      dec(38, 6),
      0}
      .beside_int128();

  const auto limit = static_cast<int64_t>(ten_to(static_cast<int>(between(18, 18))));
  job narrow{"(18,2) x (18,2) into (18,4), 8 bytes",
             {dec(18, 2, 8), of_digits(5, 9)},
             {dec(18, 2, 8), of_digits(1, 3)},
             dec(18, 4, 8),
             1.3};
  narrow.and_template<sql_decimal<18, 2>, sql_decimal<18, 2>, sql_decimal<18, 4>>(
      narrow.beside<int64_t, int64_t>([limit](int64_t u, int64_t v) {
        const int64_t product = builtin_checked<int64_t>(u, v);
        if (product >= limit || product <= -limit) overflowed();
        return product;
      }));
  add_decimal256();
}

void add_builtin_jobs() {
  using enum type_id;
  job mixed{"int64 x double", {int64, of_digits(1, 9)}, {float64, of_digits(1, 6)}, float64, 1};
  mixed.and_template<int64_t, double, double>(mixed.beside<int64_t, double>(
      [](int64_t u, double v) { return static_cast<double>(u) * v; }));
  job{"float x double", {float32, of_digits(1, 6)}, mixed.b, float64, 1}.beside<float, double>(
      [](float u, double v) { return u * v; });
  job narrowing{
      "int64 x int64 into int32", {int64, of_digits(1, 4)}, {int64, of_digits(1, 4)}, int32, 1.3};
  narrowing.and_template<int64_t, int64_t, int32_t>(
      narrowing.beside<int64_t, int64_t>([](int64_t u, int64_t v) {
        int32_t product = 0;
        if (__builtin_mul_overflow(u, v, &product)) overflowed();
        return product;
      }));
  job{"int64 x int64", {int64, of_digits(10, 13)}, {int64, of_digits(1, 5)}, int64, 1}
      .beside<int64_t, int64_t>(builtin_checked<int64_t>);
}

/// Such a product has 28 digits. No loop by hand is exact, so the peer only sets the scale.
void add_floats_into_decimals() {
  using enum type_id;
  const auto whole = view<int64_t>(column_for({int64, of_digits(1, 4)}));
  const std::string peer = measure_loop("into decimal/a checked int64 loop", whole, whole,
                                        column<int64_t>(batch_rows), builtin_checked<int64_t>);
  const std::byte* const floats = column_for({float64, of_digits(1, 6)});
  for (const data_type other : {data_type{decimal}, data_type{int64}, data_type{float64}}) {
    const std::string work = "double x " + to_string(other) + " into decimal";
    std::byte* out = nullptr;
    compare(work,
            measure_bound(work, bind(float64, other, {.result_type = decimal}), floats,
                          column_for({other, of_digits(1, 6)}), out),
            {peer}, within(20));
  }
}

/// The first operand as 100 values and int32 indices, beside the same rows flat.
void add_dictionary(const std::string& name, const operand& a, const operand& b) {
  const std::string work = name + ", a dictionary";
  const auto size = static_cast<std::size_t>(a.type.bytes);
  const std::byte* const values = column_for(a, 100);
  const auto indices = column_of([] { return static_cast<int32_t>(between(0, 99)); }, batch_rows);
  std::byte* const flat = column<std::byte>(batch_rows * size).data();
  for (std::size_t row = 0; row < batch_rows; ++row) {
    std::memcpy(flat + row * size, values + static_cast<std::size_t>(indices[row]) * size, size);
  }
  const std::byte* const other = column_for(b);
  const bound_multiply kernel = bind(a.type, b.type);
  std::byte* const out = column<std::byte>(32 * batch_rows).data();
  const std::string peer = measure(
      work + "/the same rows flat", [=] { kernel.run({flat}, {other}, {out}, batch_rows); },
      batch_rows);
  const batch_operand encoded{.values = values, .indices = {indices.data(), type_id::int32, 100}};
  compare(
      work,
      measure(
          work + "/encoded", [=] { kernel.run(encoded, {other}, {out}, batch_rows); }, batch_rows),
      {peer}, within(2));
}

}  // namespace

void add_jobs() {
  add_decimal_jobs();
  add_builtin_jobs();
  add_floats_into_decimals();
  add_dictionary("(15,2) x (15,2)", {dec(15, 2), of_digits(5, 8)}, {dec(15, 2), of_digits(1, 2)});
  add_dictionary("int64", {type_id::int64, of_digits(1, 4)}, {type_id::int64, of_digits(1, 4)});
  add_dictionary("int32", {type_id::int32, of_digits(1, 4)}, {type_id::int32, of_digits(1, 4)});
}

}  // namespace bench
