link_libraries(truemul::truemul)

foreach(example tour billing sql_typing order_lines)
  add_executable(${example} ${example}.cpp)
endforeach()
add_executable(calculator calculator/main.cpp)
add_library(truemul_shim SHARED embedding/shim.cpp)
