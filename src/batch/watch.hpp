#pragma once

#include "batch/batch.hpp"

namespace glint {

/// Renders the request, and then each scene again when a file that it reads changes, until `hooks.stop` is
/// true. A change ends a render that is under way. A failure is reported once, and waits for its cure.
/// `on_round` gets the sums of each round that ran to its end. `hooks` must have a guard. Throws Error if the
/// first plan fails.
void watch_batch(const BatchRequest& request, const ShotHooks& hooks,
                 const std::function<void(const BatchPlan&, const RenderStatistics&)>& on_round);

}  // namespace glint
