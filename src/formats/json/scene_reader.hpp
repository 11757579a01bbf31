#pragma once

#include "formats/file_gate.hpp"
#include "formats/json/document.hpp"
#include "stage/draft.hpp"

// A document is read in two steps, since its settings choose how a model below it is read. Both throw Error.
namespace glint {

Statements read_scene_settings(const SceneDocument& document, const Statements& options, const Warn& warn);

/// Adds the document's materials, objects, lights and background to a draft that has its settings. `choice`
/// and `access` are for the models that it names. A document can be read only once.
void read_scene_contents(SceneDocument& document, const RepertoireChoice& choice, const FileAccess& access,
                         const Arrays& arrays, const Warn& warn, Draft& draft);

}  // namespace glint
