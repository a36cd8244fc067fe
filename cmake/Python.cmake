# The Python package. pip builds it through scikit-build-core, which sets SKBUILD. With
# NEARPATH_PYTHON, an ordinary build leaves it in python/ under the build folder, for PYTHONPATH.

option(NEARPATH_PYTHON "Build the Python package" OFF)
if(NOT NEARPATH_PYTHON AND NOT SKBUILD)
  return()
endif()
if(NOT TARGET nearpath-formats_static)
  message(FATAL_ERROR "The Python package needs NEARPATH_FORMATS.")
endif()

find_package(Python 3.9 COMPONENTS Interpreter Development.Module)
if(NOT Python_FOUND)
  message(FATAL_ERROR "nearpath needs the development files of Python. "
                      "On Debian or Ubuntu: apt-get install python3-dev")
endif()

# It keeps to the stable ABI, so one build serves every later Python.
file(GLOB native_sources CONFIGURE_DEPENDS python/native/*.c)
Python_add_library(python_module MODULE ${native_sources})
set_target_properties(python_module PROPERTIES OUTPUT_NAME _native SUFFIX .abi3.so
                      LIBRARY_OUTPUT_DIRECTORY python/nearpath)
target_compile_definitions(python_module PRIVATE Py_LIMITED_API=0x03090000)
target_link_libraries(python_module PRIVATE nearpath-formats_static nearpath_static OpenMP::OpenMP_C)
# Its copy of the library must not meet another in the same process.
target_link_options(python_module PRIVATE LINKER:--exclude-libs,ALL)
nearpath_warnings(python_module)
target_compile_options(python_module PRIVATE -Wno-unused-parameter)

if(SKBUILD)
  install(TARGETS python_module DESTINATION nearpath COMPONENT python)
  install(TARGETS nearpath_command DESTINATION ${SKBUILD_SCRIPTS_DIR} COMPONENT python)
else()
  file(GLOB python_sources CONFIGURE_DEPENDS python/nearpath/*.py)
  file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/python/nearpath)
  foreach(source ${python_sources})
    get_filename_component(name ${source} NAME)
    file(CREATE_LINK ${source} ${PROJECT_BINARY_DIR}/python/nearpath/${name} SYMBOLIC)
  endforeach()
endif()
