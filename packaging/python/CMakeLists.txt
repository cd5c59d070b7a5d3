cmake_minimum_required(VERSION 3.21)
project(truemul_python LANGUAGES CXX)

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)

# By default nanobind optimises for size, which would slow the kernels.
string(REPLACE -O3 -O2 CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")
nanobind_add_module(_native NOMINSIZE native/module.cpp native/sums.cpp)
target_include_directories(_native PRIVATE ../../include)
target_compile_features(_native PRIVATE cxx_std_20)
install(TARGETS _native LIBRARY DESTINATION truemul)
