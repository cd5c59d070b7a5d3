// <immintrin.h>, whole. Before version 19, clang-cl leaves out the instruction sets that its flags
// do not name, though a region may use them.
#pragma once

#include <truemul/detail/base/cpu.hpp>

#ifdef TRUEMUL_X86_VECTORS
#include <immintrin.h>

#ifdef _MSC_VER
// clang-format off
#include <smmintrin.h>
#include <avxintrin.h>
#include <avx2intrin.h>
#include <fmaintrin.h>
#include <avx512fintrin.h>
#include <avx512vlintrin.h>
#include <avx512bwintrin.h>
#include <avx512dqintrin.h>
#include <avx512vlbwintrin.h>
#include <avx512vldqintrin.h>
// clang-format on
#endif
#endif
