# The programs that bench/run needs, as the target bench_programs. No other target builds them.

add_custom_target(bench_programs)

function(nearpath_bench_program name)
  add_executable(bench_${name} EXCLUDE_FROM_ALL ${ARGN})
  set_target_properties(bench_${name} PROPERTIES OUTPUT_NAME ${name} RUNTIME_OUTPUT_DIRECTORY bench)
  target_link_libraries(bench_${name} PRIVATE m)
  nearpath_warnings(bench_${name})
  add_dependencies(bench_programs bench_${name})
endfunction()

nearpath_bench_program(measure bench/measure.c)

file(GLOB baseline_sources CONFIGURE_DEPENDS bench/baselines/*.c)
nearpath_bench_program(baseline ${baseline_sources})

nearpath_bench_program(kernel bench/kernel.c)
target_include_directories(bench_kernel PRIVATE src)
target_link_libraries(bench_kernel PRIVATE nearpath_static ${core_libraries})

if(NEARPATH_FORMATS)
  nearpath_bench_program(reading bench/reading.c)
  target_link_libraries(bench_reading PRIVATE nearpath-formats_static)
endif()
