# libnearpath: graphs, engines and queries. It needs GMP, MPFR, SuiteSparse and OpenMP only.

nearpath_require(gmp libgmp-dev)
nearpath_require(mpfr libmpfr-dev)
find_package(OpenMP REQUIRED COMPONENTS C)
find_package(Threads REQUIRED)

# SuiteSparse's AMD and BTF have no pkg-config files before version 7.
find_path(NEARPATH_SUITESPARSE_INCLUDE_DIR amd.h PATH_SUFFIXES suitesparse)
find_library(NEARPATH_AMD_LIBRARY amd)
find_library(NEARPATH_BTF_LIBRARY btf)
if(NOT NEARPATH_SUITESPARSE_INCLUDE_DIR OR NOT NEARPATH_AMD_LIBRARY OR NOT NEARPATH_BTF_LIBRARY)
  message(FATAL_ERROR "nearpath needs the development files of SuiteSparse's AMD and BTF. "
                      "On Debian or Ubuntu: apt-get install libsuitesparse-dev")
endif()
set_source_files_properties(src/engines/laplacian/order.c src/engines/laplacian/components.c
                            PROPERTIES INCLUDE_DIRECTORIES ${NEARPATH_SUITESPARSE_INCLUDE_DIR})

set(core_libraries PkgConfig::mpfr PkgConfig::gmp ${NEARPATH_AMD_LIBRARY} ${NEARPATH_BTF_LIBRARY}
    OpenMP::OpenMP_C Threads::Threads m)

# The shared library of readers takes its own hidden copy of these two layers.
nearpath_objects(base_objects base number)
nearpath_objects(core_objects graph engines precision planning structures queries)
target_link_libraries(base_objects PRIVATE ${core_libraries})
target_link_libraries(core_objects PRIVATE ${core_libraries})
nearpath_library(nearpath OBJECTS base_objects core_objects LINK ${core_libraries})
