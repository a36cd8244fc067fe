# The pieces that every library and program of the project is made from.

find_package(PkgConfig REQUIRED)

# Finds a library by its pkg-config name as PkgConfig::<name>, or names the package to install.
function(nearpath_require name debian_package)
  pkg_check_modules(${name} QUIET IMPORTED_TARGET GLOBAL ${name})
  if(NOT ${name}_FOUND)
    message(FATAL_ERROR "nearpath needs the development files of ${name}. "
                        "On Debian or Ubuntu: apt-get install ${debian_package}")
  endif()
endfunction()

function(nearpath_warnings target)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes
                         $<$<BOOL:${NEARPATH_WERROR}>:-Werror>)
endfunction()

# An object library of all C files under the given folders of src/.
function(nearpath_objects target)
  list(TRANSFORM ARGN REPLACE "(.+)" "${PROJECT_SOURCE_DIR}/src/\\1/*.c" OUTPUT_VARIABLE patterns)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${patterns})
  add_library(${target} OBJECT ${sources})
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR}/include
                             ${PROJECT_SOURCE_DIR}/src)
  nearpath_warnings(${target})
endfunction()

# The names of the libraries behind a list of targets and files, such as "mpfr;gmp;gomp".
function(nearpath_link_names result)
  set(names)
  foreach(item ${ARGN})
    if(item MATCHES "^PkgConfig::(.+)")
      list(APPEND names ${${CMAKE_MATCH_1}_LIBRARIES})
    elseif(item STREQUAL "OpenMP::OpenMP_C")
      list(APPEND names ${OpenMP_C_LIB_NAMES})
    elseif(item STREQUAL "Threads::Threads")
      list(APPEND names pthread)
    else()
      string(REGEX REPLACE ".*/lib([^/.]+)\\.[^/]+$" "\\1" name ${item})
      list(APPEND names ${name})
    endif()
  endforeach()
  # AMD's shared library brings this one along, and its static library cannot.
  if("amd" IN_LIST names)
    list(APPEND names suitesparseconfig m)
  endif()
  # A static link needs each library after all that use it.
  list(REVERSE names)
  list(REMOVE_DUPLICATES names)
  list(REVERSE names)
  set(${result} ${names} PARENT_SCOPE)
endfunction()

# lib<name>.a and lib<name>.so, as the targets <name>_static and <name>_shared.
function(nearpath_library name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "OBJECTS;LINK")
  list(TRANSFORM arg_OBJECTS REPLACE "(.+)" "$<TARGET_OBJECTS:\\1>")
  add_library(${name}_static STATIC ${arg_OBJECTS})
  add_library(${name}_shared SHARED ${arg_OBJECTS})
  set_target_properties(${name}_shared PROPERTIES VERSION ${PROJECT_VERSION}
                        SOVERSION ${PROJECT_VERSION_MAJOR})
  foreach(target ${name}_static ${name}_shared)
    set_target_properties(${target} PROPERTIES OUTPUT_NAME ${name})
    target_include_directories(${target} INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                               $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  endforeach()
  target_link_libraries(${name}_shared PRIVATE ${arg_LINK})
  # A client of the installed archive has none of our targets, so it gets the libraries by name.
  nearpath_link_names(names ${arg_LINK})
  set_target_properties(${name}_static PROPERTIES NEARPATH_LINK_NAMES "${names}")
  list(TRANSFORM arg_LINK REPLACE "(.+)" "$<BUILD_INTERFACE:\\1>")
  list(TRANSFORM names REPLACE "(.+)" "$<INSTALL_INTERFACE:-l\\1>")
  target_link_libraries(${name}_static PRIVATE ${arg_LINK} ${names})
endfunction()
