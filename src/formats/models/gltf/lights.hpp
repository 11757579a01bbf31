#pragma once

#include "formats/models/model.hpp"

namespace glint {

class GltfDocument;

// Each looks along -z of the node at `place`, whose transform is `to_world`.
Camera read_gltf_camera(const GltfDocument& document, int index, const Transform& to_world,
                        std::string_view place);
Light read_gltf_light(const GltfDocument& document, int index, const Transform& to_world,
                      std::string_view place);

/// glTF has real units but no exposure. If the lights would burn the model out, this dims them all alike.
void expose_gltf_lights(std::vector<Light>& lights, const Bounds& bounds);

}  // namespace glint
