# Each tests/unit/test_*.c is a cmocka program, and each tests/cli/test_*.py a unittest module.

nearpath_require(cmocka libcmocka-dev)
find_package(Python3 3.9 REQUIRED COMPONENTS Interpreter)
set(NEARPATH_DATA "${PROJECT_SOURCE_DIR}/../shared/data" CACHE PATH
    "A folder of public data files; tests that need it are skipped where it is absent")
set(test_environment NEARPATH_DATA=${NEARPATH_DATA} NEARPATH=${PROJECT_BINARY_DIR}/nearpath
    NEARPATH_SOURCE=${PROJECT_SOURCE_DIR} PYTHONDONTWRITEBYTECODE=1 OMP_WAIT_POLICY=passive)

file(GLOB support_sources CONFIGURE_DEPENDS tests/support/*.c)
add_library(test_support STATIC ${support_sources})
target_include_directories(test_support PUBLIC src tests)
target_link_libraries(test_support PUBLIC $<TARGET_NAME_IF_EXISTS:nearpath-formats_static>
                      nearpath_static ${core_libraries} PkgConfig::cmocka)

file(GLOB unit_tests CONFIGURE_DEPENDS tests/unit/test_*.c)
foreach(source ${unit_tests})
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY tests)
  target_link_libraries(${name} PRIVATE test_support)
  add_test(NAME ${name} COMMAND ${name})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${test_environment}")
endforeach()
target_link_options(test_allocation PRIVATE
                    LINKER:--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=free)

file(GLOB command_tests CONFIGURE_DEPENDS tests/cli/test_*.py)
foreach(source ${command_tests})
  get_filename_component(name ${source} NAME_WE)
  add_test(NAME cli_${name} COMMAND Python3::Interpreter -m unittest -v ${name}
           WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}/tests/cli)
  set_tests_properties(cli_${name} PROPERTIES ENVIRONMENT "${test_environment}")
endforeach()
