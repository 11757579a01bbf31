#include <random>

#include "base/files.hpp"
#include "formats/grids/grid_file.hpp"
#include "models/model_checks.hpp"

namespace glint::testing {
namespace {

const std::filesystem::path grid_seeds = GLINT_SEEDS;

std::shared_ptr<const Grid> density_in(const Model& model) {
  return std::get<Volume>(model.objects.at(0).shape).content->grids_at(0).density;
}

/// At a point of the grid's own space.
Color grid_value(const Grid& grid, Vec3 point) {
  return grid.at(grid.placement.inverse().point(point).as<float>());
}

}  // namespace

TEST_CASE("a grid interpolates as a plain array does, and its ranges hold its values") {
  const int channels = GENERATE(1, 3);
  const Grid::Index size{137, 9, 18};
  std::mt19937 random(3);
  const auto between = [&](double low, double high) {
    return low + (high - low) * static_cast<double>(random()) * 0x1p-32;
  };
  std::vector<float> values(Grid::value_count({size[0], size[1], size[2]}, channels));
  for (std::size_t i = 0; i < values.size(); ++i) {
    const std::size_t x = i / channels % size[0];
    values[i] = x < 20 ? 0 : x < 45 ? 2 : static_cast<float>(between(-1, 3));
  }
  const Grid grid = Grid::dense(size, channels, values);
  int wrong = 0;
  for (int i = 0; i < 3000; ++i) {
    const Vec3f place = Vec3{between(0, size[0]), between(0, size[1]), between(0, size[2])}.as<float>();
    double expected = 0;
    for (int corner = 0; corner < 8; ++corner) {
      double weight = 1;
      int index = 0;
      for (int axis = 2; axis >= 0; --axis) {
        const int voxel = static_cast<int>(std::floor(place[axis] - 0.5)) + (corner >> axis & 1);
        weight *= 1 - std::abs(voxel + 0.5 - place[axis]);
        index = index * size[axis] + std::clamp(voxel, 0, size[axis] - 1);
      }
      expected += weight * values[index * channels + channels - 1];
    }
    const Interval range = grid.range_within(
        {place.as<double>() - Vec3::all(between(0.01, 3)), place.as<double>() + Vec3::all(between(0.01, 3))});
    if (std::abs(grid.at(place).z - expected) > 1e-4 || expected < range.low - 1e-4 ||
        expected > range.high + 1e-4)
      ++wrong;
  }
  CHECK(wrong == 0);
  CHECK(grid.range_within({{25, 1, 1}, {40, 8, 17}}).low == 2);
  CHECK(grid.at({138, 4, 4}) == Color{});
}

TEST_CASE("a sparse grid stays sparse") {
  Grid grid({}, {4096, 4096, 4096}, 1);
  std::vector<float> brick(Grid::brick_voxels);
  for (int i = 0; i < 512; ++i) {
    brick[0] = static_cast<float>(i + 1);
    grid.set_brick({i, i, i}, brick);
  }
  CHECK(grid.at({800.5F, 800.5F, 800.5F}).x == 101);
  CHECK(grid.bytes() < 2'000'000);
}

TEST_CASE("Mitsuba's volumes have their values, channels and box") {
  ModelFolder folder;
  const auto grid = density_in(folder.read("a.vol", read_file(grid_seeds / "grid.vol")));
  // It counts from 0 over 2 x 2 x 2 voxels of three channels, from (0, 0, 0) to (2, 4, 6).
  CHECK(close_to(grid_value(*grid, {1.5, 1, 4.5}), {15, 16, 17}));
  CHECK(close_to(grid->bounds().high, {2, 4, 6}));
}

TEST_CASE("NRRD reads alike in each encoding, attached or not") {
  const std::string head =
      "NRRD0005\n# A comment\ntype: short\ndimension: 3\nspace: left-posterior-superior\nsizes: 2 1 2\n"
      "space directions: (0,2,0) (-1, 0, 0) (0,0,3)\nspace origin: (10,20,30)\nnote:=a: b\n";
  const std::string big("\xFC\x18\0\1\0\2\1\0", 8), little("\x18\xFC\1\0\2\0\0\1", 8);
  ModelFolder folder;
  folder.write("a b.raw", "skipped\n.." + little);
  folder.write("s01.raw", little.substr(0, 4));
  folder.write("s02.raw", little.substr(4));
  std::vector<std::string> files = saved_forms(head + "encoding: ASCII\n\n-1000 1\n2 256\n");
  files.erase(files.begin() + 2);  // A blank line ends the header.
  for (const std::string& rest : std::vector<std::string>{
           "encoding: raw\nendian: big\n\n" + big, "encoding: hex\nendian: little\n\n18fc 0100\n02000001",
           "encoding: raw\nendian: little\nline skip: 1\nbyte skip: 2\ndata file: a b.raw",
           "encoding: raw\nendian: little\nbyteskip: -1\ndatafile: a b.raw\n",
           "encoding: raw\nendian: little\ndata file: s%02d.raw 1 2 1\n",
           "encoding: raw\nendian: little\ndata file: LIST\ns01.raw\ns02.raw\n"})
    files.push_back(head + rest);
  files.push_back(read_file(grid_seeds / "packed.nrrd"));
  for (const std::string& file : files) {
    INFO(file);
    const auto grid = density_in(folder.read("a.nrrd", file));
    CHECK(close_to(grid_value(*grid, {10, 20, 30}), Vec3::all(-1000)));
    CHECK(close_to(grid_value(*grid, {10, 21, 33}), Vec3::all(129)));
  }
}

TEST_CASE("bad grids are refused by their cause, before memory is set aside") {
  const std::string head = "NRRD0004\ntype: float\ndimension: 3\n";
  const auto [name, bytes, cause] = GENERATE_COPY(table<std::string, std::string, std::string>(
      {{"a.nrrd", head + "sizes: 1000 1000 1000\nencoding: raw\n\nabc", "cut short"},
       {"a.nrrd", head + "sizes: 1000 1000 1000\nencoding: gzip\n\nabc", "damaged"},
       {"a.nrrd", head + "sizes: 9999 9999 9999\nencoding: raw\n\n", "limit"},
       {"a.nrrd", head + "sizes: 1 -1 1\nencoding: raw\n\n", "a.nrrd:4:"},
       {"a.nrrd", head + "sizes: 1 1 1\nencoding: text\nspacings: 1 0 1\n\n1", "flat"},
       {"a.nrrd", head + "sizes: 1 1 1\nencoding: bzip2\n\n1", "expected raw, ascii, hex or gzip"},
       {"a.nhdr", head + "sizes: 1 1 1\nencoding: raw\ndata file: ../outside.raw", "the data file"},
       {"a.vol", read_file(grid_seeds / "grid.vol").substr(0, 60), "cut short"},
       {"a.vdb", "text", "not an OpenVDB file"}}));
  ModelFolder folder;
  folder.write("outside.raw", "1234");
  CHECK_THROWS_WITH(folder.read("inner/" + name, bytes), contains(name) && contains(cause));
}

TEST_CASE("a changed grid file is read or refused") {
  const std::string name = GENERATE("grid.vol", "packed.nrrd", "text.nrrd");
  const std::string seed = read_file(grid_seeds / name);
  std::mt19937 random(1);
  int refused = 0;
  for (int i = 0; i < 300; ++i) {
    ModelFile file{name, seed};
    file.bytes[random() % seed.size()] = static_cast<char>(i % 2 == 0 ? random() : '0' + random() % 10);
    if (i % 5 == 0) file.bytes.resize(random() % seed.size());
    try {
      name == "grid.vol" ? static_cast<void>(read_vol(file.bytes, name)) : static_cast<void>(read_nrrd(file));
    } catch (const Error& error) {
      refused += std::string_view(error.what()).starts_with(name) ? 1 : 1000;
    }
  }
  CHECK((refused > 30 && refused < 300));
}

}  // namespace glint::testing
