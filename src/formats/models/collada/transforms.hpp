#pragma once

#include "base/transform.hpp"
#include "formats/models/collada/document.hpp"

namespace glint::collada {

/// The 16 numbers from `first` on, which are row after row.
Transform matrix_at(const std::vector<double>& numbers, std::size_t first = 0);

/// How many numbers each kind of transform has, or 0 for any other element.
std::size_t transform_size(Element element);
/// There must be that many numbers.
Transform transform_of(Element element, const std::vector<double>& numbers);
/// Those of a node, from the outermost to the innermost.
std::vector<Element> transforms_of(const Document& document, Element node);

/// From the file's axes and unit to metres with y up.
Transform to_world(Element asset);

}  // namespace glint::collada
