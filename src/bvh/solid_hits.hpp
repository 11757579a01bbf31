#pragma once

#include "bvh/trace.hpp"

// Solids come after the tree, whose hits shorten the rays that they have to follow one by one.
HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// These complete find_hits and find_blockers, for a geometry that has solids.
void add_solid_hits(const Geometry& geometry, const Rays& rays, Mask active, Hits& hits,
                    const PassedHits* passed);
void add_solid_blockers(const Geometry& geometry, const std::uint32_t* tints, const Rays& rays, Mask active,
                        Blockers& blockers);

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
