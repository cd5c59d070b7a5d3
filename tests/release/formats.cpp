// The stored formats: byte layouts and printed texts.
//
//   formats          prints a recording; a release's own is kept beside this file
//   formats FILE     checks that each line of a recording opens, from its bytes and from its text
#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <fstream>
#include <iostream>
#include <limits>
#include <string>
#include <vector>

#include <truemul/multiply.hpp>

namespace {

using namespace truemul;

template <std::size_t N>
std::string to_hex(const std::array<std::uint8_t, N>& bytes) {
  std::string hex;
  for (const std::uint8_t byte : bytes)
    hex += {"0123456789abcdef"[byte >> 4], "0123456789abcdef"[byte & 15]};
  return hex;
}

template <std::size_t N>
std::array<std::uint8_t, N> from_hex(const std::string& hex) {
  std::array<std::uint8_t, N> bytes{};
  for (std::size_t i = 0; i < N; ++i)
    bytes[i] = static_cast<std::uint8_t>(std::stoi(hex.substr(2 * i, 2), nullptr, 16));
  return bytes;
}

/// The type, the bytes in memory, those of a decimal's other two forms, and the text.
template <class T>
std::string line_for(const T& x) {
  std::string line = to_string(data_type_of<T>) + '|' +
                     to_hex(std::bit_cast<std::array<std::uint8_t, sizeof x>>(x));
  if constexpr (std::same_as<T, decimal>) {
    const decimal::protobuf_fields fields = x.to_protobuf();
    line += ' ' + to_hex(x.to_bytes()) + ' ' + std::to_string(fields.low) + ' ' +
            std::to_string(fields.high) + ' ' + std::to_string(fields.sign_scale);
  }
  return line + '|' + to_string(x);
}

template <class T>
bool opens(const std::string& line) {
  const std::string bytes = line.substr(line.find('|') + 1);
  const auto stored = std::bit_cast<T>(from_hex<sizeof(T)>(bytes));
  if constexpr (std::same_as<T, decimal>) {
    if (line_for(decimal::from_bytes(from_hex<16>(bytes.substr(33)))) != line) return false;
    if (line_for(decimal::from_protobuf(stored.to_protobuf())) != line) return false;
  }
  const std::string text = line.substr(line.rfind('|') + 1);
  return line_for(stored) == line && parse<T>(text) == stored && to_string(parse<T>(text)) == text;
}

template <class Visit>
void for_each_type(Visit visit) {
  [&](auto... types) { (visit(types), ...); }(
      decimal{}, sql_decimal<9, 2>{}, sql_decimal<18, 0>{}, sql_numeric<38, 10>{},
      sql_decimal<76, 38>{}, dynamic_decimal{}, day_time_interval{}, year_month_interval{});
}

void record() {
  const std::vector<std::string> texts{"0",
                                       "-0.00",
                                       "1",
                                       "-1.50",
                                       "19.99",
                                       "0.0000000000000000000000000001",
                                       "9999999.99",
                                       "-999999999999999999",
                                       "1234567890123456789012345678.9012345678",
                                       "-79228162514264337593543950335",
                                       std::string(38, '9') + '.' + std::string(38, '9'),
                                       "INTERVAL '0' DAY",
                                       "INTERVAL '-1 02:03:04.000000005' DAY TO SECOND",
                                       "INTERVAL '999999999 23:59:59.5' DAY TO SECOND",
                                       "INTERVAL '18' MONTH",
                                       "INTERVAL '-999999999-11' YEAR TO MONTH"};
  for_each_type([&]<class T>(T) {
    for (const std::string& text : texts) {
      if (const auto parsed = try_parse<T>(text)) std::cout << line_for(*parsed) << '\n';
    }
  });
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc == 1) return record(), 0;
  if (std::endian::native != std::endian::little) {
    std::cout << "SKIPPED: the recording is from a little-endian machine\n";
    return 77;
  }
  std::ifstream in(argv[1]);
  int lines = 0;
  int opened = 0;
  for (std::string line; std::getline(in, line); ++lines) {
    for_each_type([&]<class T>(T) {
      if (!line.starts_with(to_string(data_type_of<T>) + '|')) return;
      if (opens<T>(line)) return void(++opened);
      std::cout << "does not open: " << line << '\n';
    });
  }
  std::cout << opened << " of " << lines << " opened\n";
  return lines > 0 && opened == lines ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
