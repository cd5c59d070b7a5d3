# A relocatable package for find_package and pkg-config. Its files go under share/, because nothing
# in it depends on the architecture.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(package_directory ${CMAKE_INSTALL_DATADIR}/cmake/truemul)

install(DIRECTORY include/truemul DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(FILES packaging/truemul_printers.py DESTINATION ${CMAKE_INSTALL_DATADIR}/truemul)
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(TARGETS truemul EXPORT truemul INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})

# An export file x.cmake includes every x-*.cmake. Named truemul-config, it would include the version
# file, which sets the consumer's own PACKAGE_VERSION.
install(EXPORT truemul NAMESPACE truemul:: FILE truemul-targets.cmake DESTINATION ${package_directory})
file(WRITE ${PROJECT_BINARY_DIR}/packaging/truemul-config.cmake
  "include(\"\${CMAKE_CURRENT_LIST_DIR}/truemul-targets.cmake\")\n")
install(FILES ${PROJECT_BINARY_DIR}/packaging/truemul-config.cmake DESTINATION ${package_directory})

# A program written against one release works with every later one.
write_basic_package_version_file(${PROJECT_BINARY_DIR}/truemul-config-version.cmake
  COMPATIBILITY AnyNewerVersion ARCH_INDEPENDENT)
install(FILES ${PROJECT_BINARY_DIR}/truemul-config-version.cmake DESTINATION ${package_directory})

file(RELATIVE_PATH pkgconfig_to_include
  ${CMAKE_INSTALL_FULL_DATADIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(${CMAKE_CURRENT_LIST_DIR}/truemul.pc.in ${PROJECT_BINARY_DIR}/truemul.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/truemul.pc DESTINATION ${CMAKE_INSTALL_DATADIR}/pkgconfig)

set(CPACK_GENERATOR TGZ)
set(CPACK_PACKAGE_FILE_NAME truemul-${PROJECT_VERSION})
if(PROJECT_IS_TOP_LEVEL)
  include(CPack)
endif()
