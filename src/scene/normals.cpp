#include "scene/normals.hpp"

#include <numeric>
#include <span>

#include "base/huge_pages.hpp"
#include "base/memory.hpp"
#include "base/parallel.hpp"
#include "scene/weld.hpp"

namespace glint {
namespace {

/// atan2(y, x) for y > 0, to 0.004 radians: ample for a weight, and several times faster.
double rough_angle(double y, double x) {
  const double t = (x - std::copysign(y, x)) / (std::abs(x) + y);  // tan(pi/4 - angle), mirrored for x < 0.
  const double arctangent = t * (pi / 4 + 0.273 * (1 - std::abs(t)));
  return pi / 2 - std::copysign(pi / 4, x) - arctangent;
}

/// The corners (3 * triangle + 0, 1 or 2) at each site, in rising order.
class CornersBySite {
 public:
  CornersBySite(const Mesh& mesh, std::span<const std::uint32_t> sites)
      : starts_(sites.size() + 2), corners_(3 * mesh.triangles.size()) {
    for (const Triangle& triangle : mesh.triangles) {
      for (const std::uint32_t vertex : triangle) ++starts_[sites[vertex] + 2];
    }
    std::partial_sum(starts_.data(), starts_.data() + starts_.size(), starts_.data());
    std::uint32_t corner = 0;
    for (const Triangle& triangle : mesh.triangles) {
      for (const std::uint32_t vertex : triangle) corners_[starts_[sites[vertex] + 1]++] = corner++;
    }
  }

  std::span<const std::uint32_t> at(std::size_t site) const {
    return {corners_.data() + starts_[site], corners_.data() + starts_[site + 1]};
  }

 private:
  Buffer<std::uint32_t> starts_, corners_;
};

/// The vertices that creases add to one run of sites.
struct CreaseCopies {
  struct Copy {
    std::uint32_t original;
    Vec3f normal;
  };
  struct Use {
    std::uint32_t corner, copy;
  };

  std::vector<Copy> copies;
  std::vector<Use> uses;
};

/// Finds the normals at one site after another. The faces there form fans, which end at creases.
class SiteSmoother {
 public:
  SiteSmoother(Mesh& mesh, std::span<const std::uint32_t> sites, double crease_angle, CreaseCopies& added)
      : mesh_(mesh),
        sites_(sites),
        added_(added),
        smooth_all_(crease_angle >= 180),
        // The margin puts faces at just the crease angle on one side, however they round.
        crease_cosine_(std::cos(radians(crease_angle)) - 1e-6),
        half_crease_cosine_(std::cos(radians(crease_angle / 2))),
        tip_cosine_(std::cos(radians(std::max(crease_angle, 50.0)))) {}

  void smooth(std::span<const std::uint32_t> corners) {
    wedges_.resize(corners.size());
    Vec3 sum;
    std::uint32_t count = 0;
    for (const std::uint32_t corner : corners) {
      Wedge& wedge = wedges_[count];
      if (!measure(corner, wedge)) continue;
      sum += wedge.normal * wedge.angle;
      wedge.parent = count++;
    }
    wedges_.resize(count);
    const Vec3 mean = normalized(sum);
    const auto near_mean = [&](const Wedge& w) {
      return dot(w.normal, mean) >= half_crease_cosine_ * w.area;
    };
    if (smooth_all_ || std::all_of(wedges_.begin(), wedges_.end(), near_mean)) {
      for (const Wedge& wedge : wedges_) {
        if (mesh_.normals[wedge.vertex] == Vec3f{}) mesh_.normals[wedge.vertex] = mean.as<float>();
      }
    } else {
      for (Wedge& wedge : wedges_) wedge.normal = wedge.normal * (1 / wedge.area);
      join_fans();
      assign_fan_normals();
    }
  }

 private:
  /// One triangle's corner at the site.
  struct Wedge {
    std::uint32_t corner, vertex;
    Vec3 normal;  ///< Of length `area`, until there are fans to find.
    double area, angle;
    std::uint32_t parent;  ///< A wedge of the same fan, or itself at the root.
  };
  using Pair = std::pair<std::uint32_t, std::uint32_t>;

  static constexpr std::array<std::uint32_t, 4> following{1, 2, 0, 1};

  /// Returns whether the triangle has an area.
  bool measure(std::uint32_t corner, Wedge& wedge) const {
    const Triangle& triangle = mesh_.triangles[corner / 3];
    const std::uint32_t own = corner % 3;
    wedge.corner = corner;
    wedge.vertex = triangle[own];
    const Vec3 a = mesh_.positions[triangle[following[own]]] - mesh_.positions[wedge.vertex];
    const Vec3 b = mesh_.positions[triangle[following[own + 1]]] - mesh_.positions[wedge.vertex];
    const Vec3 normal = cross(a, b);
    const double area = length(normal);
    if (area <= 1e-12 * (dot(a, a) + dot(b, b))) return false;
    wedge.normal = normal;
    wedge.area = area;
    wedge.angle = rough_angle(area, dot(a, b));
    return true;
  }

  std::uint32_t fan_of(std::uint32_t wedge) {
    while (wedges_[wedge].parent != wedge) {
      wedges_[wedge].parent = wedges_[wedges_[wedge].parent].parent;
      wedge = wedges_[wedge].parent;
    }
    return wedge;
  }

