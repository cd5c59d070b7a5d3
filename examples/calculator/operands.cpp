#include "operands.hpp"

#include <algorithm>
#include <cctype>
#include <cerrno>
#include <cmath>
#include <cstdlib>
#include <limits>
#include <regex>
#include <stdexcept>
#include <string>

#include <truemul/multiply.hpp>

namespace calculator {

using namespace truemul;

std::string lower(std::string text) {
  for (char& c : text) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  return text;
}

void refuse(std::string text, const std::string& why) {
  std::replace(text.begin(), text.end(), '\n', ' ');
  throw std::invalid_argument("cannot read '" + text.substr(0, 100) + "': " + why);
}

namespace {

template <class F>
F read_float(const std::string& text) {
  char* end = nullptr;
  errno = 0;
  const F value = sizeof(F) == 4 ? static_cast<F>(std::strtof(text.c_str(), &end))
                                 : static_cast<F>(std::strtod(text.c_str(), &end));
  if (text.empty() || *end != '\0' || text.find_first_of("xX") != std::string::npos) {
    refuse(text, "it is not a number");
  }
  if (errno == ERANGE && std::isinf(value)) {
    refuse(text, "it is too large for " + to_string(data_type_of<F>));
  }
  return value;
}

/// A whole number as the first of the types that holds it.
template <class T, class... Wider>
dynamic_value read_whole(const std::string& text) {
  const auto value = parse<dynamic_decimal>(text);
  if (value != dynamic_decimal(value, max_sql_precision, 0)) {
    refuse(text, "it is not a whole number");
  }
  if constexpr (sizeof...(Wider) > 0) {
    if (value < std::numeric_limits<T>::min() || value > std::numeric_limits<T>::max()) {
      return read_whole<Wider...>(text);
    }
  }
  return static_cast<T>(value);
}

/// A number as a named type, in C#'s, SQL's or Substrait's spelling.
dynamic_value read_as(const std::string& type, const std::string& text) {
  const auto is = [&type](std::initializer_list<std::string_view> names) {
    return std::find(names.begin(), names.end(), type) != names.end();
  };
  if (is({"sbyte", "tinyint", "i8", "int8"})) return read_whole<std::int8_t>(text);
  if (is({"short", "smallint", "i16", "int16"})) return read_whole<std::int16_t>(text);
  if (is({"int", "integer", "i32", "int32"})) return read_whole<std::int32_t>(text);
  if (is({"long", "bigint", "i64", "int64"})) return read_whole<std::int64_t>(text);
  if (is({"byte", "utinyint", "u8", "uint8"})) return read_whole<std::uint8_t>(text);
  if (is({"ushort", "usmallint", "u16", "uint16"})) return read_whole<std::uint16_t>(text);
  if (is({"uint", "uinteger", "u32", "uint32"})) return read_whole<std::uint32_t>(text);
  if (is({"ulong", "ubigint", "u64", "uint64"})) return read_whole<std::uint64_t>(text);
#ifdef __SIZEOF_INT128__
  if (is({"hugeint", "i128", "int128"})) return read_whole<__int128_t>(text);
  if (is({"uhugeint", "u128", "uint128"})) return read_whole<__uint128_t>(text);
#endif
  if (is({"float", "real", "fp32", "float32"})) return read_float<float>(text);
  if (is({"double", "fp64", "float64"})) return read_float<double>(text);

  static const std::regex sized(
      R"((decimal|dec|numeric) *[(<] *(\d{1,3}) *(?:, *(-?\d{1,3}) *)?[)>])");
  std::smatch parts;
  if (!std::regex_match(type, parts, sized)) {
    refuse(type, "it is not a type, such as TINYINT or DECIMAL(6,2)");
  }
  const data_type target{parts[1] == "numeric" ? type_id::sql_numeric : type_id::sql_decimal,
                         std::stoi(parts[2]), parts[3].matched ? std::stoi(parts[3]) : 0};
  const dynamic_value cast =
      dynamic_decimal(parse<dynamic_decimal>(text), target.precision, target.scale);
  return dynamic_value::from_bytes(target, cast.data());
}

/// A C# cast, checked. Only a whole number casts to an integer here.
dynamic_value cast_to(const std::string& type, const dynamic_value& value) {
  const type_id from = value.type().id;
  if (type == "decimal") {
    if (from == type_id::float32) return decimal(value.get<float>());
    return from == type_id::float64 ? decimal(value.get<double>())
                                    : parse<decimal>(to_string(value));
  }
  if (type == "double" && from == type_id::float32) return double{value.get<float>()};
  if (type == "double" && from == type_id::decimal) {
    return static_cast<double>(value.get<decimal>());
  }
  if (type == "float" && from == type_id::float64) return multiply<float>(value.get<double>(), 1);
  if (type == "float" && from == type_id::decimal) return static_cast<float>(value.get<decimal>());
  return read_as(type, to_string(value));
}

}  // namespace

data_type read_type(const std::string& name) {
  const std::string type = lower(name);
  return type == "decimal" ? type_id::decimal : read_as(type, "0").type();
}

dynamic_value read_csharp(const std::string& original) {
  std::string text = lower(original);
  std::erase(text, '_');
  if (text == "null") return {};
  static const std::regex special(
      R"((?:(float|double)\.)?([-+]?|positive|negative)(nan|inf|infinity))");
  static const std::regex cast(R"(\((\w+)\) *(.+))");
  static const std::regex whole(R"(([-+]?)(?:0x([0-9a-f]+)|0b([01]+)|(\d+))(u|l|ul|lu)?)");
  static const std::regex real(R"(([-+]?(?:\d+|\d*\.\d+)(?:e[-+]?\d+)?)([fdm]?))");
  std::smatch parts;
  if (std::regex_match(text, parts, special)) {
    const std::string sign = parts[2] == "-" || parts[2] == "negative" ? "-" : "";
    return read_as(parts[1].matched ? parts[1].str() : "double", sign + parts[3].str());
  }
  if (std::regex_match(text, parts, cast)) {
    return cast_to(parts[1], read_csharp(parts[2]));
  }
  if (std::regex_match(text, parts, whole)) {
    std::string digits = parts[4];
    if (!parts[4].matched) {
      const std::string source = parts[2].str() + parts[3].str();
      errno = 0;
      digits = std::to_string(std::strtoull(source.c_str(), nullptr, parts[2].matched ? 16 : 2));
      if (errno == ERANGE) refuse(original, "it is too large for uint64");
    }
    const std::string value = parts[1].str() + digits;
    if (parts[5].length() == 2) return read_whole<std::uint64_t>(value);
    if (parts[5] == "l") return read_whole<std::int64_t, std::uint64_t>(value);
    // As in C#, negating a uint gives a long.
    if (parts[5] == "u" && parts[1] == "-") return read_whole<std::int64_t>(value);
    if (parts[5] == "u") return read_whole<std::uint32_t, std::uint64_t>(value);
    return read_whole<std::int32_t, std::uint32_t, std::int64_t, std::uint64_t>(value);
  }
  if (std::regex_match(text, parts, real)) {
    if (parts[2] == "m") return parse<decimal>(parts[1].str());
    return read_as(parts[2] == "f" ? "float" : "double", parts[1]);
  }
  if (text.find(',') != std::string::npos) {
    refuse(original, "a C# literal has no decimal comma and no groups: write 1234.5");
  }
  refuse(original,
         "it is not a C# literal, such as 12, 12u, 1.5, 1.5f or 1.5m (for SQL, add --rules sql)");
}

dynamic_value read_sql(const std::string& original) {
  const std::string text = lower(original);
  if (text == "null") return {};
  if (text.starts_with("interval")) {
    // With no qualifier, the units stand inside the quotes.
    if (text.ends_with('\'')) return parse<month_day_nano_interval>(original);
    if (text.find("year") != std::string::npos || text.find("month") != std::string::npos) {
      return parse<year_month_interval>(original);
    }
    return parse<day_time_interval>(original);
  }
  static const std::regex cast(R"(cast *\( *'?([^']*?)'? +as +(.*?) *\))");
  static const std::regex suffixed(R"('?([^']*?)'? *:: *(.*))");
  static const std::regex prefixed(R"(([a-z][^']*?) *'([^']*)')");
  std::smatch parts;
  if (std::regex_match(text, parts, cast) || std::regex_match(text, parts, suffixed)) {
    if (parts[1] == "null") return dynamic_value::null_of(read_as(parts[2], "0").type());
    return read_as(parts[2], parts[1]);
  }
  if (std::regex_match(text, parts, prefixed)) return read_as(parts[1], parts[2]);
  if (text.size() >= 2 && text.front() == '\'' && text.back() == '\'') {
    return original.substr(1, text.size() - 2);
  }

  // Unquoted, (5) and 5- are not the negative numbers that `parse` would take them for.
  if (text.starts_with('(') && text.ends_with(')')) {
    return read_sql(original.substr(1, text.size() - 2));
  }
  static const std::regex literal(R"([-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?)");
  if (!std::regex_match(text, literal)) {
    refuse(original, "it is not a SQL literal, such as 12, 1.50, '1,234.5' or NULL");
  }
  if (text.find('e') != std::string::npos) return read_float<double>(text);
  const auto number = parse<dynamic_decimal>(original);
  if (text.find('.') != std::string::npos || number < INT64_MIN || number > INT64_MAX) {
    return number;
  }
  return read_whole<std::int32_t, std::int64_t>(text);
}

}  // namespace calculator
