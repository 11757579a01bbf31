#include "formats/models/fbx/geometry.hpp"

#include "base/fail.hpp"
#include "scene/normals.hpp"

namespace glint::fbx {
namespace {

class GeometryReader {
 public:
  GeometryReader(const Document& document, const Record& record, CornerMesh& mesh)
      : document_(document), record_(record), mesh_(mesh) {
    const std::vector<double> numbers = document.array(record["Vertices"]);
    for (std::size_t i = 0; i + 2 < numbers.size(); i += 3)
      mesh.points.emplace_back(numbers[i], numbers[i + 1], numbers[i + 2]);
    read_faces();
    read_layers();
    read_slots();
  }

  void add_skin(const Entity& skin) {
    for (const Entity* cluster : skin.sources_of("Deformer", "Cluster")) {
      const auto points = document_.array((*cluster->record)["Indexes"]);
      const auto weights = document_.array((*cluster->record)["Weights"]);
      if (points.empty() || cluster->sources_of("Model").empty()) continue;
      const auto joint = static_cast<std::uint32_t>(geometry.clusters.size());
      geometry.clusters.push_back(cluster);
      for (std::size_t i = 0; i < std::min(points.size(), weights.size()); ++i) {
        if (const auto point = index_below(points[i], mesh_.points.size()))
          mesh_.deformation.influences.push_back({*point, joint, tamed(weights[i])});
      }
    }
  }

  void add_blend(const Moving& percent, const std::vector<const Record*>& shapes,
                 std::vector<double> full_at) {
    // Blender writes a number for each vertex there.
    if (full_at.size() != shapes.size() || !std::ranges::is_sorted(full_at) || full_at.empty() ||
        full_at[0] <= 0) {
      full_at.clear();
      for (std::size_t i = 1; i <= shapes.size(); ++i)
        full_at.push_back(100 * static_cast<double>(i) / static_cast<double>(shapes.size()));
    }
    geometry.blends.push_back({percent, std::move(full_at)});
    for (const Record* shape : shapes) {
      const auto points = document_.array((*shape)["Indexes"]), steps = document_.array((*shape)["Vertices"]);
      std::vector<Deformation::Move>& moves = mesh_.deformation.targets.emplace_back();
      for (std::size_t i = 0; i < std::min(points.size(), steps.size() / 3); ++i) {
        if (const auto point = index_below(points[i], mesh_.points.size()))
          moves.push_back({*point, {tamed(steps[3 * i]), tamed(steps[3 * i + 1]), tamed(steps[3 * i + 2])}});
      }
    }
  }

  Geometry geometry;

 private:
  /// Where the file has a corner, which differs after a face that was only a line.
  struct Place {
    std::uint32_t corner, face;
  };

  /// A face's last corner is stored as -1 - index.
  void read_faces() {
    const Record& list = record_["PolygonVertexIndex"];
    const std::vector<double> indices = document_.array(list);
    std::size_t first = 0;
    for (std::uint32_t i = 0, face = 0; i < indices.size(); ++i) {
      const double index = indices[i] < 0 ? -1 - indices[i] : indices[i];
      const auto point = index_below(index, mesh_.points.size());
      if (!point) {
        document_.fail(list.offset, fmt::format("there is no vertex {}; the mesh has {}, numbered from 0",
                                                index, mesh_.points.size()));
      }
      mesh_.faces.corners.push_back(*point);
      places_.push_back({i, face});
      if (indices[i] >= 0 && i + 1 < indices.size()) continue;
      mesh_.faces.close_face(first);
      first = mesh_.faces.corners.size();
      places_.resize(first);
      ++face;
    }
  }

  /// For each corner, which item of the layer it has. Empty if the layer is mapped to nothing that we know.
  std::vector<std::uint32_t> items_of(const Record& layer) const {
    const std::string_view mapping = layer["MappingInformationType"].text();
    if (mapping.starts_with("ByVert") || mapping == "ByControlPoint") return mesh_.faces.corners;
    if (mapping == "AllSame") return std::vector<std::uint32_t>(places_.size());
    std::vector<std::uint32_t> items;
    if (mapping != "ByPolygon" && mapping != "ByPolygonVertex") return items;
    const auto member = mapping == "ByPolygon" ? &Place::face : &Place::corner;
    for (const Place& place : places_) items.push_back(place.*member);
    return items;
  }

