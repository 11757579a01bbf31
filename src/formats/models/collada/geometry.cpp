#include "formats/models/collada/geometry.hpp"

#include "base/fail.hpp"
#include "scene/normals.hpp"

namespace glint::collada {
namespace {

/// Of a list of faces: a table, and the place of its index among those of a corner.
struct Input {
  const Table* table = nullptr;
  std::size_t offset = 0;
};

struct Inputs {
  std::size_t stride = 1, point_offset = 0;
  Input normals, colors;
  std::map<unsigned, Input> uvs;
};

/// Each corner is where its indices start.
using Ring = std::vector<const std::uint32_t*>;

/// Reads one geometry after another into the same mesh.
class GeometryReader {
 public:
  GeometryReader(const Document& document, std::vector<Slot>& slots) : document_(document), slots_(slots) {}

  void add(Element geometry, std::size_t number) {
    first_point_ = mesh.points.size();
    for (const Vec3& point : points_of(document_, geometry)) mesh.points.push_back(point);
    for (const Element faces : geometry.child("mesh")) {
      const std::array kinds{"triangles", "polylist", "polygons", "tristrips", "trifans"};
      if (std::ranges::none_of(kinds, [&](const char* kind) { return is(faces, kind); })) continue;
      faces_ = faces;
      read_inputs();
      Slot& slot = slots_.emplace_back(Slot{number, faces.attribute("material").value()});
      for (const auto& [set, input] : inputs_.uvs) slot.uv_sets.push_back(set);
      if (mesh.uv_sets.size() < inputs_.uvs.size()) mesh.uv_sets.resize(inputs_.uvs.size());
      read_faces();
    }
    tables_.clear();
  }

  /// Fills what later faces lacked.
  void complete() {
    const std::size_t corners = mesh.faces.corners.size();
    if (!mesh.normals.empty()) mesh.normals.resize(corners);
    if (!mesh.colors.empty()) mesh.colors.resize(corners, Color::all(1));
    for (std::vector<Vec2f>& uvs : mesh.uv_sets) uvs.resize(corners);
  }

  CornerMesh mesh;

 private:
  void add_input(Element input, std::size_t offset) {
    constexpr std::size_t most_uv_sets = 8;
    const std::string_view semantic = input.attribute("semantic").value();
    const auto opened = [&] {
      const auto [entry, is_new] = tables_.try_emplace(document_.source_of(input));
      if (is_new) entry->second = document_.table(entry->first);
      return Input{entry->second.size() > 0 ? &entry->second : nullptr, offset};
    };
    if (semantic == "NORMAL" && inputs_.normals.table == nullptr) inputs_.normals = opened();
    if (semantic == "COLOR" && inputs_.colors.table == nullptr) inputs_.colors = opened();
    if (semantic != "TEXCOORD" || inputs_.uvs.size() == most_uv_sets || opened().table == nullptr) return;
    // Inputs that claim the same set get the next ones.
    const unsigned set = input.attribute("set").as_uint();
    inputs_.uvs[inputs_.uvs.contains(set) ? inputs_.uvs.rbegin()->first + 1 : set] = opened();
  }

  void read_inputs() {
    inputs_ = {};
    for (const Element input : faces_.children("input")) {
      const std::size_t offset = document_.index(input, "offset", 0);
      inputs_.stride = std::max(inputs_.stride, offset + 1);
      add_input(input, offset);
    }
    inputs_.point_offset = document_.index(input_of(faces_, "VERTEX"), "offset", 0);
    for (const Element input : faces_.parent().child("vertices").children("input"))
      add_input(input, inputs_.point_offset);
  }

  /// Some exporters write -1 where they have nothing to say.
  std::vector<std::uint32_t> indices_of(Element list) const {
    std::vector<std::uint32_t> indices = document_.indices(list);
    std::ranges::replace(indices, no_index, 0U);
    return indices;
  }

  Ring ring_of(const std::vector<std::uint32_t>& indices) const {
    Ring ring;
    for (std::size_t at = 0; at + inputs_.stride <= indices.size(); at += inputs_.stride) {
      ring.push_back(&indices[at]);
      if (const std::size_t count = mesh.points.size() - first_point_;
          ring.back()[inputs_.point_offset] >= count) {
        document_.fail(faces_, fmt::format("there is no vertex {}; the mesh has {}, numbered from 0",
                                           ring.back()[inputs_.point_offset], count));
      }
    }
    return ring;
  }

