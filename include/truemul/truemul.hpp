// Everything but the formatters (iostream.hpp, fmt.hpp, format.hpp), chrono.hpp, dotnet.hpp, and
// the engine layer (engine.hpp, dynamic_formula.hpp, aggregate.hpp, bound_*.hpp, arrow*.hpp,
// c_api.h).
#pragma once

// First, so that few "included from" lines stand above a refusal's message.
#include <truemul/promotion.hpp>
// The rest.
#include <truemul/allocate.hpp>
#include <truemul/columns.hpp>
#include <truemul/formula.hpp>
#include <truemul/grouped_sum.hpp>
#include <truemul/mean.hpp>
#include <truemul/multiply.hpp>
#include <truemul/number.hpp>
#include <truemul/power.hpp>
#include <truemul/sum.hpp>
#include <truemul/version.hpp>
