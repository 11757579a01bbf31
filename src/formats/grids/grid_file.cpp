#include "formats/grids/grid_file.hpp"

#include "base/fail.hpp"
#include "base/files.hpp"
#include "formats/signatures.hpp"
#include "media/field.hpp"
#include "scene/keyframes.hpp"

namespace glint {
namespace {

GridFile decode_grids(ModelFile& file, const GridChoice& choice) {
  GridFile result;
  const std::string format =
      file.options.format.empty() ? format_of_bytes(file.bytes, file.path) : file.options.format;
  if (format == ".vdb") {
    result = read_vdb(file, choice);
  } else if (!choice.density.empty() || !choice.temperature.empty()) {
    fail("{}: only an OpenVDB file has grids with names", file.name());
  } else if (format == ".vol") {
    result.grids.density = std::make_shared<const Grid>(read_vol(file.bytes, file.name()));
  } else {
    result = read_nrrd(file);
  }
  for (const auto& grid : {result.grids.density, result.grids.temperature}) {
    if (grid && !(is_usable(grid->placement) && is_valid_position(grid->bounds().low) &&
                  is_valid_position(grid->bounds().high)))
      fail("{}: the voxels are flat, or their size or place is out of range", file.name());
  }
  return result;
}

}  // namespace

bool is_grid_file(const std::filesystem::path& file) {
  const std::string extension = lowercase_extension(file);
  return extension == ".vdb" || extension == ".vol" || extension == ".nrrd" || extension == ".nhdr";
}

GridFile read_grid_file(const std::filesystem::path& file, const GridChoice& choice, const FileAccess& access,
                        std::vector<std::filesystem::path>& read) {
  if (!is_grid_file(file))
    fail("{}: unknown format of grid; the extension must be one of .vdb .vol .nrrd .nhdr", file.string());
  ModelFile source{file, read_file(file), {.access = access}, [](const std::string& /*warning*/) {}};
  GridFile result = decode_grids(source, choice);
  read.push_back(file);
  read.insert(read.end(), source.gate.files().begin(), source.gate.files().end());
  return result;
}

Model read_grid_model(ModelFile& file) {
  const GridFile contents = decode_grids(file, {});
  file.free_bytes();
  if (contents.grids.is_empty()) file.warn(file.name() + ": the grid is empty, so nothing is drawn");
  Model model = model_of_grids(contents);
  const Grid& density = *contents.grids.density;
  if (!contents.grids.temperature) {
    std::get<Volume>(model.objects[0].shape).edit().outline =
        outline_of(density, contents.is_scan ? model.textures[0].field->stops[0].value : 0);
  }
  model.objects[0].transform = contents.upright;
  model.objects[0].name = file.path.filename().string();
  return model;
}

}  // namespace glint
