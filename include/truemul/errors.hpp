// How a call fails: the kinds of error, their exceptions, and the `result` of the try_ functions.
#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <new>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>

#include <truemul/detail/core/message.hpp>

namespace truemul {

enum class error_kind : std::uint8_t {
  none,
  overflow,          ///< `arithmetic_overflow`
  inexact,           ///< `inexact_result`
  bad_text,          ///< `parse_error`
  not_finite,        ///< `not_finite_operand`
  division_by_zero,  ///< `division_by_zero`
  bad_argument,      ///< `argument_error`
  no_memory,         ///< `std::bad_alloc`
};

/// The `row()` of an error that belongs to no row of a column.
inline constexpr std::size_t no_row = static_cast<std::size_t>(-1);

/// An error as a value. Every exception of this library is also one of these.
class error_info {
 public:
  TRUEMUL_TAGGED constexpr error_info() noexcept = default;
  TRUEMUL_TAGGED constexpr error_info(error_kind kind, const char* cause, std::size_t position = 0,
                                      std::size_t row = no_row) noexcept
      : kind_(kind), cause_(cause), position_(position), row_(row) {}

  [[nodiscard]] TRUEMUL_TAGGED constexpr error_kind kind() const noexcept { return kind_; }
  /// What went wrong, in words that live as long as the program.
  [[nodiscard]] TRUEMUL_TAGGED constexpr const char* cause() const noexcept { return cause_; }
  /// For text, the offset in bytes at which reading failed.
  [[nodiscard]] TRUEMUL_TAGGED constexpr std::size_t position() const noexcept { return position_; }
  /// For columns, the first failing row; otherwise `no_row`.
  [[nodiscard]] TRUEMUL_TAGGED constexpr std::size_t row() const noexcept { return row_; }

  TRUEMUL_TAGGED constexpr bool operator==(error_kind other) const noexcept {
    return kind_ == other;
  }

 private:
  error_kind kind_ = error_kind::none;
  const char* cause_ = "no error";
  std::size_t position_ = 0;
  std::size_t row_ = no_row;
};

/// An error with the message that its exception would have. It is also what a `try_` call returns
/// if it has no value, and so it reads as a `result` does: it is true when the call succeeded.
class failure : public error_info {
 public:
  TRUEMUL_TAGGED failure() = default;
  TRUEMUL_TAGGED failure(const error_info& info, std::string message) noexcept
      : error_info(info), message_(static_cast<std::string&&>(message)) {}
  TRUEMUL_TAGGED failure(const failure&) = default;
  TRUEMUL_TAGGED failure(failure&&) = default;
  TRUEMUL_TAGGED failure& operator=(const failure& other) { return *this = failure(other); }
  TRUEMUL_TAGGED failure& operator=(failure&&) = default;
  ~failure() = default;

  [[nodiscard]] TRUEMUL_TAGGED const std::string& message() const noexcept { return message_; }

  [[nodiscard]] TRUEMUL_TAGGED bool has_value() const noexcept {
    return kind() == error_kind::none;
  }
  TRUEMUL_TAGGED explicit operator bool() const noexcept { return has_value(); }
  /// Raises the error's exception if there is one.
  TRUEMUL_ON_DEMAND
  TRUEMUL_TAGGED void value() const;
  [[nodiscard]] TRUEMUL_TAGGED const failure& error() const noexcept { return *this; }

 private:
  std::string message_;
};

namespace detail {

struct access;

template <std::derived_from<std::exception> Standard>
class exception_of : public Standard, public error_info {
 public:
  TRUEMUL_TAGGED exception_of(const std::string& message, const error_info& info)
      : Standard(message), error_info(info) {}
};
}  // namespace detail

/// The result does not fit its type.
struct arithmetic_overflow : detail::exception_of<std::overflow_error> {
  TRUEMUL_TAGGED arithmetic_overflow(const std::string& message, const error_info& info)
      : exception_of(message, info) {}
};
/// `rounding::exact` would have had to round.
struct inexact_result : detail::exception_of<std::range_error> {
  TRUEMUL_TAGGED inexact_result(const std::string& message, const error_info& info)
      : exception_of(message, info) {}
};
/// Text is not what its type needs. See `position()`.
struct parse_error : detail::exception_of<std::invalid_argument> {
  TRUEMUL_TAGGED parse_error(const std::string& message, const error_info& info)
      : exception_of(message, info) {}
};
/// NaN or an infinity was headed for a decimal or an interval.
struct not_finite_operand : detail::exception_of<std::domain_error> {
  TRUEMUL_TAGGED not_finite_operand(const std::string& message, const error_info& info)
      : exception_of(message, info) {}
};
/// An integer or a decimal was divided by zero.
struct division_by_zero : detail::exception_of<std::domain_error> {
  TRUEMUL_TAGGED division_by_zero(const std::string& message, const error_info& info)
      : exception_of(message, info) {}
};
/// An argument makes no sense: invalid bytes, unequal lengths, an unknown option.
struct argument_error : detail::exception_of<std::invalid_argument> {
  TRUEMUL_TAGGED argument_error(const std::string& message, const error_info& info)
      : exception_of(message, info) {}
};

}  // namespace truemul

