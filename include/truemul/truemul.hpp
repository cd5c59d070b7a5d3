// Everything but iostream.hpp, chrono.hpp, dotnet.hpp, and the engine layer (engine.hpp,
// dynamic_formula.hpp, aggregate.hpp, bound_*.hpp, arrow*.hpp, c_api.h).
#pragma once

// First, so that few "included from" lines stand above a refusal's message.
#include <truemul/promotion.hpp>
// The rest.
#include <truemul/allocate.hpp>
#include <truemul/columns.hpp>
#include <truemul/formula.hpp>
#include <truemul/formula_columns.hpp>
#include <truemul/grouped_sum.hpp>
#include <truemul/mean.hpp>
#include <truemul/multiply.hpp>
#include <truemul/number.hpp>
#include <truemul/power.hpp>
#include <truemul/sum.hpp>
#include <truemul/version.hpp>

// The formatters for whichever of {fmt} and <format> came before this header. They would displace
// a program's own stream operators, where it has told {fmt} to use those.
#if defined(FMT_VERSION) && FMT_VERSION >= 90000 && !defined(FMT_DEPRECATED_OSTREAM)
#if defined(FMT_FORMAT_H_) || __has_include(<fmt/format.h>)
#include <truemul/fmt.hpp>
#endif
#endif
#if defined(_GLIBCXX_FORMAT) || defined(_LIBCPP_FORMAT) || defined(_FORMAT_)
#include <truemul/format.hpp>
#endif
