#pragma once

#include "formats/json/fields.hpp"
#include "scene/repertoire.hpp"

// The keys "animation" and "variant", which a scene has for all its models, and a mesh for its own.
namespace glint {

/// `choice` holds for the keys that are absent.
RepertoireChoice read_choice(Fields& fields, RepertoireChoice choice);

/// For the top level, where "fps" or `plays` asks for the first animation unless a key names another.
RepertoireChoice read_scene_choice(Fields& fields, bool plays);

/// Throws Error if one of the keys names what none of the models has.
void require_choice_in(Fields& fields, std::span<const Repertoire> repertoires);

}  // namespace glint
