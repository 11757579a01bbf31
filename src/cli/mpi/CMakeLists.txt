# MPI's C interface is all that is used.
set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI COMPONENTS CXX QUIET)
if(NOT MPI_FOUND)
  message(STATUS "MPI not found: glint-mpi will not be built")
  return()
endif()
find_package(Threads REQUIRED)

add_executable(glint-mpi crew.cpp division.cpp helper.cpp leader.cpp main.cpp world.cpp)
target_link_libraries(glint-mpi PRIVATE glint_cli MPI::MPI_CXX Threads::Threads)
set_target_properties(glint-mpi PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
add_dependencies(glint_programs glint-mpi)
install(TARGETS glint-mpi COMPONENT mpi)