#ifdef TRUEMUL_ERROR_HANDLER
/// The program's own end for every error. If it returns, the program stops at a trap instruction.
void TRUEMUL_ERROR_HANDLER(const truemul::error_info& error);
#endif

namespace TRUEMUL_DETAIL {

struct error_words {
  const char* name;
  const char* cause;
};

constexpr error_words words_for(error_kind kind) noexcept {
  switch (kind) {
    case error_kind::none: return {"none", "no error"};
    case error_kind::overflow: return {"overflow", "the result does not fit its type"};
    case error_kind::inexact: return {"inexact", "the result is not exact"};
    case error_kind::bad_text: return {"bad_text", "the text is not a valid operand"};
    case error_kind::not_finite: return {"not_finite", "an operand is NaN or infinite"};
    case error_kind::division_by_zero: return {"division_by_zero", "division by zero"};
    case error_kind::no_memory: return {"no_memory", "there is not enough memory"};
    default: return {"bad_argument", "an argument is invalid"};
  }
}

constexpr error_info info_of(error_kind kind, std::size_t row = no_row) noexcept {
  return {kind, words_for(kind).cause, 0, row};
}

constexpr error_info info_of(const error_info& info) noexcept { return info; }

constexpr error_info at_row(const error_info& info, std::size_t row) noexcept {
  return {info.kind(), info.cause(), info.position(), row};
}

/// An error's words, and its row if it has one.
struct error_message {
  message_parts parts;
  std::size_t row;
};

template <>
struct message_form<error_message> {
  static void write(const message_sink& out, const error_message& message) {
    out.write(message.parts);
    if (message.row != no_row) out.write({" at row ", shown(message.row)});
  }
};

TRUEMUL_ON_DEMAND
TRUEMUL_COLD inline failure fail(error_info info, message_parts parts) {
  return {info, show(error_message{parts, info.row()})};
}

TRUEMUL_ON_DEMAND
TRUEMUL_COLD inline failure bad_argument(message_parts parts) {
  return fail(info_of(error_kind::bad_argument), parts);
}

// The one place where an error ends a call. It is not constexpr, so an error in a constant is a
// compile error. Only the form that throws needs the C++ runtime.
#ifdef TRUEMUL_ERROR_HANDLER
[[noreturn]] TRUEMUL_INLINE void end_in_error(const error_info& info,
                                              const message_part& /*text*/) {
  ::TRUEMUL_ERROR_HANDLER(info);
  trap();
}
#elif !TRUEMUL_EXCEPTIONS
[[noreturn]] TRUEMUL_COLD inline void end_in_error(const error_info& /*info*/,
                                                   const message_part& text) {
  message_sink(nullptr, [](void* /*target*/, std::string_view piece) {
    if (!piece.empty()) static_cast<void>(std::fwrite(piece.data(), 1, piece.size(), stderr));
  }).write({"truemul: ", text, TRUEMUL_WHY_NO_THROW "\n"});
  static_cast<void>(std::fflush(stderr));
  std::abort();
}
#else
TRUEMUL_ON_DEMAND
[[noreturn]] TRUEMUL_COLD void end_in_error(const error_info& info, const message_part& text) {
  if (info == error_kind::no_memory) throw std::bad_alloc();
  const std::string message = join({text});
  switch (info.kind()) {
    case error_kind::overflow: throw arithmetic_overflow(message, info);
    case error_kind::inexact: throw inexact_result(message, info);
    case error_kind::bad_text: throw parse_error(message, info);
    case error_kind::not_finite: throw not_finite_operand(message, info);
    case error_kind::division_by_zero: throw division_by_zero(message, info);
    default: throw argument_error(message, info);
  }
}
#endif

TRUEMUL_ON_DEMAND
[[noreturn]] TRUEMUL_COLD inline void raise_error(const failure& fault) {
  end_in_error(fault, fault.message());
}

TRUEMUL_ON_DEMAND
[[noreturn]] TRUEMUL_RAISES void raise_error(const error_info& info, message_parts parts) {
  end_in_error(info, shown(error_message{parts, info.row()}));
}

/// An error whose cause is its whole message.
TRUEMUL_ON_DEMAND
[[noreturn]] TRUEMUL_RAISES void raise_cause(const error_info& info) {
  raise_error(info, {info.cause()});
}

TRUEMUL_ON_DEMAND
[[noreturn]] TRUEMUL_RAISES void raise_bad_argument(message_parts parts) {
  raise_error(info_of(error_kind::bad_argument), parts);
}

}  // namespace TRUEMUL_DETAIL

