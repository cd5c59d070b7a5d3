// libFuzzer targets. TRUEMUL_FUZZ names the one to run: see tests/fuzz/run.
#include <algorithm>
#include <cstdio>
#include <cstring>
#include <map>
#include <vector>

#include <truemul/arrow.hpp>
#include <truemul/dotnet.hpp>
#include <truemul/dynamic_formula.hpp>
#include <truemul/sum.hpp>

#include "support/generate.hpp"
#include "support/rational.hpp"

namespace {

using namespace truemul;
using oracle::value_of;

void require(bool holds, const char* claim) {
  if (holds) return;
  static_cast<void>(std::fprintf(stderr, "it is not true that %s\n", claim));
  std::abort();
}

/// Runs something that may refuse its input, but only with one of our errors, on one line.
template <class Action>
void allowing_refusal(Action action) {
  try {
    action();
  } catch (const std::exception& error) {
    require(dynamic_cast<const error_info*>(&error) != nullptr, "the exception is one of ours");
    require(std::strchr(error.what(), '\n') == nullptr, "the message is one line");
  }
}

template <class T>
void check_reading(std::string_view text, number_format format) {
  const result<T, error_info> parsed = try_parse<T>(text, format);
  require(parsed.error().position() <= text.size(), "the position is in the text");
  if (parsed) {
    require(to_string(parse<T>(to_string(*parsed))) == to_string(*parsed),
            "printed text reads back");
  }
  T strict{};
  const auto [end, error] = from_chars(text.data(), text.data() + text.size(), strict);
  if (error == std::errc{}) {
    require(parse<T>({text.data(), end}) == strict, "parse takes what from_chars does");
  }
  allowing_refusal([&] { static_cast<void>(parse<T>(text, format)); });
}

void numbers(std::string_view input) {
  constexpr number_format formats[] = {{}, {',', '.'}, {',', ' '}, {'.', '\''}, {0x066B, 0x066C}};
  if (input.empty()) return;
  const std::string_view text = input.substr(1);
  const number_format format = formats[static_cast<unsigned char>(input[0]) % std::size(formats)];
  for_each(type_list<decimal, sql_decimal<9, 2>, sql_decimal<38, 10>, sql_numeric<76, 40>,
                     dynamic_decimal>{},
           [&]<class T>(T) { check_reading<T>(text, format); });
  for_each(type_list<int, float, double, sql_decimal<20, 4>, std::string_view>{}, [&]<class T>(T) {
    allowing_refusal([&] {
      if constexpr (std::same_as<T, std::string_view>) {
        static_cast<void>(multiply<rules::sql>(text, text));
      } else {
        static_cast<void>(multiply<rules::sql>(T{7}, text));
      }
    });
  });
  // Where GMP can read the same text, it has the same value.
  const std::size_t point = text.find('.');
  if (point != 0 && point == text.rfind('.') && !text.empty() &&
      text.find_first_not_of("0123456789.") == text.npos) {
    const auto wanted = oracle::fit_decimal(oracle::value_of_text(std::string(text)), 28,
                                            oracle::mode::tie_to_even);
    const auto parsed = try_parse<decimal>(text);
    require(parsed.error() == wanted.error && (!parsed || value_of(*parsed) == wanted.value),
            "GMP agrees");
  }
}

void intervals(std::string_view text) {
  check_reading<day_time_interval>(text, {});
  check_reading<year_month_interval>(text, {});
  check_reading<month_day_nano_interval>(text, {});
}

void arrow_formats(std::string_view text) {
  allowing_refusal([text] {
    const std::size_t split = text.find(' ');
    const data_type a = detail::from_arrow_format(text.substr(0, split)).value();
    require(detail::from_arrow_format(detail::to_arrow_format(a)).value() == a,
            "a format reads back");
    const data_type b = detail::from_arrow_format(text.substr(split + 1)).value();
    // Whatever types they name, arbitrary bytes multiply or are refused.
    std::array<char, 32> bytes{};
    for (std::size_t i = 0; i < bytes.size(); ++i) {
      bytes[i] = static_cast<char>(text[i % text.size()] * 37);
    }
    const auto x = dynamic_value::from_bytes(a, bytes.data());
    const auto y = dynamic_value::from_bytes(b, bytes.data());
    static_cast<void>(to_string(multiply_values(x, y, {.rules = rules::sql{}})));
    static_cast<void>(to_string(multiply_values(x, y)));
  });
}

void options(std::string_view text) {
  std::vector<std::string> words(1);
  for (const char c : text) c == ' ' ? void(words.emplace_back()) : words.back().push_back(c);
  allowing_refusal([&] { static_cast<void>(dynamic_rules(words.back())); });
  allowing_refusal([&] {
    const multiply_options chosen{.preferences = {{words[0], {words.begin() + 1, words.end()}}}};
    require(multiply_values(6, 7, chosen).get<int>() == 42, "no option changes 6 * 7");
  });
}

void decimal_bytes(std::string_view input) {
  std::array<std::uint8_t, 16> bytes{};
  if (input.size() < bytes.size()) return;
  std::memcpy(bytes.data(), input.data(), bytes.size());
  bool accepted = false;
  allowing_refusal([&] {
    const decimal x = decimal::from_bytes(bytes);
    accepted = true;
    require(decimal::from_protobuf(x.to_protobuf()).to_bytes() == bytes, "bytes read back");
    require(oracle::value_of_text(to_string(x)) == value_of(x), "the text is the value");
  });
  require(
      accepted == (bytes[12] == 0 && bytes[13] == 0 && bytes[14] <= 28 && bytes[15] % 0x80 == 0),
      "exactly the valid bytes are accepted");
}

/// Any decimal, from 13 bytes.
decimal decimal_at(const char* at) {
  return decimal::from_protobuf({detail::load<std::uint64_t>(at),
                                 detail::load<std::uint32_t>(at + 8),
                                 detail::load<std::uint8_t>(at + 12) % 58U});
}

void decimal_product(std::string_view input) {
  if (input.size() < 26) return;
  const decimal a = decimal_at(input.data());
  const decimal b = decimal_at(input.data() + 13);
  for_each(rounding_policies{}, [&]<class R>(R) {
    const auto wanted =
        oracle::fit_decimal(value_of(a) * value_of(b), a.scale() + b.scale(), R::mode);
    const result<decimal> actual = try_multiply<decimal, R>(a, b);
    require(oracle::meets(actual, wanted) &&
                (!actual || *actual == 0 || actual->scale() == wanted.scale),
            "GMP agrees");
  });
}

void dotnet_text(std::string_view input) {
  if (input.size() < 13) return;
  const decimal x = decimal_at(input.data());
  const std::string_view text = input.substr(13);
  allowing_refusal([&] { static_cast<void>(dotnet::to_string(x, text, {0x066B, 0x202F})); });
  const auto parsed = dotnet::try_parse(text);
  require(parsed.error().position() <= text.size(), "the position is in the text");
  const int places = static_cast<int>(text.size() % 29);
  const decimal rounded = round<rounding::tie_away_from_zero>(x, places);
  for (const std::string& format : {'N' + std::to_string(places),
                                    "#,0." + std::string(static_cast<std::size_t>(places), '#')}) {
    require(dotnet::parse(dotnet::to_string(x, format)) == rounded,
            "a format rounds away and reads back");
  }
}

/// Changes a valid state, and half the time mends its checksum, which would hide all else.
void sum_bytes(std::string_view input) {
  using sum = product_sum<decimal, int>;
  sum valid;
  valid.add(1.5_m, 3);
  const auto original = valid.to_bytes();
  std::vector<std::uint8_t> bytes(original.begin(), original.end());
  for (std::size_t i = 0; i + 1 < input.size(); i += 2) {
    bytes[static_cast<std::uint8_t>(input[i]) % bytes.size()] =
        static_cast<std::uint8_t>(input[i + 1]);
  }
  if (input.size() % 2 != 0) {
    const std::uint64_t checksum = detail::crc32_of(bytes.data(), bytes.size() - 4);
    for (std::size_t i = 0; i < 4; ++i)
      bytes[bytes.size() - 4 + i] = static_cast<std::uint8_t>(checksum >> 8 * i);
  }
  if (input.size() % 16 == 2) bytes.resize(input.size());
  allowing_refusal([&] {
    sum read = sum::from_bytes(bytes);
    require(std::ranges::equal(read.to_bytes(), bytes), "a state that is accepted writes back");
    read += read;
    static_cast<void>(read.value<overflow::saturate>());
    static_cast<void>(read.value<double>());
  });
}

/// Any text is refused with a position in it, or gives one answer as constants and as columns.
void formulas(std::string_view input) {
  const data_type type{type_id::sql_decimal, 38, 6};
  const auto bound =
      try_bind_formula(input, {{"a", type_id::int32}, {"b", type_id::float64}}, type);
  if (!bound)
    return require(bound.error().position() <= input.size(),
                   "a refusal has a position in the text");
  const std::vector<int> a(100, -7);
  const std::vector<double> b(100, 0.1);
  std::vector<sql_decimal<38, 6>> out(100);
  const auto ran = bound->try_run({{a.data()}, {b.data()}}, {out.data()}, out.size());
  allowing_refusal([&] {
    const dynamic_value value =
        dynamic_formula::parse(input, {{"a", a[0]}, {"b", b[0]}}).value(type);
    require(ran && to_string(value) == to_string(out[0]), "a column has the answer of its row");
  });
}

/// Indices of any integer type, some null, into a few values.
void indices(std::string_view input) {
  if (input.size() < 2) return;
  const data_type type = detail::integer_id((input[0] & 4) != 0, 1 << (input[0] & 3));
  std::vector<std::int64_t> values(static_cast<std::uint8_t>(input[1]));
  for (std::size_t i = 0; i < values.size(); ++i) values[i] = static_cast<std::int64_t>(i);
  const std::vector<char> entries(input.begin() + 2, input.end());
  const auto size = static_cast<std::size_t>(type.bytes);
  const std::size_t rows = entries.size() / size;
  const std::vector<std::uint8_t> valid((rows + 7) / 8, static_cast<std::uint8_t>(input[0] | 0x0F));
  std::vector<std::uint8_t> out_valid(valid.size());
  std::vector<std::int64_t> out(rows);
  const std::int64_t three = 3;
  static const bound_multiply kernel =
      bind_multiply(type_id::int64, type_id::int64, {.b_is_scalar = true});
  const auto ran = kernel.try_run(
      {.values = values.data(), .indices = {entries.data(), type.id, values.size(), valid.data()}},
      {&three}, {out.data(), out_valid.data()}, rows);
  for (std::size_t row = 0; row < rows; ++row) {
    if ((valid[row / 8] >> row % 8 & 1) == 0) continue;
    const auto index =
        parse<decimal>(to_string(dynamic_value::from_bytes(type, &entries[row * size])));
    if (index < 0 || index >= values.size())
      return require(ran.error().row() == row, "a stray index names its row");
    require(out[row] == index * 3, "a row is its value's product");
  }
  require(ran.has_value(), "good indices are no error");
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  static const auto target =
      std::map<std::string_view, void (*)(std::string_view)>{
          {"numbers", numbers},
          {"intervals", intervals},
          {"arrow_formats", arrow_formats},
          {"options", options},
          {"dotnet_text", dotnet_text},
          {"sum_bytes", sum_bytes},
          {"indices", indices},
          {"formulas", formulas},
          {"decimal_bytes", decimal_bytes},
          {"decimal_product", decimal_product},
      }
          .at(std::getenv("TRUEMUL_FUZZ"));
  target({data, size});
  return 0;
}
