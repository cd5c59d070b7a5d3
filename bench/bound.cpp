#include "bound.hpp"

#include <cstring>

namespace bench {

using namespace truemul;

bound_multiply bind(data_type a, data_type b, const multiply_options& options) {
  return bind_multiply(a, b, options);
}

std::byte* column_for(const operand& in, std::size_t count) {
  const auto size = static_cast<std::size_t>(in.type.bytes);
  const bool has_sign = !in.type.is_integer() || in.type.is_signed_integer();
  const int places = in.type.is_floating() || in.type.id == type_id::decimal ? 2 : in.type.scale;
  std::byte* const values = column<std::byte>(count * size).data();
  for (std::size_t row = 0; row < count; ++row) {
    const std::string sign = has_sign && between(0, 9) == 0 ? "-" : "";
    const auto number = parse<dynamic_decimal>(sign + in.draw() + "e" + std::to_string(-places));
    std::memcpy(values + row * size, multiply_values(number, 1, {.result_type = in.type}).data(),
                size);
  }
  return values;
}

std::string measure_bound(const std::string& work, const bound_multiply& kernel, const std::byte* a,
                          const std::byte* b, std::byte*& out) {
  out = column<std::byte>(batch_rows * static_cast<std::size_t>(kernel.result_type().bytes)).data();
  auto run = [kernel, a, b, to = out] { kernel.run({a}, {b}, {to}, batch_rows); };
  run();
  return measure(work + "/bound", run, batch_rows);
}

std::span<int128> amounts(int least, int most, std::int64_t step) {
  return column_of(
      [=] {
        const int128 noise = int128{between(1LL << 61, (1LL << 62) - 1)} << 64 | random_bits()();
        const int128 size = (noise >> (126 - between(least, most))) / step * step;
        return between(0, 9) == 0 ? -size : size;
      },
      batch_rows);
}

}  // namespace bench