namespace TRUEMUL_PUBLIC {

/// The enumerator's name: `overflow`, `bad_text`.
template <std::same_as<error_kind> Kind>
[[nodiscard]] std::string to_string(Kind kind) {
  return detail::words_for(kind).name;
}

}  // namespace TRUEMUL_PUBLIC

namespace truemul {

template <class>
void failure::value() const {
  if (!has_value()) detail::raise_error(*this);
}

/// A value or the error that stands in its place, shaped like `std::expected`.
template <std::semiregular T, class Error = error_kind>
  requires std::same_as<Error, error_kind> || std::derived_from<Error, error_info>
class [[nodiscard]] result {
 public:
  using value_type = T;
  using error_type = Error;

  /// Holds `held`, unless `error` is one.
  TRUEMUL_TAGGED constexpr result(T held = {}, Error error = {}) noexcept
      : state_(static_cast<T&&>(held)), error_(static_cast<Error&&>(error)) {}

  [[nodiscard]] TRUEMUL_TAGGED constexpr bool has_value() const noexcept {
    return error_ == error_kind::none;
  }
  TRUEMUL_TAGGED constexpr explicit operator bool() const noexcept { return has_value(); }

  /// The value. Raises the error's exception if there is none.
  [[nodiscard]] TRUEMUL_TAGGED constexpr const T& value() const {
    if (!has_value()) {
      if constexpr (std::same_as<Error, failure>) detail::raise_error(error_);
      detail::raise_cause(detail::info_of(error_));
    }
    return state_;
  }
  [[nodiscard]] TRUEMUL_TAGGED constexpr T value_or(T fallback) const
      noexcept(std::is_nothrow_copy_constructible_v<T>) {
    return has_value() ? state_ : fallback;
  }
  /// The value, unchecked: unspecified, but never undefined, if there is none.
  TRUEMUL_TAGGED constexpr const T& operator*() const noexcept { return state_; }
  TRUEMUL_TAGGED constexpr const T* operator->() const noexcept { return &state_; }

  [[nodiscard]]
  TRUEMUL_TAGGED constexpr std::conditional_t<std::same_as<Error, failure>, const Error&, Error>
  error() const noexcept {
    return error_;
  }

  TRUEMUL_TAGGED constexpr bool operator==(const T& other) const {
    return has_value() && state_ == other;
  }
  /// Equal values, or errors of the same kind.
  template <std::same_as<result> Other>
  TRUEMUL_TAGGED constexpr bool operator==(const Other& other) const {
    return has_value() ? other == state_ : error_ == detail::info_of(other.error_).kind();
  }

 private:
  friend struct detail::access;
  T state_;
  Error error_;
};

}  // namespace truemul

namespace TRUEMUL_DETAIL {

/// An error as a `try_` call returns it: alone, or in a `result`.
template <class Answer>
Answer failed(failure fault) {
  if constexpr (std::same_as<Answer, failure>) {
    return fault;
  } else {
    return {typename Answer::value_type(), static_cast<failure&&>(fault)};
  }
}

/// Runs the body of a `try_` call, and turns a lack of memory into that error. Without exceptions,
/// a failed `operator new` ends the program.
template <class Body>
auto or_no_memory(Body body) -> decltype(body()) {
#if TRUEMUL_EXCEPTIONS
  try {
    return body();
  } catch (const std::bad_alloc&) {
    // A string holds a message this short within itself, so that it needs no memory.
    return failed<decltype(body())>({info_of(error_kind::no_memory), "no memory"});
  }
#else
  return body();
#endif
}

}  // namespace TRUEMUL_DETAIL
