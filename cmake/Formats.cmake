# libnearpath-formats: the readers of files, the problems that hide a graph, and the plot writer.

nearpath_require(zlib zlib1g-dev)
nearpath_require(expat libexpat1-dev)
nearpath_require(json-c libjson-c-dev)
nearpath_require(libcgraph libgraphviz-dev)
set(formats_libraries PkgConfig::zlib PkgConfig::expat PkgConfig::json-c PkgConfig::libcgraph
    ${core_libraries})

nearpath_objects(formats_objects formats problems)
target_link_libraries(formats_objects PRIVATE ${formats_libraries})
nearpath_library(nearpath-formats OBJECTS formats_objects LINK ${formats_libraries})
target_link_libraries(nearpath-formats_static PUBLIC nearpath_static)
target_link_libraries(nearpath-formats_shared PUBLIC nearpath_shared)

# The core exports none of its helpers. Its few public calls among them stay the core's alone.
target_sources(nearpath-formats_shared PRIVATE $<TARGET_OBJECTS:base_objects>)
file(CONFIGURE OUTPUT formats.map
     CONTENT "{ local: nearpath_integer; nearpath_number_*; };\n")
target_link_options(nearpath-formats_shared PRIVATE
                    LINKER:--version-script=${PROJECT_BINARY_DIR}/formats.map)
