// The words of an error. They stay a list of parts until they are written, so a message needs no
// memory, and one that is never written costs no code.
#pragma once

#include <charconv>
#include <concepts>
#include <cstddef>
#include <initializer_list>
#include <string>
#include <string_view>

#include <truemul/detail/base/compiler.hpp>

namespace TRUEMUL_DETAIL {

class message_sink;

/// A text, or a value that `shown` has wrapped. It only borrows either.
class message_part {
 public:
  using writer = void (*)(const message_sink&, const void*);

  TRUEMUL_INLINE message_part(std::string_view text) noexcept
      : subject_(text.data()), size_(text.size()) {}
  TRUEMUL_INLINE message_part(const char* text) noexcept : message_part(std::string_view(text)) {}
  TRUEMUL_INLINE message_part(const std::string& text) noexcept
      : subject_(text.data()), size_(text.size()) {}
  TRUEMUL_INLINE explicit message_part(const void* value, writer write) noexcept
      : subject_(value), write_(write) {}

 private:
  friend class message_sink;

  const void* subject_;
  std::size_t size_ = 0;
  writer write_ = nullptr;
};

using message_parts = std::initializer_list<message_part>;

/// Where a message goes, a piece of text at a time.
class message_sink {
 public:
  using putter = void (*)(void* target, std::string_view text);

  message_sink(void* target, putter put) noexcept : target_(target), put_(put) {}

  TRUEMUL_COLD void write(message_parts parts) const {
    for (const message_part& part : parts) {
      if (part.write_ != nullptr) {
        part.write_(*this, part.subject_);
      } else {
        put_(target_, {static_cast<const char*>(part.subject_), part.size_});
      }
    }
  }

  void write(const char* first, const char* last) const {
    put_(target_, {first, static_cast<std::size_t>(last - first)});
  }

 private:
  void* target_;
  putter put_;
};

/// A type that appears in messages specialises this with `write(sink, value)`.
template <class T>
struct message_form;

template <class T>
TRUEMUL_COLD void write_shown(const message_sink& out, const void* value) {
  message_form<T>::write(out, *static_cast<const T*>(value));
}

template <class T>
TRUEMUL_INLINE message_part shown(const T& value TRUEMUL_LIFETIME_BOUND) noexcept {
  return message_part(&value, write_shown<T>);
}

template <std::integral T>
  requires(sizeof(T) <= sizeof(long long))
struct message_form<T> {
  static void write(const message_sink& out, T value) {
    char digits[20];
    out.write(digits, std::to_chars(digits, digits + sizeof digits, +value).ptr);
  }
};

/// A user's text is quoted: on one line, and short however long it was.
template <>
struct message_form<std::string_view> {
  static void write(const message_sink& out, std::string_view text) {
    std::size_t kept = smaller<std::size_t>(text.size(), 100);
    while (kept > 0 && kept < text.size() && (text[kept] & 0xC0) == 0x80) --kept;
    char line[100] = {};
    for (std::size_t i = 0; i < kept; ++i) line[i] = (text[i] & 0xE0) == 0 ? '?' : text[i];
    out.write({"'", std::string_view(line, kept), kept < text.size() ? "...'" : "'"});
  }
};

inline message_sink sink_into(std::string& whole) noexcept {
  return {&whole, [](void* target, std::string_view text) {
            static_cast<std::string*>(target)->append(text.data(), text.size());
          }};
}

/// The parts as one string. Chains of `+` on strings are slow to compile.
TRUEMUL_COLD inline std::string join(message_parts parts) {
  std::string joined;
  sink_into(joined).write(parts);
  return joined;
}

template <class T>
std::string show(const T& value) {
  return join({shown(value)});
}

inline std::string quote(std::string_view text) { return show(text); }

}  // namespace TRUEMUL_DETAIL