  void join_fans() {
    constexpr std::size_t faces_per_edge = 8;  // Keeps a pile of faces on one edge from taking n^2.
    pairs_.clear();
    for (std::uint32_t i = 0; i < wedges_.size(); ++i) {
      const Triangle& triangle = mesh_.triangles[wedges_[i].corner / 3];
      const std::uint32_t own = wedges_[i].corner % 3;
      pairs_.emplace_back(sites_[triangle[following[own]]], i);
      pairs_.emplace_back(sites_[triangle[following[own + 1]]], i);
    }
    std::sort(pairs_.begin(), pairs_.end());
    for (std::size_t i = 0; i < pairs_.size(); ++i) {
      const std::size_t end = std::min(pairs_.size(), i + faces_per_edge);
      for (std::size_t j = i + 1; j < end && pairs_[j].first == pairs_[i].first; ++j) {
        if (dot(wedges_[pairs_[i].second].normal, wedges_[pairs_[j].second].normal) < crease_cosine_)
          continue;
        const std::uint32_t root = fan_of(pairs_[i].second);
        wedges_[fan_of(pairs_[j].second)].parent = root;
      }
    }
  }

  void assign_fan_normals() {
    fan_normals_.assign(wedges_.size(), Vec3{});
    pairs_.clear();
    for (std::uint32_t i = 0; i < wedges_.size(); ++i) {
      fan_normals_[fan_of(i)] += wedges_[i].normal * (wedges_[i].area * wedges_[i].angle);
      if (mesh_.normals[wedges_[i].vertex] == Vec3f{}) pairs_.emplace_back(fan_of(i), i);
    }
    for (Vec3& normal : fan_normals_) normal = normalized(normal);
    std::sort(pairs_.begin(), pairs_.end());  // So that the wedges of a fan share one copy.
    for (const auto& [fan, index] : pairs_) {
      const Wedge& wedge = wedges_[index];
      // At the tip of a cone every edge is smooth, yet no one normal suits the faces.
      const bool tip = dot(wedge.normal, fan_normals_[fan]) < tip_cosine_;
      assign(wedge, (tip ? wedge.normal : fan_normals_[fan]).as<float>());
    }
  }

  void assign(const Wedge& wedge, Vec3f normal) {
    Vec3f& own = mesh_.normals[wedge.vertex];
    if (own == Vec3f{}) own = normal;
    if (own == normal) return;
    auto& copies = added_.copies;
    if (copies.empty() || copies.back().original != wedge.vertex || copies.back().normal != normal) {
      copies.push_back({wedge.vertex, normal});
    }
    added_.uses.push_back({wedge.corner, static_cast<std::uint32_t>(copies.size() - 1)});
  }

  Mesh& mesh_;
  std::span<const std::uint32_t> sites_;
  CreaseCopies& added_;
  bool smooth_all_;
  double crease_cosine_, half_crease_cosine_, tip_cosine_;
  std::vector<Wedge> wedges_;
  std::vector<Pair> pairs_;
  std::vector<Vec3> fan_normals_;
};

void append_crease_copies(Mesh& mesh, const std::vector<CreaseCopies>& runs) {
  std::size_t next = mesh.positions.size();
  for (const CreaseCopies& run : runs) {
    for (const auto& [corner, copy] : run.uses) {
      mesh.triangles[corner / 3][corner % 3] = static_cast<std::uint32_t>(next + copy);
    }
    next += run.copies.size();
  }
  const auto extend = [&](auto& values, auto value_of) {
    if (values.empty() || next == values.size()) return;
    std::remove_reference_t<decltype(values)> longer;
    reserve_on_huge_pages(longer, next);
    longer.assign(values.begin(), values.end());
    values = std::move(longer);
    for (const CreaseCopies& run : runs) {
      for (const CreaseCopies::Copy& copy : run.copies) values.push_back(value_of(copy));
    }
  };
  extend(mesh.positions, [&](const auto& copy) { return mesh.positions[copy.original]; });
  for_each_surface_list(
      mesh, [&](auto& values) { extend(values, [&](const auto& copy) { return values[copy.original]; }); });
  extend(mesh.normals, [](const auto& copy) { return copy.normal; });
}

}  // namespace

void compute_normals(Mesh& mesh, double crease_angle) {
  constexpr std::size_t chunk = 1 << 13;
  resize_on_huge_pages(mesh.normals, mesh.positions.size());
  if (std::find(mesh.normals.begin(), mesh.normals.end(), Vec3f{}) == mesh.normals.end()) return;
  std::vector<CreaseCopies> runs(mesh.positions.size() / chunk + 1);
  {
    const std::vector<std::uint32_t> sites = vertex_sites(mesh);
    const CornersBySite corners(mesh, sites);
    parallel_chunks(sites.size(), chunk, [&](std::size_t begin, std::size_t end) {
      SiteSmoother smoother(mesh, sites, crease_angle, runs[begin / chunk]);
      for (std::size_t site = begin; site < end; ++site) smoother.smooth(corners.at(site));
    });
  }
  append_crease_copies(mesh, runs);
}

}  // namespace glint
