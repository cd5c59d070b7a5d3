// Everything but the formatters (iostream.hpp, fmt.hpp, format.hpp), chrono.hpp, dotnet.hpp, and the
// engine layer (engine.hpp, arrow.hpp, bound_sum.hpp, arrow_sum.hpp, c_api.h).
#pragma once

#include <truemul/columns.hpp>
#include <truemul/multiply.hpp>
#include <truemul/number.hpp>
#include <truemul/sum.hpp>
#include <truemul/version.hpp>
