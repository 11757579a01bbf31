# Eigen is all headers, and no public header names it, so the installed package does not depend on it.
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
get_target_property(eigen_folders Eigen3::Eigen INTERFACE_INCLUDE_DIRECTORIES)
include_directories(SYSTEM ${eigen_folders})
# Without vectors, its order of operations is the same on every CPU.
add_compile_definitions(EIGEN_DONT_VECTORIZE EIGEN_MPL2_ONLY)
