#pragma once

#include "base/pixel_area.hpp"
#include "formats/json/fields.hpp"
#include "glint/compare.hpp"
#include "settings/statements.hpp"

namespace glint {

/// All that the table of settings knows, with the typed `options` over the files and under the overrides.
/// Refuses the keys that neither it nor an earlier reader of `scene` has asked for.
Statements read_settings(Fields& scene, const Statements& options, const Warn& warn);

/// A mesh's own `animation`, `variant` and `plate`.
Statements read_model_choices(Fields& mesh);

/// These two, in this order, read a `test` block.
std::vector<PixelArea> read_ignored_areas(Fields& fields);
Tolerances read_tolerances(Fields& fields);

}  // namespace glint
