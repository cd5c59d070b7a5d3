link_libraries(truemul::truemul)

foreach(example tour invoice billing sql_typing order_lines decimal_column)
  add_executable(${example} ${example}.cpp)
endforeach()

# One product needs no optimiser, and a newcomer is waiting for it.
add_executable(calculator calculator/main.cpp calculator/formulas.cpp calculator/operands.cpp)
target_compile_options(calculator PRIVATE $<$<NOT:$<CXX_COMPILER_ID:MSVC>>:-O0>)

add_library(truemul_shim SHARED embedding/shim.cpp)
