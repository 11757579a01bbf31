#pragma once

#include "formats/models/reader.hpp"
#include "media/grid.hpp"

// Files of voxels. All of these throw Error.
namespace glint {

/// Names of grids in a file that has several. An empty one leaves the choice to the reader.
struct GridChoice {
  std::string density, temperature;
};

struct GridFile {
  VolumeGrids grids;     ///< It has a density.
  bool is_scan = false;  ///< Its values are a measurement, which needs a transfer list to be seen.
  Transform upright;     ///< Turns it so that y is up, where the file tells.
};

/// Mitsuba's format.
Grid read_vol(std::string_view bytes, const std::string& name);
GridFile read_nrrd(ModelFile& file);
GridFile read_vdb(const ModelFile& file, const GridChoice& choice);

/// Whether the extension is that of one of these.
bool is_grid_file(const std::filesystem::path& file);
/// Adds the files that it reads to `read`.
GridFile read_grid_file(const std::filesystem::path& file, const GridChoice& choice, const FileAccess& access,
                        std::vector<std::filesystem::path>& read);

/// A Volume of these grids, with a material that shows them well.
Model model_of_grids(const GridFile& file);

/// Points around the values above `least`. Null if few are found.
std::shared_ptr<const std::vector<Vec3>> outline_of(const Grid& grid, float least);

/// For the table of model formats. It stands upright.
Model read_grid_model(ModelFile& file);

}  // namespace glint
