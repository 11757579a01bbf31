#pragma once

#include <random>

#include "base/files.hpp"
#include "models/model_checks.hpp"
#include "models/zip_files.hpp"
#include "scene/rig.hpp"

// For the tests of FBX and Collada.
namespace glint::testing {

inline std::string seed_file(const std::string& name) {
  return read_file(std::filesystem::path(GLINT_SEEDS) / name);
}

/// Where the corners of an object's triangles are in the world, at that time if the model plays.
inline std::vector<Vec3> corners_at(const Model& model, double seconds = 0, std::size_t object = 0) {
  Mesh mesh = mesh_of(model, object);
  Transform to_world = *model.objects[object].transform;
  if (const Rig* rig = model.rig.get()) {
    const std::vector<NodePose> poses = pose_nodes(*rig, seconds);
    const Rig::Body& body = rig->bodies[rig->pieces[object].body];
    if (body.deformation) mesh = posed_mesh(mesh, body, poses).value_or(Mesh());
    to_world = piece_transform(*rig, rig->pieces[object], poses);
  }
  std::vector<Vec3> corners;
  for (const Triangle& triangle : mesh.triangles) {
    for (const std::uint32_t vertex : triangle) corners.push_back(to_world.point(mesh.positions.at(vertex)));
  }
  return corners;
}

inline ModelOptions playing(const std::string& clip = "") { return {.choice = {clip}}; }

/// A seed with a few bytes changed must be refused by name, or else be whole.
inline void check_mutants(const std::string& name) {
  const std::string seed = seed_file(name);
  std::mt19937 random(7);
  int refused = 0;
  constexpr int rounds = 300;
  for (int round = 0; round < rounds; ++round) {
    std::string bytes = seed;
    for (int change = 0; change <= round % 4; ++change) {
      // Digits mostly leave the syntax whole.
      const std::size_t at = random() % bytes.size(), digit = bytes.find_first_of("0123456789", at);
      if (round % 2 == 0 || digit == std::string::npos) {
        bytes[at] = static_cast<char>(random());
      } else {
        bytes[digit] = "0123456789-e"[random() % 12];
      }
    }
    try {
      const Model model =
          decode_model(bytes, name, round % 3 == 0 ? ModelOptions() : playing(), [](const std::string&) {});
      for (const Vec3& position : mesh_of(model).positions) REQUIRE(is_finite(position));
      REQUIRE(corners_at(model, 0.5).size() % 3 == 0);
      REQUIRE_NOTHROW(material_of(model));
    } catch (const Error& error) {
      REQUIRE_THAT(error.what(), contains(name));
      ++refused;
    }
  }
  CHECK((refused > 0 && refused < rounds));
}

}  // namespace glint::testing
