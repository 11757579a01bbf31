#include "batch/fingerprint.hpp"

#include <libdeflate.h>

#include <algorithm>
#include <cstdio>
#include <set>

#include "base/fail.hpp"
#include "render/sampling_revision.hpp"
#include "scene/named_views.hpp"

namespace glint {
namespace {

/// In blocks, since a model may be most of the memory that a render needs.
std::uint32_t file_checksum(const std::string& file) {
  std::FILE* stream = std::fopen(file.c_str(), "rb");
  if (stream == nullptr) fail("{}: cannot read the file a second time", file);
  std::array<char, 1 << 16> block;
  std::uint32_t sum = 0;
  for (std::size_t size = block.size(); size == block.size();) {
    size = std::fread(block.data(), 1, block.size(), stream);
    sum = libdeflate_crc32(sum, block.data(), size);
  }
  std::fclose(stream);
  return sum;
}

std::multiset<std::string> unordered_options(const std::string& text) {
  std::multiset<std::string> options;
  for (std::size_t start = 0, end = 0; end != std::string::npos; start = end + 2) {
    end = text.find(", ", start);
    options.insert(text.substr(start, end - start));
  }
  return options;
}

std::vector<std::string> option_list(const BatchRequest& request) {
  std::vector<std::string> options = as_overrides(request.load);
  for (const auto& [name, value] : request.load.definitions)
    options.push_back(fmt::format("-D {}={}", name, value));
  for (const Pass pass : request.passes.all()) {
    if (pass != Pass::color)
      options.push_back((request.passes.as_layers ? "layer " : "pass ") +
                        pass_names()[static_cast<std::size_t>(pass)]);
  }
  if (!request.load.format.empty()) options.push_back("input format " + request.load.format);
  if (request.turntable > 0) options.push_back(fmt::format("turntable {}", request.turntable));
  if (request.orbit > 0) options.push_back(fmt::format("orbit {}", request.orbit));
  Packer cameras;
  for (const ListedCamera& camera : request.cameras) {
    cameras.put(camera.type).put(camera.matrix).put(camera.width).put(camera.height).put(camera.oblique);
    cameras.put(std::array{camera.fx, camera.fy, camera.cx.value_or(-1e9), camera.cy.value_or(-1e9),
                           camera.angle_x, camera.angle_y});
  }
  if (!request.cameras.empty()) options.push_back(fmt::format("cameras {:08x}", checksum(cameras.bytes())));
  if (request.crop) options.push_back("crop " + request.crop->text());
  for (const int view : request.views) options.push_back(fmt::format("view {}", view_names.at(view)));
  if (request.time_limit > 0) options.emplace_back("a time limit");
  return options;
}

}  // namespace

std::string options_text(const BatchRequest& request) {
  std::string text;
  for (const std::string& option : option_list(request)) text.append(text.empty() ? "" : ", ").append(option);
  return text.empty() ? "none" : text;
}

std::uint32_t checksum(std::string_view bytes) { return libdeflate_crc32(0, bytes.data(), bytes.size()); }

Fingerprint::Fingerprint(const BatchRequest& request, const std::vector<std::string>& source_files)
    : picture_options_(option_list(request)),
      crop_(request.crop),
      is_of_sheet_(request.sheet),
      options_(options_text(request)),
      files_(source_files) {
  std::erase_if(picture_options_, [](const std::string& option) {
    return option.starts_with("pass ") || option.starts_with("view ");
  });
  // Commands list their options in different orders, which matter only within one part of the scene.
  std::ranges::stable_sort(picture_options_, {}, [](std::string_view option) {
    return option.substr(0, option.find_first_of("/=", option.starts_with("/render/") ? 8 : 1));
  });
  for (const std::string& file : files_) {
    file_checksums_.push_back(request.is_piped(file) ? checksum(request.piped->bytes) : file_checksum(file));
  }
}

Fingerprint Fingerprint::of(const Showing& showing) const {
  Fingerprint own = *this;
  if (showing == Showing{}) return own;
  own.picture_options_.push_back(fmt::format("variant {}; camera {}; part {}; pose {}; height {}",
                                             showing.variant, showing.camera, showing.part, showing.pose,
                                             showing.window_height));
  own.options_ += ", " + own.picture_options_.back();
  return own;
}

Stamp Fingerprint::stamp(const Shot& shot, const SceneDescription& scene) const {
  Stamp result = stamp(shot, scene.settings);
  if (const auto& size = scene.framed_size) result.size = {size->x(), size->y(), size->z()};
  return result;
}

// Stored references are held to this, so what goes into it must stay the same in later releases.
Stamp Fingerprint::stamp(const Shot& shot, const RenderSettings& settings) const {
  constexpr std::string_view view_option = "/camera/view=";
  std::string text = shot.frame ? fmt::format("frame {}\n", *shot.frame) : "", view;
  for (const std::string& option : picture_options_)
    (option.starts_with(view_option) ? view : text) += option + '\n';
  // The first is that of --views, which stands for each of them.
  if (shot.view)
    view.replace(0, view.find('\n'), fmt::format("{}\"{}\"", view_option, view_names.at(*shot.view)));
  for (const std::uint32_t sum : file_checksums_) text += fmt::format("{:08x}\n", sum);
  if (is_of_sheet_) text += shot.label;
  const PixelArea area = crop_.value_or(PixelArea{0, 0, settings.width, settings.height});
  return {.fingerprint = fmt::format("{:08x}", checksum(text + view)),
          .samples = std::uint64_t{1} * area.width * area.height * settings.samples,
          .sampling = settings.integrator == Integrator::path ? sampling_revision : 0};
}

Stamp joint_stamp(const std::vector<Stamp>& parts) {
  Stamp whole;
  for (const Stamp& part : parts) {
    whole.fingerprint += part.fingerprint;
    whole.samples += part.samples;
    whole.sampling = std::max(whole.sampling, part.sampling);
  }
  whole.fingerprint = fmt::format("{:08x}", checksum(whole.fingerprint));
  return whole;
}

void Fingerprint::pack(Packer& packer) const { packer.put(options_).put(file_checksums_); }

std::string Fingerprint::difference_from(Unpacker& other, bool same_release) const {
  const std::string theirs = other.get<std::string>();
  if (same_release ? theirs != options_ : unordered_options(theirs) != unordered_options(options_)) {
    return fmt::format("the options have changed from ({}) to ({})", theirs, options_);
  }
  const auto checksums = other.get<std::vector<std::uint32_t>>();
  if (!same_release && std::set(checksums.begin(), checksums.end()) ==
                           std::set(file_checksums_.begin(), file_checksums_.end())) {
    return "";
  }
  for (std::size_t i = 0; i < std::min(checksums.size(), files_.size()); ++i) {
    if (checksums[i] != file_checksums_[i]) return files_[i] + " has changed";
  }
  return checksums.size() == files_.size() ? "" : "a file that the scene names has come or gone";
}

}  // namespace glint
