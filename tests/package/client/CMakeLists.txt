# A project of its own, which install.sh builds beside copies of the examples.
cmake_minimum_required(VERSION 3.20)
project(client C CXX)
find_package(nearpath 0.1 REQUIRED)

foreach(suffix c cpp)
  add_executable(count_${suffix} count.${suffix})
  target_link_libraries(count_${suffix} PRIVATE nearpath::nearpath)
  add_executable(read_${suffix} read.${suffix})
  target_link_libraries(read_${suffix} PRIVATE nearpath::formats)
endforeach()
