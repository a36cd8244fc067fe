# libnearpath: graphs, engines and queries. It needs GMP, MPFR and OpenMP only.

nearpath_require(gmp libgmp-dev)
nearpath_require(mpfr libmpfr-dev)
find_package(OpenMP REQUIRED COMPONENTS C)
find_package(Threads REQUIRED)
set(core_libraries PkgConfig::mpfr PkgConfig::gmp OpenMP::OpenMP_C Threads::Threads m)

# The shared library of readers takes its own hidden copy of these two layers.
nearpath_objects(base_objects base number)
nearpath_objects(core_objects graph engines precision planning structures queries)
target_link_libraries(base_objects PRIVATE ${core_libraries})
target_link_libraries(core_objects PRIVATE ${core_libraries})
nearpath_library(nearpath OBJECTS base_objects core_objects LINK ${core_libraries})
