// The vector kernels do the rows that they should: one that always gave up would still be right.
#include <algorithm>
#include <cfenv>
#include <cstring>
#include <string>
#include <vector>

#include <truemul/columns.hpp>

#include "support/catch.hpp"
#include "support/engine.hpp"
#include "support/environment.hpp"
#include "support/generate.hpp"

namespace {

using namespace truemul;

constexpr std::size_t path_rows = 1024;

data_type dec(int precision, int scale, int bytes = 16) {
  return {type_id::sql_decimal, precision, scale, bytes};
}

/// Values with exactly `digits` digits, but 30 in the rows that `long_every` picks.
std::vector<std::byte> column_of(data_type type, int digits, std::size_t long_every = no_row) {
  generator random(static_cast<std::uint64_t>(digits));
  std::vector<std::byte> values;
  for (std::size_t row = 1; row <= path_rows; ++row) {
    std::string text = random.one_in(4) && type.id != type_id::uint8 ? "-1" : "1";
    for (int i = 1; i < (row % long_every == 0 ? 30 : digits); ++i)
      text += static_cast<char>('0' + random.between(0, 9));
    const dynamic_value value = multiply_values(
        parse<dynamic_decimal>(text + "e" + std::to_string(-type.scale)), 1, {.result_type = type});
    values.insert(values.end(), value.data(), value.data() + type.bytes);
  }
  return values;
}

/// How many rows reach the scalar kernel.
std::size_t scalar_rows(const bound_multiply& kernel, const std::vector<std::byte>& a,
                        const std::vector<std::byte>& b) {
  static detail::scalar_kernel real_kernel = nullptr;
  static std::size_t count = 0;
  detail::product_binding bound = detail::access::state(kernel);
  real_kernel = bound.plan.kernels.scalar;
  count = 0;
  bound.plan.kernels.scalar = [](const detail::product_block& part, std::size_t first,
                                 std::size_t last) noexcept {
    count += last - first;
    return real_kernel(part, first, last);
  };
  std::vector<std::byte> out(path_rows * 32);
  detail::access::make<bound_multiply>(bound).run({a.data()}, {b.data()}, {out.data()}, path_rows);
  return count;
}

bool has_vectors() {
  if (backend_name() != "scalar") return true;
  skip_because("the scalar backend has no vector path");
  return false;
}

struct shape {
  data_type a;
  int a_digits;
  data_type b;
  int b_digits;
  data_type result;
};

TEST_CASE("ordinary values of every width stay on the vector path, in every mode",
          "[columns][vector_paths]") {
  if (!has_vectors()) return;
  using enum type_id;
  const shape shapes[] = {
      {dec(15, 2), 8, dec(15, 2), 2, dec(31, 4)},
      {dec(15, 2), 8, int32, 4, dec(26, 2)},
      {dec(38, 4), 18, dec(38, 2), 18, dec(38, 6)},
      {dec(9, 2, 4), 5, dec(9, 4, 4), 5, dec(9, 2, 4)},
      {dec(18, 2, 8), 14, dec(18, 8, 8), 12, dec(18, 2, 8)},
      {dec(38, 10), 16, dec(38, 10), 12, dec(38, 6)},
      {dec(38, 18), 21, dec(38, 18), 17, dec(38, 6)},
      {dec(50, 4, 32), 15, dec(50, 2, 32), 8, dec(76, 6, 32)},
      {dec(50, 4, 32), 15, dec(9, 2, 4), 3, dec(76, 2, 32)},
      {dec(38, 18), 26, dec(38, 18), 21, dec(38, 18)},
      {dec(38, 18), 31, dec(38, 18), 28, dec(38, 6)},
      {dec(38, 18), 26, dec(18, 8, 8), 10, dec(38, 18)},
      {dec(76, 18, 32), 26, dec(76, 18, 32), 21, dec(76, 18, 32)},
      {dec(28, 20), 28, dec(28, 20), 28, decimal},
      {decimal, 26, dec(28, 27), 28, decimal},
      {float64, 9, dec(15, 2), 8, decimal},
      {uint8, 2, int16, 4, dec(38, 18)},
      {int64, 4, int64, 4, int32},
      {int64, 9, float64, 6, float64},
      {float32, 5, float64, 6, float64},
      {float64, 9, float64, 9, float32},
      {dec(15, 2), 8, float64, 3, float64},
      {dec(15, 2), 8, float64, 3, dec(15, 1)},
      {decimal, 6, dec(9, 3), 4, dec(18, 2)},
  };
  for (const shape& given : shapes) {
    const std::vector<std::byte> a = column_of(given.a, given.a_digits);
    const std::vector<std::byte> b = column_of(given.b, given.b_digits);
    for (const char* mode :
         {"TIE_TO_EVEN", "TIE_AWAY_FROM_ZERO", "TIE_TOWARD_ZERO", "TRUNCATE", "CEILING", "FLOOR",
          "AWAY_FROM_ZERO", "TIE_UP", "TIE_DOWN", "TIE_TO_ODD"}) {
      INFO(to_string(given.a) << " * " << to_string(given.b) << " into " << to_string(given.result)
                              << ", " << mode);
      const bound_multiply kernel = bind_once(
          given.a, given.b, {.preferences = {{"rounding", {mode}}}, .result_type = given.result});
      // A narrow kernel has a few rows redone in scalar before it hands over to a wider one.
      CHECK(scalar_rows(kernel, a, b) <= 16);
      if (given.a.is_sql_decimal() && !given.b.is_floating()) {
        const hostile_environment flushing(FE_TONEAREST);
        CHECK(scalar_rows(kernel, a, b) <= 16);
      }
    }
  }
}

TEST_CASE("sums of every width stay on the vector path", "[columns][vector_paths]") {
  if (!has_vectors()) return;
  static decltype(detail::plan<detail::sum_block>::scalar) real_kernel = nullptr;
  static std::size_t count = 0;
  for (const data_type type : {dec(38, 2), dec(76, 2, 32), data_type{type_id::decimal}}) {
    for (const int digits : {9, 15, 23, type.is_sql_decimal() ? 31 : 28}) {
      CAPTURE(to_string(type), digits);
      bound_sum sum = bind_sum_once(type, type, {.result_type = dec(76, 4, 32)});
      const detail::plan<detail::sum_block>*& kernels =
          detail::access::state(sum).all_parts[0].kernels;
      detail::plan<detail::sum_block> counting = *kernels;
      real_kernel = counting.scalar;
      count = 0;
      counting.scalar = [](const detail::sum_block& part, std::size_t first,
                           std::size_t last) noexcept {
        count += last - first;
        return real_kernel(part, first, last);
      };
      kernels = &counting;
      const std::vector<std::byte> values = column_of(type, digits);
      sum.add({values.data()}, {values.data()}, path_rows);
      CHECK(count <= 18);
    }
  }
}

TEST_CASE("a few long rows go one at a time, and their neighbours do not",
          "[columns][vector_paths]") {
  if (!has_vectors()) return;
  const bound_multiply kernel = bind_once(dec(38, 4), dec(38, 2), {.result_type = dec(38, 6)});
  CHECK(scalar_rows(kernel, column_of(dec(38, 4), 9, 100), column_of(dec(38, 2), 3)) ==
        path_rows / 100);
}

TEST_CASE("estimating a decimal leaves no floating-point flag raised", "[columns]") {
  const bound_multiply kernel = bind_once(dec(18, 2), dec(9, 4), {.result_type = dec(18, 2)});
  std::vector<std::byte> a = column_of(dec(18, 2), 8);
  const std::vector<std::byte> b = column_of(dec(9, 4), 5);
  std::feclearexcept(FE_ALL_EXCEPT);
  kernel.run({a.data()}, {b.data()}, {a.data()}, path_rows);
  CHECK(std::fetestexcept(FE_ALL_EXCEPT) == 0);
}

TEST_CASE("explain() names the kernels that docs/architecture.md's rule gives",
          "[columns][vector_paths]") {
  if (!has_vectors()) return;
  const std::string backend = std::string(backend_name()) + ": ";
  const auto runs = [&](data_type a, data_type b, data_type result, const std::string& vectors,
                        const char* mode = "NATIVE") {
    CHECK(
        bind_once(a, b, {.preferences = {{"rounding", {mode}}}, .result_type = result}).explain() ==
        backend + vectors + "scalar");
  };
  using enum type_id;
  runs(int16, int32, int32, "integers 64, ");
  runs(int64, int32, int64, "integers 64, lossless 64, ");
  runs(dec(15, 2), dec(15, 2), dec(31, 4), "lossless 32, lossless 64, lossless 128, ");
  runs(dec(18, 2), dec(9, 4), dec(18, 2), "rescaled 32, rescaled 64, long_rescaled 104, ");
  runs(dec(18, 2, 8), dec(9, 4, 4), dec(18, 2, 8), "rescaled 32, rescaled 64, long_rescaled 104, ");
  runs(dec(38, 18), dec(38, 18), dec(38, 6), "estimated 128, long_rescaled 104, ");
  runs(decimal, int32, decimal, "short_dotnet 64, long_dotnet 104, ");
  runs(float64, float64, float64, "plain_floats 64, ");
  runs(float64, int32, float64, "floats 64, ", "FLOOR");
  runs(int64, float64, float64, "nearest_floats 52, nearest_floats 64, ");
  runs(float64, int32, float64, "nearest_floats 52, nearest_floats 64, floats 64, ");
  runs(dec(15, 2), float64, dec(15, 2), "any_numbers 64, ");
  runs(dec(15, 2), float64, float64, "any_numbers 64, ");
  runs(float32, int16, float32, "floats 64, ");
  runs(float64, decimal, decimal, "long_dotnet 104, ");
  runs(dec(38, 30), decimal, decimal, "");
  CHECK(bind_sum_once(int64, int64).explain() ==
        backend + "fixed_sum 32, fixed_sum 52, fixed_sum 78, scalar");
  const std::string floats = "scatter_binary; for a block of one group: float_sum 52, scalar";
  CHECK(bind_groups_once(float64, float64).explain() == backend + floats);
  CHECK(bind_aggregate_once(aggregate::weighted_mean, float64, float64).explain() ==
        backend + floats + "; for the weights: " + floats);
}

TEST_CASE("binding has every kernel that can be chosen", "[columns][vector_paths]") {
  if (!has_vectors()) return;
  using enum type_id;
  std::vector<data_type> types{int8,   int16,  int32,   int64,   uint8,  uint16,
                               uint32, uint64, float32, float64, decimal};
  for (const int scale : {-20, 0, 2, 9, 18, 38}) {
    for (const int bytes : {4, 8, 16, 32}) types.push_back(dec(9, scale, bytes));
  }
  const auto check = [](const detail::product_spec& spec) {
    const auto chosen = detail::from_backend(
        [&spec](auto backend) { return detail::choose_kernels(spec, product_methods(backend)); });
    const bool is_complete =
        std::all_of(chosen.keys, chosen.keys + chosen.count, [](const detail::kernel_key& wanted) {
          return detail::from_backend([&wanted]<class Backend>(Backend) {
            const detail::bound_key_list& all = detail::bound_keys<Backend>;
            return std::any_of(all.keys, all.keys + all.count,
                               [&](const auto& key) { return detail::serves(key, wanted); });
          });
        });
    EXPECT(is_complete, to_string(spec.a.type) << " * " << to_string(spec.b.type) << " into "
                                               << to_string(spec.result.type));
  };
  for (const data_type a : types) {
    for (const data_type b : types) {
      for (const data_type result : types) {
        const promotion plain = result;
        for (const promotion& typed : {plain, plain.casting(result, result)}) {
          // A float result has a kernel for each mode, and an integer one for each reaction.
          const int last = result.is_floating() ? static_cast<int>(detail::last_mode) : 1;
          for (int mode = 1; mode <= last; ++mode) {
            check(detail::spec_for(a, b, typed, nullptr, detail::choice_of<overflow::null>,
                                   static_cast<rounding_mode>(mode)));
          }
          if (!result.is_integer()) continue;
          for (const auto policy :
               {detail::choice_of<overflow::saturate>, detail::choice_of<overflow::silent>}) {
            check(detail::spec_for(a, b, typed, nullptr, policy, rounding_mode::exact));
          }
        }
      }
    }
  }
}

}  // namespace
