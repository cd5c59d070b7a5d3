// libFuzzer targets. TRUEMUL_FUZZ names the one to run: see tests/fuzz/run.
#include <cstdio>
#include <cstring>
#include <map>

#include <truemul/arrow.hpp>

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
}

void arrow_formats(std::string_view text) {
  allowing_refusal([text] {
    const std::size_t split = text.find(' ');
    const data_type a = detail::from_arrow_format(text.substr(0, split)).value();
    require(detail::from_arrow_format(detail::to_arrow_format(a)) == a, "a format reads back");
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

void decimal_product(std::string_view input) {
  if (input.size() < 26) return;
  const auto operand = [](const char* at) {
    return decimal::from_protobuf({detail::load<std::uint64_t>(at),
                                   detail::load<std::uint32_t>(at + 8),
                                   detail::load<std::uint8_t>(at + 12) % 58U});
  };
  const decimal a = operand(input.data());
  const decimal b = operand(input.data() + 13);
  for_each(rounding_policies{}, [&]<class R>(R) {
    const auto wanted =
        oracle::fit_decimal(value_of(a) * value_of(b), a.scale() + b.scale(), R::mode);
    const result<decimal> actual = try_multiply<decimal, R>(a, b);
    require(oracle::meets(actual, wanted) &&
                (!actual || *actual == 0 || actual->scale() == wanted.scale),
            "GMP agrees");
  });
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  static const auto target =
      std::map<std::string_view, void (*)(std::string_view)>{
          {"numbers", numbers},
          {"intervals", intervals},
          {"arrow_formats", arrow_formats},
          {"options", options},
          {"decimal_bytes", decimal_bytes},
          {"decimal_product", decimal_product},
      }
          .at(std::getenv("TRUEMUL_FUZZ"));
  target({data, size});
  return 0;
}