  /// The first three of `width` numbers at each corner, or `fallback` where the layer lacks them.
  std::vector<Vec3> corner_values(const Record& layer, std::string_view name, std::string_view index_name,
                                  std::size_t width, Vec3 fallback) const {
    const std::vector<double> numbers = document_.array(layer[name]);
    if (numbers.empty()) return {};
    std::vector<double> indices;
    if (layer["ReferenceInformationType"].text() != "Direct") indices = document_.array(layer[index_name]);
    std::vector<Vec3> values;
    for (const std::uint32_t item : items_of(layer)) {
      const auto at = index_below(indices.empty()         ? item
                                  : item < indices.size() ? indices[item]
                                                          : -1,
                                  numbers.size() / width);
      const double* first = at ? &numbers[*at * width] : fallback.data();
      values.emplace_back(first[0], first[1], width > 2 ? first[2] : 0);
    }
    return values;
  }

  void read_layers() {
    constexpr std::size_t most_uv_sets = 8;
    for (const Vec3& normal : corner_values(record_["LayerElementNormal"], "Normals", "NormalsIndex", 3, {}))
      mesh_.normals.push_back(unit_normal(normal));
    for (const Vec3& color :
         corner_values(record_["LayerElementColor"], "Colors", "ColorIndex", 4, Vec3::all(1)))
      mesh_.colors.push_back(tamed_color(color));
    for (const Record& layer : record_.children) {
      if (layer.name != "LayerElementUV" || mesh_.uv_sets.size() == most_uv_sets) continue;
      std::vector<Vec2f> uvs;
      for (const Vec3& uv : corner_values(layer, "UV", "UVIndex", 2, {}))
        uvs.push_back({tamed(uv.x()), tamed(uv.y())});
      if (uvs.empty()) continue;
      mesh_.uv_sets.push_back(std::move(uvs));
      geometry.uv_names.push_back(layer["Name"].text());
    }
  }

  void read_slots() {
    constexpr std::uint32_t none = ~std::uint32_t{0};
    std::vector<Geometry::Slot> of_face(mesh_.faces.sizes.size());
    for (std::size_t part = 0; part <= texture_layers.size(); ++part) {
      const Record& layer = record_[part == 0 ? "LayerElementMaterial" : texture_layers[part - 1].first];
      const std::vector<double> ids = document_.array(layer[part == 0 ? "Materials" : "TextureId"]);
      const std::vector<std::uint32_t> items = items_of(layer);
      const std::uint32_t fallback = part == 0 ? 0 : none;
      for (std::size_t face = 0, corner = 0; face < of_face.size(); corner += mesh_.faces.sizes[face++]) {
        const bool given = !items.empty() && items[corner] < ids.size();
        of_face[face][part] = given ? index_below(ids[items[corner]], none).value_or(fallback) : fallback;
      }
    }
    std::map<Geometry::Slot, std::uint32_t> numbers;
    for (const Geometry::Slot& slot : of_face) {
      const auto [entry, is_new] = numbers.try_emplace(slot, numbers.size());
      if (is_new) geometry.slots.push_back(slot);
      mesh_.faces.materials.push_back(entry->second);
    }
  }

  const Document& document_;
  const Record& record_;
  CornerMesh& mesh_;
  std::vector<Place> places_;
};

}  // namespace

void Blend::add_weights(double seconds, std::vector<double>& weights) const {
  if (full_at.empty()) return;
  const double now = percent.at(seconds).x();
  const std::size_t first = weights.size();
  std::size_t next = 0;
  while (next + 1 < full_at.size() && full_at[next] < now) ++next;
  const double from = next > 0 ? full_at[next - 1] : 0;
  const double share = full_at[next] > from ? tamed((now - from) / (full_at[next] - from)) : 1;
  weights.resize(first + full_at.size());
  weights[first + next] = share;
  if (next > 0) weights[first + next - 1] = 1 - share;
}

Geometry read_geometry(const Document& document, const Takes& takes, const Entity& source, const Entity& node,
                       CornerMesh& mesh) {
  GeometryReader reader(document, *source.record, mesh);
  // FBX 6 has skins and shapes on the node.
  for (const Entity* owner : {&source, &node}) {
    for (const Entity* skin : owner->sources_of("Deformer", "Skin")) reader.add_skin(*skin);
  }
  for (const Record& shape : source.record->children) {
    if (shape.name == "Shape") reader.add_blend(takes.moving(node, shape.text()), {&shape}, {});
  }
  for (const Entity* deformer : source.sources_of("Deformer", "BlendShape")) {
    for (const Entity* channel : deformer->sources_of("Deformer", "BlendShapeChannel")) {
      std::vector<const Record*> shapes;
      for (const Entity* shape : channel->sources_of("Geometry")) shapes.push_back(shape->record);
      const Record& record = *channel->record;
      Moving percent = takes.moving(*channel, "DeformPercent");
      percent.still.x() = record["DeformPercent"].number(percent.still.x());
      reader.add_blend(percent, shapes, document.array(record["FullWeights"]));
    }
  }
  return std::move(reader.geometry);
}

}  // namespace glint::fbx
