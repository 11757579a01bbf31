target_sources(glint_library PRIVATE
  comparison.cpp flip.cpp html_report.cpp image_pair.cpp junit.cpp markup.cpp pictures.cpp ssim.cpp test_plan.cpp
  test_run.cpp windows.cpp)

# Lets GCC vectorise the loops over pixels, selections included. Neither option changes a value.
set_source_files_properties(flip.cpp image_pair.cpp ssim.cpp windows.cpp TARGET_DIRECTORY glint_library
  PROPERTIES COMPILE_OPTIONS "$<$<CONFIG:Release>:-O3>;-fno-trapping-math")

# The report's style and script become string constants.
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS report.css report.js)
file(READ report.css REPORT_STYLE)
file(READ report.js REPORT_SCRIPT)
configure_file(report_assets.hpp.in ${PROJECT_BINARY_DIR}/generated/compare/report_assets.hpp @ONLY)
set_source_files_properties(html_report.cpp TARGET_DIRECTORY glint_library
  PROPERTIES INCLUDE_DIRECTORIES ${PROJECT_BINARY_DIR}/generated)
