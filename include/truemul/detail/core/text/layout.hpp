// Width, precision and sign: what streams, {fmt} and std::format have in common.
#pragma once

#include <truemul/detail/core/rounding.hpp>
#include <truemul/detail/core/text/messages.hpp>

namespace truemul {
class dynamic_value;
}  // namespace truemul

namespace truemul::detail {

struct layout_spec {
  std::string_view fill = " ";
  char align = '>';  // '<', '>', '^', or '=' for between the sign and the digits
  char sign = '-';   // what a value that is not negative shows: '+', ' ', or '-' for nothing
  int width = 0;
  int places = -1;  // the value's own scale if negative
};

}  // namespace truemul::detail

namespace TRUEMUL_DETAIL {

/// What prints as a text of ours. `number` and `dotnet::nullable` print as what they hold.
template <class T>
concept displayable =
    printable<T> || one_of<T, data_type, type_id, error_kind, error_info, failure, dynamic_value>;

/// A number at `places` places, rounded in its type's native way or padded with zeros.
template <class T>
std::string text_at_places(const T& value, int places) {
  if constexpr (data_type_of<T>.is_number()) {
    if (places >= 0) {
      auto x = to_exact(value);
      if (x.scale > places) {
        x.magnitude = round_digits(x.magnitude, x.scale - places, no_sticky, x.negative,
                                   mode_for<rounding::native, T>)
                          .magnitude;
        x.scale = places;
      }
      char buffer[max_text_size];
      std::string text(buffer, write_number(buffer, x));
      if (x.scale <= 0 && places > 0) text += '.';
      return text.append(static_cast<std::size_t>(places - larger(x.scale, 0)), '0');
    }
  }
  if constexpr (std::same_as<T, type_id>) {
    return facts_of(value).name;
  } else if constexpr (std::same_as<T, failure>) {
    return value.message();
  } else if constexpr (std::same_as<T, error_info>) {
    return value.cause();
  } else if constexpr (integer<T>) {
    return show(value);
  } else {
    return to_string(value);
  }
}

TRUEMUL_ON_DEMAND
std::string pad(std::string_view text, const layout_spec& spec) {
  const int room = larger(spec.width - static_cast<int>(text.size()), 0);
  const int before = spec.align == '^' ? room / 2 : room * int{spec.align != '<'};
  const std::size_t kept_in_front = spec.align == '=' && !text.empty() && text[0] < '0' ? 1 : 0;
  std::string padded(text.substr(0, kept_in_front));
  for (int i = 0; i < before; ++i) padded += spec.fill;
  padded += text.substr(kept_in_front);
  for (int i = before; i < room; ++i) padded += spec.fill;
  return padded;
}

template <class T>
std::string lay_out(const T& value, const layout_spec& spec) {
  std::string text = text_at_places(value, spec.places);
  if (spec.sign != '-' && is_digit(text[0])) text.insert(text.begin(), spec.sign);
  return pad(text, spec);
}

}  // namespace TRUEMUL_DETAIL
