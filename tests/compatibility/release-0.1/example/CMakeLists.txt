cmake_minimum_required(VERSION 3.22)
project(thumbnail LANGUAGES CXX)

find_package(glint 0.1 REQUIRED)
add_executable(thumbnail thumbnail.cpp)
target_link_libraries(thumbnail PRIVATE glint::glint)
