#pragma once

#include "batch/shot_loader.hpp"

namespace glint {

/// A file that holds several shots: a looping animation, or with BatchRequest::sheet a sheet. Its parts are
/// PNG files in a folder of their own until all are there, so they may come from any rank, or an earlier run.
struct Collection {
  struct Part {
    std::filesystem::path file, scene;
    std::string label;
  };

  std::filesystem::path output, folder;
  std::vector<Part> parts;
};

/// Gathers `shots` into a collection at `output`, and makes them write its parts. A sheet needs a label for
/// each.
Collection collect_shots(const BatchRequest& request, const std::filesystem::path& output,
                         std::span<Shot> shots, const std::vector<std::string>& labels = {});

/// Notes in a part's PNG what it was made from. `loader` is set to the shot.
std::string tagged_as_part(std::string png, const Shot& shot, const ShotLoader& loader);
/// Whether the shot's files are there, and were made from the same options and files.
bool is_finished_part(const Shot& shot, const ShotLoader& loader);

struct CollectionReport {
  std::string error;
  std::size_t parts = 0, bytes = 0;  ///< Both are 0 if nothing was written.
};

/// Writes the collection and removes its parts. A sheet marks the scenes that failed, and an animation needs
/// all its frames. Failures are reported, not thrown.
CollectionReport assemble(const Collection& collection, const BatchRequest& request);

void remove_parts(const Collection& collection);

}  // namespace glint
