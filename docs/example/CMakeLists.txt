cmake_minimum_required(VERSION 3.22)
project(glint_examples LANGUAGES CXX)

find_package(glint REQUIRED)
foreach(example orbit thumbnail)
  add_executable(${example} ${example}.cpp)
  target_link_libraries(${example} PRIVATE glint::glint)
endforeach()
