# The nearpath command, and nearpath-mpi, which shares all of it but main.

option(NEARPATH_MPI "Build nearpath-mpi, which divides a count among MPI ranks" OFF)

file(GLOB_RECURSE command_sources CONFIGURE_DEPENDS src/cli/*.c)
list(FILTER command_sources EXCLUDE REGEX "/main\\.c$")
add_library(command_objects OBJECT ${command_sources})
# The rest of src/ is out of reach: the programs are clients of the public headers.
target_include_directories(command_objects PUBLIC src/cli include)
target_link_libraries(command_objects PUBLIC nearpath-formats_static nearpath_static
                      OpenMP::OpenMP_C Threads::Threads m)
nearpath_warnings(command_objects)

function(nearpath_program target name)
  add_executable(${target} ${ARGN})
  set_target_properties(${target} PROPERTIES OUTPUT_NAME ${name}
                        RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  target_link_libraries(${target} PRIVATE command_objects)
  nearpath_warnings(${target})
  install(TARGETS ${target} RUNTIME DESTINATION ${CMAKE_INSTALL_BINDIR})
endfunction()

nearpath_program(nearpath_command nearpath src/cli/main.c)

configure_file(src/cli/nearpath.1.in nearpath.1 @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/nearpath.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES src/cli/nearpath.bash RENAME nearpath
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)

if(NEARPATH_MPI)
  find_package(MPI QUIET COMPONENTS C)
  if(NOT MPI_C_FOUND)
    message(FATAL_ERROR "NEARPATH_MPI needs an MPI library. "
                        "On Debian or Ubuntu: apt-get install libopenmpi-dev")
  endif()
  file(GLOB mpi_sources CONFIGURE_DEPENDS src/mpi/*.c)
  nearpath_program(nearpath_mpi nearpath-mpi ${mpi_sources})
  target_link_libraries(nearpath_mpi PRIVATE MPI::MPI_C)
endif()
