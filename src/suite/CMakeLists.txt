target_sources(glint_library PRIVATE
  html_report.cpp image_tests.cpp junit.cpp markup.cpp report_files.cpp scene_tests.cpp test_plan.cpp test_run.cpp)

# The report's style and script become string constants.
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS report.css report.js)
file(READ report.css REPORT_STYLE)
file(READ report.js REPORT_SCRIPT)
configure_file(report_assets.hpp.in ${PROJECT_BINARY_DIR}/generated/suite/report_assets.hpp @ONLY)
