file(GLOB pages CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/README.md ${PROJECT_SOURCE_DIR}/docs/*.md
  ${PROJECT_SOURCE_DIR}/docs/reference/*.md)
find_package(nlohmann_json QUIET)
if(NOT nlohmann_json_FOUND)
  set(without nlohmann)
  skip_check(json_snippet "nlohmann/json is not installed")
endif()
add_custom_command(OUTPUT snippets.cpp
  COMMAND awk -v without=${without} -f ${CMAKE_CURRENT_LIST_DIR}/extract.awk ${pages} > snippets.cpp
  DEPENDS ${CMAKE_CURRENT_LIST_DIR}/extract.awk ${pages})
add_executable(doc_snippets snippets.cpp)
if(nlohmann_json_FOUND)
  target_link_libraries(doc_snippets PRIVATE nlohmann_json::nlohmann_json)
endif()
# The kernels come from the unit tests' build.
target_link_libraries(doc_snippets PRIVATE bound_kernels)
target_compile_options(doc_snippets PRIVATE -O0 -Wno-unused "SHELL:-include support/engine.hpp")
add_check(docs doc_snippets)
add_check(tutorial ${CMAKE_CURRENT_LIST_DIR}/tutorial ${CMAKE_CXX_COMPILER})
