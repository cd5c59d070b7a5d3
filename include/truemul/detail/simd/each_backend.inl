// Compiles the file that TRUEMUL_VECTOR_CODE names once for each backend, inside its namespace and
// with its instruction sets switched on. That is how all .inl files but lanes.inl are reached.

#ifdef TRUEMUL_X86_VECTORS
TRUEMUL_BEGIN_REGION(TRUEMUL_AVX2_SETS)
namespace TRUEMUL_DETAIL::avx2 {
#include TRUEMUL_VECTOR_CODE
}
TRUEMUL_END_REGION
TRUEMUL_BEGIN_REGION(TRUEMUL_AVX512_SETS)
namespace TRUEMUL_DETAIL::avx512 {
#include TRUEMUL_VECTOR_CODE
}
TRUEMUL_END_REGION
#elif defined(TRUEMUL_ARM_VECTORS)
namespace TRUEMUL_DETAIL::neon {
#include TRUEMUL_VECTOR_CODE
}
#endif
#undef TRUEMUL_VECTOR_CODE