  void read_faces() {
    for (const Element list : faces_) {
      if (is(list, "ph")) add_face_with_holes(list);
      if (!is(list, "p")) continue;
      const std::vector<std::uint32_t> indices = indices_of(list);
      const Ring ring = ring_of(indices);
      if (is(faces_, "polygons")) {
        add_face(ring);
      } else if (is(faces_, "triangles")) {
        for (std::size_t i = 0; i + 3 <= ring.size(); i += 3) add_face(std::span(ring).subspan(i, 3));
      } else if (is(faces_, "polylist")) {
        std::size_t first = 0;
        for (const std::uint32_t size : document_.indices(faces_.child("vcount"))) {
          if (size > ring.size() - first) document_.fail(list, "it has fewer corners than <vcount> says");
          add_face(std::span(ring).subspan(first, size));
          first += size;
        }
        return;
      } else {
        const bool is_fan = is(faces_, "trifans");
        for (std::size_t i = 2; i < ring.size(); ++i) {
          const std::size_t flip = is_fan ? 0 : i % 2;
          add_face(std::array{ring[is_fan ? 0 : i - 2 + flip], ring[i - 1 - flip], ring[i]});
        }
      }
    }
  }

  const Vec3& point_at(const std::uint32_t* corner) const {
    return mesh.points[first_point_ + corner[inputs_.point_offset]];
  }

  Vec3 area_of(const Ring& ring) const {
    Vec3 area;
    for (std::size_t i = 2; i < ring.size(); ++i)
      area += cross(point_at(ring[i - 1]) - point_at(ring[0]), point_at(ring[i]) - point_at(ring[0]));
    return area;
  }

  /// Reaches each hole by a doubled edge. The hole that lies farthest along some axis goes first, to a corner
  /// that lies farther still, so that the edge crosses no hole that is yet to come.
  void add_face_with_holes(Element face) {
    const std::vector<std::uint32_t> outer = indices_of(face.child("p"));
    Ring ring = ring_of(outer);
    if (ring.size() < 3) return;
    const Vec3 normal = normalized(area_of(ring)), axis = perpendicular(normal);
    const auto reach = [&](const std::uint32_t* corner) { return tamed(dot(point_at(corner), axis)); };
    std::vector<std::vector<std::uint32_t>> inner;
    for (const Element hole : face.children("h")) inner.push_back(indices_of(hole));
    std::multimap<float, Ring, std::greater<>> holes;
    for (const std::vector<std::uint32_t>& indices : inner) {
      Ring hole = ring_of(indices);
      if (hole.size() < 3) continue;
      if (dot(area_of(hole), normal) > 0) std::ranges::reverse(hole);
      std::rotate(hole.begin(), std::ranges::max_element(hole, {}, reach), hole.end());
      holes.emplace(reach(hole[0]), hole);
    }
    for (auto& entry : holes) {
      Ring& hole = entry.second;
      const auto landing = std::ranges::min_element(ring, {}, [&](const std::uint32_t* corner) {
        return std::pair(reach(corner) <= entry.first, length(point_at(corner) - point_at(hole[0])));
      });
      hole.insert(hole.end(), {hole[0], *landing});
      ring.insert(landing + 1, hole.begin(), hole.end());
    }
    add_face(ring);
  }

  void add_face(std::span<const std::uint32_t* const> ring) {
    if (ring.size() < 3) return;
    for (const std::uint32_t* corner : ring) {
      const auto add = [&]<typename T>(std::vector<T>& values, T value, T neutral) {
        values.resize(mesh.faces.corners.size(), neutral);
        values.push_back(value);
      };
      if (const auto [table, offset] = inputs_.normals; table != nullptr)
        add(mesh.normals, unit_normal(table->vector(corner[offset])), {});
      if (const auto [table, offset] = inputs_.colors; table != nullptr)
        add(mesh.colors, tamed_color(table->vector(corner[offset], Vec3::all(1))), Color::all(1));
      std::size_t place = 0;
      for (const auto& [set, input] : inputs_.uvs) {
        const Vec3 uv = input.table->vector(corner[input.offset]);
        add(mesh.uv_sets[place++], Vec2f{tamed(uv.x()), tamed(uv.y())}, {});
      }
      mesh.faces.corners.push_back(static_cast<std::uint32_t>(first_point_ + corner[inputs_.point_offset]));
    }
    mesh.faces.sizes.push_back(static_cast<std::uint32_t>(ring.size()));
    mesh.faces.materials.push_back(static_cast<std::uint32_t>(slots_.size() - 1));
  }

  const Document& document_;
  std::vector<Slot>& slots_;
  std::map<Element, Table> tables_;
  std::size_t first_point_ = 0;
  Element faces_;
  Inputs inputs_;
};

}  // namespace

std::vector<Vec3> points_of(const Document& document, Element geometry) {
  const Table table =
      document.table(document.source_of(input_of(geometry.child("mesh").child("vertices"), "POSITION")));
  std::vector<Vec3> points(table.size());
  for (std::size_t i = 0; i < points.size(); ++i) points[i] = table.vector(i);
  return points;
}

CornerMesh read_geometries(const Document& document, const std::vector<Element>& geometries,
                           std::vector<Slot>& slots) {
  GeometryReader reader(document, slots);
  for (std::size_t i = 0; i < geometries.size(); ++i) reader.add(geometries[i], i);
  reader.complete();
  return std::move(reader.mesh);
}

}  // namespace glint::collada
