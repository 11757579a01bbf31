#pragma once

#include "formats/models/ply_header.hpp"
#include "formats/models/reader.hpp"

namespace glint {

/// Whether the vertices are Gaussian splats with a size, plain or compressed.
bool holds_gaussians(const PlyHeader& header);

/// It frees the file's bytes. Throws Error.
Model read_gaussians(const PlyHeader& header, ModelFile& file);

}  // namespace glint
