// The standard streams, and every type that they take. Each type's own header has its operators.
#pragma once

#include <istream>
#include <ostream>

#include <truemul/dotnet/nullable.hpp>
