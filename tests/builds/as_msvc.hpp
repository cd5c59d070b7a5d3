// Makes Clang, targeting MinGW, take truemul's MSVC branches, or with AS_CLANG_CL those of
// clang-cl: included first with -include. The standard library is read beforehand, while the
// compiler still admits what it is.
#pragma once

#include <intrin.h>

#include <array>
#include <bit>
#include <cfloat>
#include <charconv>
#include <cmath>
#include <compare>
#include <cstdio>
#include <cstring>
#include <limits>
#include <memory>
#include <optional>
#include <ranges>
#include <span>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

// MinGW's <intrin.h> lacks this one. The signature is that of MSVC's documentation.
inline unsigned long long _udiv128(unsigned long long high, unsigned long long low,
                                   unsigned long long divisor, unsigned long long* remainder) {
  __asm__("div %2" : "+a"(low), "+d"(high) : "r"(divisor) : "cc");
  *remainder = high;
  return low;
}

#undef __GNUC__
#ifndef AS_CLANG_CL
#undef __clang__
#undef __SIZEOF_INT128__
#undef __forceinline
#endif
#define _MSC_VER 1940
#define __INTRIN_H  // Clang's own <intrin.h> would now redeclare MinGW's

// As <windows.h> defines them, and <rpcndr.h> the last.
#define min(a, b) (((a) < (b)) ? (a) : (b))
#define max(a, b) (((a) > (b)) ? (a) : (b))
#define near
#define far
#define ERROR 0
#define small char
