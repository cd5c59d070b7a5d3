// A sum's stored state.
//
//   sum_states          prints a recording; a release's own is kept beside this file
//   sum_states FILE     checks that each state of a recording opens, and is what the same rows give
#include <cstdint>
#include <fstream>
#include <iostream>
#include <limits>
#include <string>
#include <vector>

#include <truemul/sum.hpp>

namespace {

using namespace truemul;

template <class A, class B>
std::string line_for(const product_sum<A, B>& sum) {
  std::string line = to_string(data_type_of<A>) + " * " + to_string(data_type_of<B>) + '|';
  for (const std::uint8_t byte : sum.to_bytes())
    line += {"0123456789abcdef"[byte >> 4], "0123456789abcdef"[byte & 15]};
  return line;
}

template <class A, class B>
bool opens(const std::string& line, const product_sum<A, B>& same_rows) {
  std::vector<std::uint8_t> bytes;
  for (std::size_t at = line.find('|') + 1; at < line.size(); at += 2)
    bytes.push_back(static_cast<std::uint8_t>(std::stoi(line.substr(at, 2), nullptr, 16)));
  const auto stored = product_sum<A, B>::from_bytes(bytes);
  return line_for(stored) == line && line_for(same_rows) == line;
}

/// Visits an empty sum, and the sum after each row.
template <class Visit>
void for_each_sum(Visit visit) {
  const auto rows = [&]<class A, class B>(const std::vector<A>& a, const std::vector<B>& b) {
    product_sum<A, B> sum;
    visit(sum);
    for (std::size_t i = 0; i < a.size(); ++i) {
      sum.add(a[i], b[i]);
      visit(sum);
    }
  };
  using std::vector;
  using cents = sql_decimal<15, 2>;
  using token = sql_decimal<76, 38>;
  using limits = std::numeric_limits<double>;
  rows(vector<std::int8_t>{-128, 5}, vector<std::uint8_t>{255, 3});
  rows(vector<std::int64_t>{INT64_MIN, INT64_MAX}, vector<std::uint64_t>{UINT64_MAX, 7});
  rows(vector{19.99_m, -0.125_m, std::numeric_limits<decimal>::max()},
       vector{3_m, 1e-28_m, -1.50_m});
  rows(vector{cents(19.99_m), cents(-5)}, vector<std::int32_t>{3, INT32_MAX});
  rows(vector{std::numeric_limits<token>::lowest()}, vector{std::numeric_limits<token>::max()});
  rows(vector{0.5F, -0.1F}, vector{3_m, 0.001_m});
  rows(vector{-0.0, limits::denorm_min(), limits::max(), -limits::infinity(), 0.0},
       vector{1.0, 0.1, -limits::max(), 2.0, limits::infinity()});
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc == 1)
    return for_each_sum([](const auto& sum) { std::cout << line_for(sum) << '\n'; }), 0;
  std::ifstream in(argv[1]);
  int wrong = 0;
  std::string line;
  for_each_sum([&](const auto& sum) {
    if (std::getline(in, line) && opens(line, sum)) return;
    std::cout << "does not open as " << line_for(sum) << ": " << line << '\n';
    ++wrong;
  });
  return wrong == 0 && !std::getline(in, line) ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
