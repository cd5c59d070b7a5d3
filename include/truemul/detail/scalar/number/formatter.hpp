// The formatters that {fmt} and std::format share. `Library` supplies what the two spell
// differently: its `error`, its `parse_context`, an argument's `index`, and whether it `has_names`.
#pragma once

#include <truemul/detail/core/text/format_spec.hpp>
#include <truemul/detail/scalar/dotnet/nullable.hpp>

namespace TRUEMUL_DETAIL {

/// The formatter of one of our own types: [[fill]align][sign][0][width][.precision][f].
template <displayable T, class Library>
class basic_formatter {
 public:
  template <class Context>
  constexpr auto parse(Context& context) {
    cursor in = spec_.read(context);
    if (!in.take(U'f')) in.take(U'F');
    if (spec_.is_alternate || (!in.done() && in.peek() != '}')) {
      spec_.fail("expected [[fill]align][sign][0][width][.precision][f]");
    }
    return context.begin() + static_cast<std::ptrdiff_t>(in.at);
  }

  template <class Context>
  auto format(const T& value, Context& context) const {
    return copy_out(lay_out(value, spec_.resolved(context)), context);
  }

 private:
  format_spec<Library> spec_;
};

/// The integers that the libraries print as numbers.
template <class T>
using printed_as = std::conditional_t<integer<T> && sizeof(T) < sizeof(int), int, T>;

/// `Base` is the library's formatter of the value.
template <number_type Number, class Base>
struct number_formatter : Base {
  template <class Context>
  auto format(Number x, Context& context) const {
    return Base::format(printed_as<typename Number::value_type>{x.value()}, context);
  }
};

template <class T>
concept nullable_type = std::same_as<T, dotnet::nullable<typename T::value_type>>;

/// A null prints as nothing, and fills its width, as in C#. `Base` would keep that width to itself,
/// so this reads the counts, and hands `Base` the specification with their values written out.
template <class T, class Base, class Library>
class nullable_formatter {
 public:
  template <class Context>
  constexpr auto parse(Context& context) {
    const cursor in = spec_.read(context);
    rest_ = in.text.substr(in.at, in.text.find('}', in.at) - in.at);
    // Where no argument is named, a mistake shows at once, as it does for the value's own type.
    if (spec_.is_literal()) static_cast<void>(Base{}.parse(context));
    return context.begin() + (rest_.data() + rest_.size() - in.text.data());
  }

  template <class Context>
  auto format(const dotnet::nullable<T>& x, Context& context) const {
    layout_spec layout = spec_.resolved(context);
    if (!x.has_value()) {
      if (layout.align == '=') layout.fill = " ";
      return copy_out(pad({}, layout), context);
    }
    const std::string written =
        join({spec_.flags, layout.width == 0 ? "" : shown(layout.width),
              layout.places < 0 ? "" : join({".", shown(layout.places)}), rest_, "}"});
    typename Library::parse_context specification(written);
    Base base;
    static_cast<void>(base.parse(specification));
    return base.format(*x, context);
  }

 private:
  format_spec<Library> spec_;
  std::string_view rest_;
};

}  // namespace TRUEMUL_DETAIL
