// Reading a formula's text into a program.
//
//   sum      = product { ("+" | "-") product }
//   product  = signed { ("*" | "/") signed }
//   signed   = { "+" | "-" } primary
//   primary  = literal | name | "(" sum ")" | abs(sum) | sqrt(sum) | as_printed(name)
//            | power(sum, count) | nth_root(sum, count)
//   count    = [ "+" | "-" ] (digits | name) | "(" count ")"
#pragma once

#include <vector>

#include <truemul/detail/batch/column.hpp>
#include <truemul/detail/interpreter/program.hpp>
#include <truemul/dynamic_value.hpp>

namespace truemul::detail {

struct formula_name {
  std::string text;
  std::size_t position = 0;  // where it first stands
};

/// Until the names are bound, a step's `column` is the number of its name.
struct parsed_formula {
  std::vector<step> steps;
  std::vector<formula_name> names;  // in the order in which they first appear
  data_type last_literal{};         // its type, which a formula that is just one product needs
};

}  // namespace truemul::detail

namespace TRUEMUL_DETAIL {

inline constexpr std::size_t most_formula_characters = 4096;
inline constexpr int most_formula_depth = 64;

TRUEMUL_ON_DEMAND
TRUEMUL_COLD failure formula_failure(const error_info& error, std::string_view text,
                                     message_parts details = {}) {
  return fail(error, {"cannot read the formula ", shown(text), ": ",
                      details.size() == 0 ? error.cause() : join(details), " at position ",
                      shown(error.position())});
}

/// Recursive descent. It keeps the first error, and then takes the text to have ended.
template <class = void>
class formula_parser {
 public:
  static result<parsed_formula, failure> parse(std::string_view text) {
    formula_parser in(text);
    std::size_t characters = 0;
    for (std::size_t i = 0; i < text.size() && characters <= most_formula_characters; ++i) {
      characters += std::size_t{(text[i] & 0xC0) != 0x80};
      if (characters > most_formula_characters) in.refuse("it has more than 4096 characters", i);
    }
    in.sum();
    if (const char next = in.peek(); in.at_ != text.size())
      in.refuse(next == ')' ? "this bracket was never opened"
                            : (next == '^' ? "a power is written power(x, n)"
                                           : "expected + - * or / between two operands"));
    if (in.error_ != error_kind::none) return {{}, formula_failure(in.error_, text)};
    return std::move(in.made_);
  }

 private:
  explicit formula_parser(std::string_view text) noexcept : text_(text) {}

  static constexpr bool is_digit(char c) noexcept { return c >= '0' && c <= '9'; }

  /// Any character beyond ASCII counts as a letter.
  static constexpr bool is_letter(char c) noexcept {
    return ((c | 0x20) >= 'a' && (c | 0x20) <= 'z') || c == '_' || (c & 0x80) != 0;
  }

  void refuse(const char* cause, std::size_t position) noexcept {
    if (error_ == error_kind::none) error_ = {error_kind::bad_text, cause, position};
    at_ = text_.size();
  }

  void refuse(const char* cause) noexcept { refuse(cause, at_); }

  [[nodiscard]] char here() const noexcept { return at_ < text_.size() ? text_[at_] : '\0'; }

  /// The next character that is no white space.
  char peek() noexcept {
    while (here() == ' ' || (here() >= '\t' && here() <= '\r')) ++at_;
    return here();
  }

  bool take(char wanted) noexcept {
    if (peek() != wanted) return false;
    ++at_;
    return true;
  }

  bool open() noexcept {
    if (!take('(')) return false;
    if (++depth_ > most_formula_depth) refuse("it has more than 64 levels of brackets", at_ - 1);
    return true;
  }

  void close() noexcept {
    if (!take(')')) refuse("expected a closing bracket");
    --depth_;
  }

  /// Joins the steps from `left` on to those that `read_right` adds.
  template <class ReadRight>
  void combine(std::size_t left, operation how, ReadRight read_right) {
    std::vector<step>& steps = made_.steps;
    const std::size_t right = steps.size();
    read_right();
    if (error_ != error_kind::none) return;
    steps.emplace_back();
    step* const first = steps.data();
    steps.resize(static_cast<std::size_t>(
        join_sides(first + left, first + right, &steps.back(), how) - first));
  }

  /// For an operator whose right side is a small constant, or is ignored.
  void combine_with(std::size_t left, operation how, std::int8_t right = 0) {
    combine(left, how, [&] { made_.steps.push_back(constant_step(type_id::int8, &right)); });
  }

  void sum() {
    const std::size_t left = made_.steps.size();
    product();
    while (peek() == '+' || here() == '-')
      combine(left, static_cast<operation>(text_[at_++]), [this] { product(); });
  }

  void product() {
    const std::size_t left = made_.steps.size();
    signed_operand();
    while (peek() == '*' || here() == '/')
      combine(left, static_cast<operation>(text_[at_++]), [this] { signed_operand(); });
  }

