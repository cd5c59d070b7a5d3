link_libraries(truemul::truemul)

foreach(example tour invoice billing sql_typing order_lines decimal_column convert_tokens)
  add_executable(${example} ${example}.cpp)
endforeach()

# One product needs no optimiser, and a newcomer is waiting for it.
add_executable(calculator calculator/main.cpp calculator/formulas.cpp calculator/operands.cpp)
target_compile_options(calculator PRIVATE $<$<NOT:$<CXX_COMPILER_ID:MSVC>>:-O0>)

# The C API, compiled once: for another language to load, and for the DuckDB extension to link.
add_library(truemul_objects OBJECT embedding/shim.cpp)
set_target_properties(truemul_objects PROPERTIES POSITION_INDEPENDENT_CODE ON)
add_library(truemul_shim SHARED $<TARGET_OBJECTS:truemul_objects>)
add_library(truemul_c STATIC $<TARGET_OBJECTS:truemul_objects>)
