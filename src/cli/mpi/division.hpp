#pragma once

#include "batch/batch.hpp"
#include "cli/mpi/crew.hpp"

// The two ways to divide a plan between the ranks. Both hand out work on demand, so fast ranks do more.
namespace glint::mpi {

/// Each rank renders whole shots and writes them itself.
RenderStatistics divide_by_shots(const BatchPlan& plan, ShotLoader& loader, const ShotHooks& hooks,
                                 Crew& crew);

/// All ranks trace tiles of one shot after another, and rank 0 writes them.
RenderStatistics divide_by_tiles(const BatchPlan& plan, ShotLoader& loader, const ShotHooks& hooks,
                                 Crew& crew);

}  // namespace glint::mpi
