# nearpath-fuzzer, which tests/fuzz/run builds with clang and drives.

option(NEARPATH_FUZZ "Build the libFuzzer program" OFF)
if(NEARPATH_FUZZ)
  if(NOT CMAKE_C_COMPILER_ID MATCHES "Clang" OR NOT NEARPATH_FORMATS)
    message(FATAL_ERROR "NEARPATH_FUZZ needs clang and NEARPATH_FORMATS")
  endif()
  # Only the parsers guide the search; the rest runs under the sanitizers all the same.
  target_compile_options(formats_objects PRIVATE -fsanitize=fuzzer-no-link)
  target_compile_options(base_objects PRIVATE -fsanitize=fuzzer-no-link)
  add_executable(nearpath-fuzzer tests/fuzz/fuzzer.c tests/support/specimen.c)
  target_include_directories(nearpath-fuzzer PRIVATE src tests)
  target_link_libraries(nearpath-fuzzer PRIVATE nearpath-formats_static ${core_libraries})
  target_link_options(nearpath-fuzzer PRIVATE -fsanitize=fuzzer)
endif()
