# all: everything. library: without the checks that build or run other programs.
# subset: also without the oracles' libraries and the slowest files, for other platforms.
set(TRUEMUL_TEST_SCOPE all CACHE STRING "all, library or subset")
option(TRUEMUL_TEST_UNITY "Compile each folder of unit tests as one file, so that they share their templates" ON)
option(TRUEMUL_TEST_OPTIMISE_ALL "Also optimise the test files that are slowest to compile" OFF)

set(CMAKE_CXX_EXTENSIONS OFF)
if(NOT MSVC)
  add_compile_options(-Wall -Wextra -Wpedantic -Wconversion -Wshadow)
endif()
if(CMAKE_CXX_COMPILER_ID MATCHES Clang)
  # Recent versions warn of the __COUNTER__ in Catch2's macros.
  add_compile_options(-Wno-unknown-warning-option -Wno-c2y-extensions)
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  # GCC collects no garbage below this many kilobytes, which saves a tenth of its time.
  add_compile_options(--param=ggc-min-heapsize=1048576)
endif()
include_directories(${CMAKE_CURRENT_SOURCE_DIR})
link_libraries(truemul::truemul)

# A check that cannot run here says why and exits with 77, and CTest lists it as skipped.
function(add_check name)
  add_test(NAME ${name} COMMAND ${ARGN})
  set_tests_properties(${name} PROPERTIES SKIP_RETURN_CODE 77)
endfunction()
function(skip_check name reason)
  add_check(${name} sh -c "echo 'SKIPPED: ${reason}' && exit 77")
endfunction()

find_package(Threads REQUIRED)
find_package(Catch2 QUIET)
if(NOT Catch2_FOUND)
  include(FetchContent)
  FetchContent_Declare(Catch2 GIT_REPOSITORY https://github.com/catchorg/Catch2.git GIT_TAG v3.7.1)
  FetchContent_MakeAvailable(Catch2)
endif()

add_library(bound_kernels OBJECT support/engine.cpp)
if(TRUEMUL_TEST_SCOPE STREQUAL all)
  # It stands early so that the build does not end with this long file on one core.
  include(docs/snippets.cmake)
endif()
add_library(test_main OBJECT support/main.cpp)
target_link_libraries(test_main PUBLIC Catch2::Catch2)
add_executable(unit_tests
  engine/arrow.cpp
  engine/binding.cpp
  engine/encoded.cpp
  engine/formulas.cpp
  engine/operand_lists.cpp
  interpreter/templates.cpp
  interpreter/vector_paths.cpp
  engine/unbound.cpp
  product/integer_columns.cpp
  product/float_columns.cpp
  product/float_environment.cpp
  product/decimal_columns.cpp
  aggregate/groups.cpp
  product/interface.cpp
  aggregate/sums.cpp
  product/vector_paths.cpp
  types/amounts.cpp
  types/decimal.cpp
  types/floating.cpp
  types/integer.cpp
  types/interval.cpp
  types/sql_decimal.cpp
  types/sql_operators.cpp
  types/text.cpp
  formula/formulas.cpp
  formula/roots.cpp
  scalar/any_numbers.cpp
  scalar/chrono.cpp
  scalar/dotnet.cpp
  scalar/formatting.cpp
  scalar/multiply.cpp
  scalar/number.cpp
  scalar/policies.cpp
  scalar/representation.cpp
  core/promotion.cpp
  core/standard_traits.cpp
  support/column_harness.cpp)
target_link_libraries(unit_tests PRIVATE bound_kernels test_main Threads::Threads)

if(NOT TRUEMUL_TEST_SCOPE STREQUAL subset)
  target_sources(unit_tests PRIVATE engine/bound_kernels.cpp engine/public_vectors.cpp)
  add_check(public_vectors unit_tests [vectors])
  add_check(all_8_bit_pairs unit_tests [slow])

  add_executable(out_of_memory engine/out_of_memory.cpp)
  target_link_libraries(out_of_memory PRIVATE bound_kernels test_main)
  add_check(out_of_memory out_of_memory)

  enable_language(C)
  add_executable(c_api engine/c_api.c)
  set_target_properties(c_api PROPERTIES C_STANDARD 99 C_EXTENSIONS OFF)
  target_link_libraries(c_api PRIVATE bound_kernels)
  add_check(c_api c_api)

  find_path(GMP_INCLUDE gmpxx.h)
  find_path(MPFR_INCLUDE mpfr.h)
  find_library(GMP_LIBRARY gmp)
  find_library(GMPXX_LIBRARY gmpxx)
  find_library(MPFR_LIBRARY mpfr)
  if(GMP_INCLUDE AND MPFR_INCLUDE AND GMP_LIBRARY AND GMPXX_LIBRARY AND MPFR_LIBRARY)
    target_sources(unit_tests PRIVATE product/any_types_gmp.cpp aggregate/groups_gmp.cpp aggregate/sums_gmp.cpp
      formula/bounds_gmp.cpp formula/formulas_gmp.cpp formula/settling_gmp.cpp
      interpreter/formulas_gmp.cpp scalar/any_numbers_gmp.cpp
      base/wide_gmp.cpp types/integer_gmp.cpp
      types/floating_gmp.cpp types/decimal_gmp.cpp types/sql_decimal_gmp.cpp)
    target_include_directories(unit_tests SYSTEM PRIVATE ${GMP_INCLUDE} ${MPFR_INCLUDE})
    target_link_libraries(unit_tests PRIVATE ${MPFR_LIBRARY} ${GMPXX_LIBRARY} ${GMP_LIBRARY})
    add_check(gmp_and_mpfr unit_tests [gmp]~[columns])
  else()
    skip_check(gmp_and_mpfr "GMP or MPFR is not installed")
  endif()

  find_package(fmt QUIET)
  if(fmt_FOUND)
    target_link_libraries(unit_tests PRIVATE fmt::fmt-header-only)
    target_compile_definitions(unit_tests PRIVATE TRUEMUL_TEST_FMT)
  else()
    skip_check(fmt "{fmt} is not installed")
  endif()
endif()

set_target_properties(unit_tests PROPERTIES UNITY_BUILD ${TRUEMUL_TEST_UNITY} UNITY_BUILD_MODE GROUP)
get_target_property(sources unit_tests SOURCES)
foreach(source IN LISTS sources)
  get_filename_component(folder ${source} DIRECTORY)
  # The small folders join a neighbour.
  string(REGEX REPLACE "base|core" types folder ${folder})
  string(REGEX REPLACE "support|aggregate" product folder ${folder})
  set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${folder})
