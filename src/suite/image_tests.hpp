#pragma once

#include "suite/test_run.hpp"

namespace glint {

bool has_image_extension(const std::filesystem::path& file);

/// Pairs the images at any depth below two folders by their relative paths, and lists those on one side only
/// too. It leaves out the files below `outputs`. Throws Error if there are no images.
TestPlan plan_image_tests(const std::filesystem::path& images, const std::filesystem::path& references,
                          const std::vector<std::filesystem::path>& outputs);

/// Compares each subject, which is an image, with its reference.
TestRun run_image_tests(const TestPlan& plan, const TestOptions& options, const OnTestResult& on_result);

}  // namespace glint
