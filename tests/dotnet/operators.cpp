// Every operator of `number` on every pair of types, in the order of oracle/Operators.cs.
#include <tuple>

#include "dotnet/wire.hpp"

namespace {

using namespace truemul;
using types =
    std::tuple<std::int8_t, std::int16_t, std::int32_t, std::int64_t, std::uint8_t, std::uint16_t,
               std::uint32_t, std::uint64_t, float, double, decimal, char16_t>;
constexpr std::size_t type_count = std::tuple_size_v<types>;

std::string typed(bool value) { return value ? "T" : "F"; }

template <class T, class Overflow>
std::string typed(number<T, Overflow> value) {
  constexpr char letters[] = "????il??ILfdm";
  return letters[static_cast<int>(data_type_of<T>.id)] + wire::show(value.value());
}

using computation = std::string (*)(const void*, const void*);

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is an operator
#define COMPUTATION(op)                                                      \
  if constexpr (requires(A a, B b) { a op b; }) {                            \
    *next = [](const void* a, const void* b) {                               \
      return typed(*static_cast<const A*>(a) op * static_cast<const B*>(b)); \
    };                                                                       \
  }                                                                          \
  ++next;
// NOLINTEND(bugprone-macro-parentheses)

std::string run_all(const std::array<computation, 14>& computations, const void* a, const void* b) {
  std::string text;
  for (const computation compute : computations) {
    text += compute == nullptr ? " -" : wire::attempt([&] { return compute(a, b); });
  }
  return text;
}

template <class A, class B>
std::string in_context(A x, B y) {
  std::array<computation, 14> computations{};
  computation* next = computations.data();
  // clang-format off
  COMPUTATION(+) COMPUTATION(-) COMPUTATION(*) COMPUTATION(/) COMPUTATION(%)
  COMPUTATION(&) COMPUTATION(|) COMPUTATION(^)
  COMPUTATION(==) COMPUTATION(!=) COMPUTATION(>) COMPUTATION(<) COMPUTATION(>=) COMPUTATION(<=)
  return run_all(computations, &x, &y);
  // clang-format on
}

template <std::size_t Pair>
std::string for_pair(std::string_view a_text, std::string_view b_text) {
  const auto a = wire::read<std::tuple_element_t<Pair / type_count, types>>(a_text);
  const auto b = wire::read<std::tuple_element_t<Pair % type_count, types>>(b_text);
  using A = std::remove_const_t<decltype(a)>;
  using B = std::remove_const_t<decltype(b)>;
  return in_context(checked<A>(a), b) + in_context(a, unchecked<B>(b));
}

template <std::size_t... Pair>
constexpr auto all_pairs(std::index_sequence<Pair...> /*pairs*/) {
  return std::array{for_pair<Pair>...};
}

}  // namespace

std::string wire::operator_results(std::size_t left, std::size_t right, std::string_view a,
                                   std::string_view b) {
  return all_pairs(std::make_index_sequence<type_count * type_count>{})
      .at(left * type_count + right)(a, b);
}
