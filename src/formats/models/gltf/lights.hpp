#pragma once

#include "formats/models/model.hpp"

namespace glint {

class GltfDocument;

// Each looks along -z of the node at `place`, whose transform is `to_world`.
Camera read_gltf_camera(const GltfDocument& document, int index, const Transform& to_world,
                        std::string_view place);
Light read_gltf_light(const GltfDocument& document, int index, const Transform& to_world,
                      std::string_view place);

/// Width over height, if the camera gives one that an image can have.
std::optional<double> gltf_camera_aspect(const GltfDocument& document, int index);

/// glTF has real units but no exposure. If the model's lights would burn it out or leave it dark, this scales
/// them all alike.
void expose_gltf_lights(Model& model, const Bounds& bounds);

}  // namespace glint
