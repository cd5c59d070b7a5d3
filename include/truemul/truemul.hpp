// Everything but the formatters (iostream.hpp, fmt.hpp, format.hpp) and the engine layer
// (engine.hpp, arrow.hpp).
#pragma once

#include <truemul/columns.hpp>
#include <truemul/multiply.hpp>
#include <truemul/number.hpp>
#include <truemul/version.hpp>
