cmake_minimum_required(VERSION 3.21)

file(READ include/truemul/version.hpp version_header)
string(REGEX MATCH "MAJOR ([0-9]+)[^0-9]+MINOR ([0-9]+)[^0-9]+PATCH ([0-9]+)" _ "${version_header}")
project(truemul
  VERSION ${CMAKE_MATCH_1}.${CMAKE_MATCH_2}.${CMAKE_MATCH_3}
  DESCRIPTION "Multiplies exactly as specified: integers, floats, decimals and intervals"
  LANGUAGES CXX)

option(TRUEMUL_BUILD_TESTS "Build the tests" OFF)
option(TRUEMUL_BUILD_EXAMPLES "Build the examples" OFF)
option(TRUEMUL_BUILD_BENCHMARKS "Build the benchmarks" OFF)
option(TRUEMUL_INSTALL "Install the headers and the package files" ${PROJECT_IS_TOP_LEVEL})

add_library(truemul INTERFACE)
add_library(truemul::truemul ALIAS truemul)
target_compile_features(truemul INTERFACE cxx_std_20)
target_include_directories(truemul INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)

if(TRUEMUL_INSTALL)
  include(packaging/install.cmake)
endif()
if(TRUEMUL_BUILD_EXAMPLES)
  add_subdirectory(examples)
endif()
if(TRUEMUL_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(TRUEMUL_BUILD_BENCHMARKS)
  add_subdirectory(bench)
endif()
