file(GLOB pages CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/README.md ${PROJECT_SOURCE_DIR}/docs/*.md)
add_custom_command(OUTPUT snippets.cpp
  COMMAND awk -f ${CMAKE_CURRENT_SOURCE_DIR}/extract.awk ${pages} > snippets.cpp
  DEPENDS extract.awk ${pages})
add_executable(doc_snippets snippets.cpp)
target_compile_options(doc_snippets PRIVATE -O0 -Wno-unused)
add_check(docs doc_snippets)