  void signed_operand() {
    const std::size_t left = made_.steps.size();
    bool negative = false;
    while (peek() == '+' || here() == '-') negative = negative != (text_[at_++] == '-');
    if (is_digit(here()) || here() == '.') {
      literal();
    } else if (open()) {
      sum();
      close();
    } else {
      name_or_call();
    }
    if (negative) combine_with(left, operation::negate);
  }

  /// It has its own places, as 1.50 has two, in the narrowest storage that holds it.
  void literal() {
    cursor in{text_.substr(at_)};
    const outcome<dynamic_decimal> read =
        text_form<dynamic_decimal>::read(in, rounding_mode::exact);
    if (read.error == error_kind::bad_text) return refuse("expected a number");
    if (read.error != error_kind::none)
      return refuse("a number has at most 76 digits and 76 places");
    at_ += in.at;
    add_constant(read.value.type(), load_words<4>(read.value.unscaled()));
  }

  void add_constant(data_type type, const wide<4>& digits) {
    std::byte stored[32];
    store_fixed(stored, type.bytes, digits);
    made_.steps.push_back(constant_step(type, stored));
    made_.last_literal = type;
  }

  /// An exponent or a degree.
  void count(operation how) {
    if (open()) {
      count(how);
      close();
    } else {
      signed_count(how);
    }
    if (std::string_view("+-*/(").find(peek()) != std::string_view::npos)
      refuse("an exponent or a degree is one number or one name, with no arithmetic");
  }

  void signed_count(operation how) {
    const std::size_t start = at_;
    const bool negative = take('-');
    if (!negative) take('+');
    constexpr const char* low_degree = "a root's degree is at least 1";
    if (how == operation::root && negative) return refuse(low_degree, start);
    if (peek() == '"' || is_letter(here())) {
      name();
      if (error_ == error_kind::none) made_.steps.back().is_negated = negative;
      return;
    }
    const std::size_t digits = at_;
    while (is_digit(here())) ++at_;
    std::int64_t n = 0;
    if (at_ == digits || at_ - digits > 18 || here() == '.' || is_letter(here()))
      return refuse("expected a whole number of up to 18 digits, or a name", start);
    std::from_chars(text_.data() + digits, text_.data() + at_, n);
    if (how == operation::root && n == 0) return refuse(low_degree, start);
    add_constant(type_id::int64, {to_word(negative ? -n : n)});
  }

  std::string_view plain_word() noexcept {
    const std::size_t start = at_;
    while (is_letter(here()) || (at_ != start && is_digit(here()))) ++at_;
    return text_.substr(start, at_ - start);
  }

  void name_or_call() {
    const std::size_t start = at_;
    const std::size_t left = made_.steps.size();
    const std::string_view called = plain_word();
    const auto is = [called](std::string_view function) {
      return equal_ignoring_case(called, function);
    };
    if (called.empty() || !open()) {
      if (error_ == error_kind::none) at_ = start;
      return name();
    }
    if (is("as_printed")) {
      if (is_digit(peek()) || peek() == '.') return refuse("as_printed takes one name");
      name();
      if (peek() != ')') return refuse("as_printed takes one name");
      made_.steps.back().is_printed = true;
    } else if (is("abs") || is("sqrt")) {
      sum();
      combine_with(left, is("abs") ? operation::magnitude : operation::root, 2);
    } else if (is("power") || is("nth_root")) {
      const operation how = is("power") ? operation::power : operation::root;
      sum();
      if (!take(',')) refuse("expected a comma");
      combine(left, how, [&] { count(how); });
    } else {
      refuse("the functions are abs, power, sqrt, nth_root and as_printed", start);
    }
    close();
  }

  /// Within double quotes, two of them stand for one.
  void name() {
    const bool is_quoted = take('"');
    const std::size_t start = at_ - std::size_t{is_quoted};
    std::string found(is_quoted ? "" : plain_word());
    while (is_quoted) {
      if (at_ == text_.size()) return refuse("this quote is never closed", start);
      const char next = text_[at_++];
      if (next == '"' && here() != '"') break;
      at_ += std::size_t{next == '"'};
      found.push_back(next);
    }
    if (found.empty()) return refuse("expected a number, a name or a bracket", start);
    std::size_t number = 0;
    while (number < made_.names.size() && made_.names[number].text != found) ++number;
    if (number == most_operands) return refuse("it has more than 64 names", start);
    if (number == made_.names.size()) made_.names.push_back({std::move(found), start});
    made_.steps.push_back(column_step(type_id::null, number));
  }

  std::string_view text_;
  std::size_t at_ = 0;
  int depth_ = 0;
  error_info error_;
  parsed_formula made_;
};

}  // namespace TRUEMUL_DETAIL
