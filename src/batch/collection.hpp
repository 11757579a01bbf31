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

/// Gathers `shots` into a collection at `output`, and makes them write its parts. `whole` is what it will say
/// of itself.
Collection collect_shots(const BatchRequest& request, const std::filesystem::path& output, const Stamp& whole,
                         std::span<Shot> shots);

/// Where its parts are kept. Anything that would change one gives another folder, so that no other run, such
/// as a preview, touches them.
std::filesystem::path parts_folder(const BatchRequest& request, const std::filesystem::path& output,
                                   const Stamp& whole);

/// Whether the shot's files are there, with this stamp's fingerprint.
bool is_finished_part(const Shot& shot, const BatchRequest& request, const Stamp& stamp);

struct CollectionReport {
  std::string error;
  std::size_t parts = 0, bytes = 0;  ///< Both are 0 if nothing was written.
};

/// Writes the collection and removes its parts. A sheet marks the scenes that failed, and an animation needs
/// all its frames. Failures are reported, not thrown.
CollectionReport assemble(const Collection& collection, const BatchRequest& request);

void remove_parts(const Collection& collection);

}  // namespace glint
