#include "formats/models/collada/controllers.hpp"

#include "formats/models/collada/geometry.hpp"
#include "formats/models/collada/transforms.hpp"

namespace glint::collada {

Stack stack_of(const Document& document, Element instance) {
  Stack stack;
  const char* url = instance.attribute("url").value();
  if (is(instance, "instance_controller") || document.find("geometry", url).empty()) {
    stack.skin = document.find("controller", url).child("skin");
    url = stack.skin.attribute("source").as_string(url);
    stack.morph = document.find("controller", url).child("morph");
    url = stack.morph.attribute("source").as_string(url);
  }
  stack.geometry = document.find("geometry", url);
  // Blender writes a mesh's shape keys as a morph to which nothing refers.
  if (document.is_from_blender && stack.morph.empty() && !stack.geometry.empty()) {
    for (const Element controller : document.root().child("library_controllers")) {
      const Element morph = controller.child("morph");
      if (std::string_view(morph.attribute("source").value()) == url) stack.morph = morph;
    }
  }
  return stack;
}

Skin read_skin(const Document& document, Element source, CornerMesh& mesh) {
  const Element joints = source.child("joints"), lists = source.child("vertex_weights");
  Skin skin{matrix_at(document.list(source.child("bind_shape_matrix"))),
            names_in(document.source_of(input_of(joints, "JOINT")))};
  const Table unbinds = document.table(document.source_of(input_of(joints, "INV_BIND_MATRIX")));
  for (std::size_t i = 0; i < skin.joints.size(); ++i)
    skin.unbinds.push_back(matrix_at(unbinds.numbers, 16 * i));

  const std::vector<double> weights = document.table(document.source_of(input_of(lists, "WEIGHT"))).numbers;
  const std::size_t joint_offset = document.index(input_of(lists, "JOINT"), "offset", 0);
  const std::size_t weight_offset = document.index(input_of(lists, "WEIGHT"), "offset", 1);
  const std::size_t stride = std::max(joint_offset, weight_offset) + 1;
  const std::vector<std::uint32_t> counts = document.indices(lists.child("vcount")),
                                   pairs = document.indices(lists.child("v"));
  std::size_t at = 0;
  for (std::uint32_t point = 0; point < std::min(counts.size(), mesh.points.size()); ++point) {
    for (std::uint32_t i = 0; i < counts[point] && at + stride <= pairs.size(); ++i, at += stride) {
      // The joint -1 is the bind shape itself.
      const auto joint = std::min(pairs[at + joint_offset], static_cast<std::uint32_t>(skin.joints.size()));
      if (const std::size_t weight = pairs[at + weight_offset]; weight < weights.size())
        mesh.deformation.influences.push_back({point, joint, tamed(weights[weight])});
    }
  }
  return skin;
}

Moving read_morph(const Document& document, const Animations& animations, Element source, CornerMesh& mesh) {
  const bool is_relative = std::string_view(source.attribute("method").value()) == "RELATIVE";
  const Element targets = source.child("targets");
  for (const std::string_view id : names_in(document.source_of(input_of(targets, "MORPH_TARGET")))) {
    const std::vector<Vec3> points = points_of(document, document.find("geometry", id));
    std::vector<Deformation::Move>& moves = mesh.deformation.targets.emplace_back();
    for (std::uint32_t i = 0; points.size() == mesh.points.size() && i < points.size(); ++i) {
      const Vec3 step = is_relative ? points[i] : points[i] - mesh.points[i];
      if (step != Vec3{}) moves.push_back({i, {tamed(step.x()), tamed(step.y()), tamed(step.z())}});
    }
  }
  const Element weights = document.source_of(input_of(targets, "MORPH_WEIGHT"));
  std::vector<double> still = document.table(weights).numbers;
  still.resize(mesh.deformation.targets.size());
  return animations.moving(weights, std::move(still));
}

}  // namespace glint::collada
