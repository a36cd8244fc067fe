# Installs the libraries with their headers, pkg-config files and CMake package, and
# describes the Debian package. An installed tree may be moved: its files refer to each other by
# relative paths.

include(CMakePackageConfigHelpers)

set(package_directory ${CMAKE_INSTALL_LIBDIR}/cmake/nearpath)
file(RELATIVE_PATH pkgconfig_to_include ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig
     ${CMAKE_INSTALL_FULL_INCLUDEDIR})

# Installs lib<name>, which pkg-config knows as <name>. CMake clients know the shared library as
# nearpath::<ALIAS>, and the archive as nearpath::<ALIAS>_static.
function(nearpath_install_library name)
  cmake_parse_arguments(PARSE_ARGV 1 library "" "ALIAS;DESCRIPTION;REQUIRES" "HEADERS")
  set_target_properties(${name}_shared PROPERTIES EXPORT_NAME ${library_ALIAS})
  add_library(nearpath::${library_ALIAS} ALIAS ${name}_shared)
  set_target_properties(${name}_static PROPERTIES EXPORT_NAME ${library_ALIAS}_static)
  add_library(nearpath::${library_ALIAS}_static ALIAS ${name}_static)
  get_target_property(private_libraries ${name}_static NEARPATH_LINK_NAMES)
  list(JOIN private_libraries " -l" private_libraries)
  if(library_REQUIRES)
    set_target_properties(${name}_shared PROPERTIES INSTALL_RPATH "$ORIGIN")
  endif()
  install(TARGETS ${name}_shared ${name}_static EXPORT nearpath
          LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR} ARCHIVE DESTINATION ${CMAKE_INSTALL_LIBDIR})
  install(FILES ${library_HEADERS} DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
  configure_file(cmake/nearpath.pc.in ${name}.pc @ONLY)
  install(FILES ${PROJECT_BINARY_DIR}/${name}.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
endfunction()

nearpath_install_library(nearpath ALIAS nearpath HEADERS include/nearpath.h
                         DESCRIPTION "${PROJECT_DESCRIPTION}")
if(TARGET nearpath-formats_shared)
  nearpath_install_library(nearpath-formats ALIAS formats REQUIRES nearpath
                           HEADERS include/nearpath_formats.h include/nearpath_problems.h
                           DESCRIPTION "Readers of graph files and problems for nearpath")
endif()

install(EXPORT nearpath NAMESPACE nearpath:: FILE nearpathConfig.cmake
        DESTINATION ${package_directory})
write_basic_package_version_file(nearpathConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/nearpathConfigVersion.cmake DESTINATION ${package_directory})
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR} RENAME copyright)

if(PROJECT_NAME STREQUAL CMAKE_PROJECT_NAME)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The nearpath authors" CACHE STRING "The maintainer of the .deb")
  set(CPACK_PACKAGE_DESCRIPTION
      "The command, the libraries and the files to build C programs against them.")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION math)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  # What a program needs to link the static libraries.
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libgmp-dev, libmpfr-dev, libsuitesparse-dev, zlib1g-dev, \
libexpat1-dev, libjson-c-dev, libgraphviz-dev")
  set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
  set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
  include(CPack)
endif()
