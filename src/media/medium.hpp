#pragma once

#include <variant>

#include "media/even.hpp"

namespace glint {

/// What may fill a transparent solid; a material has at most one. Each is a part that says whether it
/// `dims()` and `scatters()`, and gives its `record(per_length)` in render space. A `Record` has the
/// `extinction` and `scattering` at a density of 1, and for kernels:
///
/// - `transmittance_of`: the share of light that is left after a Stretch.
/// - `draw_distance`: how far a ray gets along one, as likely as light of a channel that is picked by chance.
/// - `density_at`: what multiplies both coefficients at its end.
/// - `phase_of`: the density by solid angle of a turn, by its cosine; and `draw_turn`, which follows it.
using MediumKinds = KindList<part::EvenMedium>;

template <typename... Parts>
using AnyRecord = std::variant<typename Parts::Record...>;
using Medium = MediumKinds::Apply<AnyRecord>;

}  // namespace glint
