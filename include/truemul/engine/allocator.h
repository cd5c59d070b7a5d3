/* `truemul_allocator` alone. c_api.h and arrow.hpp declare it too. */
#pragma once

#include <truemul/detail/engine/allocator.h>
