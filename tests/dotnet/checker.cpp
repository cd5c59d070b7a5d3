// Recomputes the .NET oracle's lines and compares them, bit for bit.
//
//   dotnet_checker COUNT [FILE]   checks at least COUNT lines from FILE or standard input
//   dotnet_checker write          prints decimals' bytes and text, for the oracle to read back
#include <fstream>
#include <iostream>
#include <vector>

#include "dotnet/wire.hpp"
#include "support/generate.hpp"

namespace {

using namespace truemul;
using wire::attempt;

std::string bytes_of(decimal x) {
  std::string text;
  for (const std::uint8_t byte : x.to_bytes()) text += wire::hex(byte, 2);
  return text;
}

/// In the order of .NET's MidpointRounding.
decimal round_as(int mode, decimal x, int places) {
  switch (mode) {
    case 0: return round(x, places);
    case 1: return round<rounding::tie_away_from_zero>(x, places);
    case 2: return round<rounding::truncate>(x, places);
    case 3: return round<rounding::floor>(x, places);
    default: return round<rounding::ceiling>(x, places);
  }
}

std::string decimal_results(const std::vector<std::string_view>& fields) {
  std::array<std::uint8_t, 16> bytes{};
  for (std::size_t i = 0; i < 16; ++i) {
    bytes[i] = wire::read_integer<std::uint8_t>(fields.at(1).substr(2 * i, 2), 16);
  }
  const decimal a = decimal::from_bytes(bytes);
  const auto b = wire::read<decimal>(fields.at(2));
  const decimal rounded = round_as(wire::read<int>(fields.at(4)), a, wire::read<int>(fields.at(3)));
  std::string text = attempt([&] { return a * b; }) + attempt([&] { return a + b; }) +
                     attempt([&] { return a - b; }) + attempt([&] { return a / b; }) +
                     attempt([&] { return a % b; }) +
                     attempt([&] { return int{a > b} - int{a < b}; });
  for (const decimal x : {rounded, floor(a), ceil(a), trunc(a), abs(a), -a}) {
    text += ' ' + wire::show(x);
  }
  const auto cast = [&]<class T>(T) { text += attempt([&] { return static_cast<T>(a); }); };
  for_each(type_list<double, float>{}, cast);
  for_each(integer_types{}, cast);
  return text + ' ' + to_string(a);
}

std::string recompute(std::string_view question) {
  std::vector<std::string_view> fields;
  for (std::size_t at = 0; at < question.size(); at += fields.back().size() + 1) {
    fields.push_back(question.substr(at, question.find(' ', at) - at));
  }
  if (fields.at(0) == "D") return decimal_results(fields);
  if (fields.at(0) == "P") return attempt([&] { return parse<decimal>(fields.at(1)); });
  if (fields.at(0) == "F") {
    return attempt([&] { return decimal(wire::read<double>(fields.at(1))); }) +
           attempt([&] { return decimal(wire::read<float>(fields.at(2))); });
  }
  return wire::operator_results(wire::read<std::size_t>(fields.at(1)),
                                wire::read<std::size_t>(fields.at(2)), fields.at(3), fields.at(4));
}

int check(std::istream& in, long least) {
  long lines = 0;
  long wrong = 0;
  for (std::string line; std::getline(in, line);) {
    if (line.ends_with('\r')) line.pop_back();
    if (line.starts_with('#')) continue;
    ++lines;
    const std::string question = line.substr(0, line.find(" ="));
    const std::string ours = question + " =" + recompute(question);
    if (ours != line && ++wrong <= 20) {
      std::cout << ".NET:    " << line << "\ntruemul: " << ours << '\n';
    }
  }
  std::cout << lines << " lines from .NET, " << wrong << " different\n";
  return wrong == 0 && lines >= least ? 0 : 1;
}

}  // namespace

int main(int argc, char** argv) try {
  std::ios::sync_with_stdio(false);
  const std::vector<std::string> arguments(argv + 1, argv + argc);
  if (arguments.at(0) == "write") {
    generator random(18);
    for (int i = 0; i < 100000; ++i) {
      const auto x = random.any<decimal>();
      std::cout << bytes_of(x) << ' ' << to_string(x) << '\n';
    }
    return 0;
  }
  if (arguments.size() == 1) return check(std::cin, std::stol(arguments[0]));
  std::ifstream file(arguments[1]);
  return check(file, std::stol(arguments[0]));
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