endforeach()

# Catch2's own code, the checker's 4,032 operators and the starved calls are not worth optimising.
add_executable(dotnet_checker dotnet/operators.cpp dotnet/checker.cpp)
if(NOT MSVC)
  set_source_files_properties(dotnet/operators.cpp support/main.cpp engine/out_of_memory.cpp
    PROPERTIES COMPILE_OPTIONS -O0)
  # These take far longer to optimise than to run, so just one of CI's builds optimises them.
  if(NOT TRUEMUL_TEST_OPTIMISE_ALL)
    set_source_files_properties(types/sql_decimal_gmp.cpp formula/formulas_gmp.cpp formula/settling_gmp.cpp
      PROPERTIES COMPILE_OPTIONS -O0)
  endif()
  # So do these folders. The run that a user waits for leaves them to CI's other builds.
  if(TRUEMUL_TEST_SCOPE STREQUAL all AND NOT TRUEMUL_TEST_OPTIMISE_ALL)
    foreach(folder scalar formula interpreter engine types)
      set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/CMakeFiles/unit_tests.dir/Unity/unity_${folder}_cxx.cxx
        PROPERTIES COMPILE_OPTIONS -O0)
    endforeach()
    # The kernels need some optimising to run quickly.
    set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/CMakeFiles/unit_tests.dir/Unity/unity_product_cxx.cxx
      PROPERTIES COMPILE_OPTIONS -Og)
  endif()
endif()
target_compile_definitions(unit_tests PRIVATE TRUEMUL_RECORDED="${CMAKE_CURRENT_SOURCE_DIR}/dotnet")
add_check(dotnet_recorded dotnet_checker 6864 ${CMAKE_CURRENT_SOURCE_DIR}/dotnet/recorded.txt)

add_executable(stored_formats release/formats.cpp)
add_check(stored_formats stored_formats ${CMAKE_CURRENT_SOURCE_DIR}/release/recorded_0.1.txt)
add_executable(sum_states release/sum_states.cpp)
add_check(sum_states sum_states ${CMAKE_CURRENT_SOURCE_DIR}/release/sum_states_0.2.txt)

add_check(scalar_calls unit_tests ~[columns]~[gmp]~[slow]~[.])
add_check(std_format unit_tests [std_format])
add_check(hardware_floats unit_tests [hardware_floats])
set(backends scalar)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  list(APPEND backends avx2 avx512)
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "aarch64|arm64")
  list(APPEND backends neon)
endif()
foreach(backend IN LISTS backends)
  if(backend STREQUAL scalar)
    add_check(columns_${backend} unit_tests [columns]~[vector_paths])
  else()
    add_check(columns_${backend} unit_tests [columns])
  endif()
  add_check(ceiling_${backend} unit_tests [ceiling])
  set_property(TEST columns_${backend} ceiling_${backend} PROPERTY ENVIRONMENT TRUEMUL_BACKEND=${backend})
  set_property(TEST columns_${backend} APPEND PROPERTY ENVIRONMENT TRUEMUL_TEST_NEEDS=${backend})
endforeach()

if(TRUEMUL_TEST_SCOPE STREQUAL all)
  set(here ${CMAKE_CURRENT_SOURCE_DIR})
  add_check(dotnet_live ${here}/dotnet/run $<TARGET_FILE:dotnet_checker>)
  add_check(compile_fail ${here}/compile_fail/run ${CMAKE_CXX_COMPILER})
  add_check(instructions ${here}/builds/instructions ${CMAKE_CXX_COMPILER})
  set_tests_properties(compile_fail dotnet_live PROPERTIES COST 100)
  if(TRUEMUL_BUILD_EXAMPLES)
    # They are the C API again, which bound_kernels already holds.
    set_target_properties(truemul_objects truemul_shim truemul_c PROPERTIES EXCLUDE_FROM_ALL ON)
    if(NOT MSVC AND NOT TRUEMUL_TEST_OPTIMISE_ALL)
      set_property(TARGET invoice convert_tokens decimal_column calculator APPEND PROPERTY COMPILE_OPTIONS -O0)
    endif()
    add_check(examples ${here}/builds/examples calculator ${PROJECT_BINARY_DIR}/examples)
    add_check(billing_in_csharp ${here}/builds/examples billing ${PROJECT_BINARY_DIR}/examples)
  endif()
endif()
