# libnearpath: graphs, engines and queries. It needs GMP, MPFR, AMD and OpenMP only.

nearpath_require(gmp libgmp-dev)
nearpath_require(mpfr libmpfr-dev)
find_package(OpenMP REQUIRED COMPONENTS C)
find_package(Threads REQUIRED)

# SuiteSparse's AMD has no pkg-config file before version 7.
find_path(NEARPATH_AMD_INCLUDE_DIR amd.h PATH_SUFFIXES suitesparse)
find_library(NEARPATH_AMD_LIBRARY amd)
if(NOT NEARPATH_AMD_INCLUDE_DIR OR NOT NEARPATH_AMD_LIBRARY)
  message(FATAL_ERROR "nearpath needs the development files of SuiteSparse's AMD. "
                      "On Debian or Ubuntu: apt-get install libsuitesparse-dev")
endif()
set_source_files_properties(src/engines/laplacian/order.c PROPERTIES COMPILE_OPTIONS
                            "-isystem${NEARPATH_AMD_INCLUDE_DIR}")

set(core_libraries PkgConfig::mpfr PkgConfig::gmp ${NEARPATH_AMD_LIBRARY}
    OpenMP::OpenMP_C Threads::Threads m)

# The shared library of readers takes its own hidden copy of these two layers.
nearpath_objects(base_objects base number)
nearpath_objects(core_objects graph engines precision planning structures queries)
target_link_libraries(base_objects PRIVATE ${core_libraries})
target_link_libraries(core_objects PRIVATE ${core_libraries})
nearpath_library(nearpath OBJECTS base_objects core_objects LINK ${core_libraries})
