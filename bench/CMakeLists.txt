find_package(benchmark REQUIRED)
add_executable(benchmarks bound.cpp columns.cpp decimals.cpp float_formulas.cpp formula_columns.cpp formulas.cpp
  groups.cpp
  integers_and_floats.cpp jobs.cpp main.cpp sql_decimals.cpp sums.cpp sweep.cpp templates.cpp wide.cpp widening.cpp)
set_source_files_properties(widening.cpp PROPERTIES COMPILE_OPTIONS "-O3;-march=native")
target_link_libraries(benchmarks PRIVATE truemul::truemul benchmark::benchmark ${CMAKE_DL_LIBS})

if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  # Last, so that the linker keeps the other files' copies of the standard library's templates.
  target_sources(benchmarks PRIVATE directed_fma.cpp)
  set_source_files_properties(directed_fma.cpp PROPERTIES COMPILE_OPTIONS -mfma)
endif()

# A peer that is missing shows as skipped in the table.
find_path(BOOST_INCLUDE boost/safe_numerics/safe_integer.hpp)
if(BOOST_INCLUDE)
  target_include_directories(benchmarks SYSTEM PRIVATE ${BOOST_INCLUDE})
  target_compile_definitions(benchmarks PRIVATE HAVE_BOOST)
endif()
find_library(MPFR_LIBRARY mpfr)
find_library(INTEL_LIBRARY bidgcc000)
foreach(peer MPFR INTEL RUST)
  if(${peer}_LIBRARY)
    target_link_libraries(benchmarks PRIVATE ${${peer}_LIBRARY})
    target_compile_definitions(benchmarks PRIVATE HAVE_${peer})
  endif()
endforeach()
find_path(CGAL_INCLUDE CGAL/Exact_predicates_inexact_constructions_kernel.h)
find_library(GMP_LIBRARY gmp)
if(CGAL_INCLUDE AND BOOST_INCLUDE AND GMP_LIBRARY AND MPFR_LIBRARY)
  target_include_directories(benchmarks SYSTEM PRIVATE ${CGAL_INCLUDE})
  target_link_libraries(benchmarks PRIVATE ${GMP_LIBRARY})
  # CGAL needs -frounding-math, so every contestant in that file has it.
  set_source_files_properties(float_formulas.cpp PROPERTIES COMPILE_OPTIONS -frounding-math
    COMPILE_DEFINITIONS "HAVE_CGAL;CGAL_NDEBUG")
endif()
