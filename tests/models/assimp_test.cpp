#include "models/node_models.hpp"

namespace glint::testing {

TEST_CASE("3DS stands up, and Assimp's errors name the file") {
  const auto chunk = [](std::uint16_t id, const std::string& body) {
    return packed({id}) + packed({static_cast<std::uint32_t>(6 + body.size())}) + body;
  };
  const std::string mesh =
      chunk(0x4110, packed<std::uint16_t>({3}) + packed<float>({1, 0, 0, 0, 2, 0, 0, 0, 3})) +
      chunk(0x4120, packed<std::uint16_t>({1, 0, 1, 2, 0}));
  const std::string object = chunk(0x4000, std::string("a\0", 2) + chunk(0x4100, mesh));
  ModelFolder folder;
  const std::vector<Vec3> corners = corners_at(folder.read("a.3ds", chunk(0x4D4D, chunk(0x3D3D, object))));
  CHECK(close_to(corners[0] + corners[1] + corners[2], {1, 3, -2}));
  CHECK_THROWS_WITH(folder.read("a.3ds", "not a model"), contains("a.3ds: "));
}

}  // namespace glint::testing
