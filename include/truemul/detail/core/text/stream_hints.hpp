// One short error, which names the fix, for a value that a stream cannot take. These operators
// match only by converting both operands, so any real one goes first. The value's conversion is
// deleted, as in number/refusals.hpp.
#pragma once

#include <iosfwd>

#include <truemul/detail/core/text/layout.hpp>

namespace TRUEMUL_DETAIL {

struct include_truemul_iostream_hpp {};
struct round_the_formula_first {};
struct check_it_and_print_its_value {};

/// The fix for a type, if it has one.
template <class T>
struct stream_hint {};
template <displayable T>
struct stream_hint<T> : include_truemul_iostream_hpp {};
template <class T, class Error>
struct stream_hint<result<T, Error>> : check_it_and_print_its_value {};
template <class T>
struct stream_hint<std::optional<T>> : check_it_and_print_its_value {};

template <class T, class Hint>
concept hinted = std::derived_from<stream_hint<T>, Hint>;

struct unstreamable {
  template <hinted<include_truemul_iostream_hpp> T>
  unstreamable(const T&, include_truemul_iostream_hpp = {}) =
      TRUEMUL_DELETE("include <truemul/iostream.hpp>");

  template <hinted<round_the_formula_first> T>
  unstreamable(const T&, round_the_formula_first = {}) = TRUEMUL_DELETE("round the formula first");

  template <hinted<check_it_and_print_its_value> T>
  unstreamable(const T&, check_it_and_print_its_value = {}) =
      TRUEMUL_DELETE("check it, and print its value()");
};

/// Streams read only the decimals, and `number`, which has a value type.
struct unextractable {
  template <hinted<include_truemul_iostream_hpp> T>
    requires(data_type_of<T>.is_number() || requires { typename T::value_type; })
  unextractable(T&, include_truemul_iostream_hpp = {}) =
      TRUEMUL_DELETE("include <truemul/iostream.hpp>");
};

template <class Stream>
struct converted {
  converted(Stream&);
};

}  // namespace TRUEMUL_DETAIL

namespace TRUEMUL_PUBLIC {

TRUEMUL_ON_DEMAND
std::ostream& operator<<(detail::converted<std::ostream>, detail::unstreamable);
TRUEMUL_ON_DEMAND
std::istream& operator>>(detail::converted<std::istream>, detail::unextractable);

}  // namespace TRUEMUL_PUBLIC
