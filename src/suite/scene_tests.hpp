#pragma once

#include "suite/test_run.hpp"

namespace glint {

/// Renders each subject as `request` says, and compares it with its reference.
TestRun run_scene_tests(const TestPlan& plan, const BatchRequest& request, const TestOptions& options,
                        OutputGuard& guard, const OnTestResult& on_result);

}  // namespace glint
