#pragma once

#include "batch/plan.hpp"
#include "batch/shoot.hpp"

namespace glint {

/// Renders the plan's shots with the threads at the caller's disposal, several scenes at once. A shot that
/// fails does not stop the others. `loader` is used first, so a scene that it holds is not loaded again.
RenderStatistics render_batch(const BatchPlan& plan, ShotLoader& loader, const ShotHooks& hooks);

}  // namespace glint
