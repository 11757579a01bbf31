#include "batch/fingerprint.hpp"

#include <libdeflate.h>

#include <algorithm>
#include <cstdio>
#include <set>

#include "base/fail.hpp"
#include "batch/passes.hpp"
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

}  // namespace

std::string options_text(const BatchRequest& request) {
  std::vector<std::string> options = request.load.overrides;
  for (const Pass pass : with_color_pass(request.extra_passes)) {
    if (pass != Pass::color) options.push_back("pass " + pass_names()[static_cast<std::size_t>(pass)]);
  }
  if (request.turntable > 0) options.push_back(fmt::format("turntable {}", request.turntable));
  if (request.crop) options.push_back("crop " + request.crop->text());
  for (const int view : request.views) options.push_back(fmt::format("view {}", view_names.at(view)));
  if (request.time_limit > 0) options.emplace_back("a time limit");
  std::string text;
  for (const std::string& option : options) text.append(text.empty() ? "" : ", ").append(option);
  return text.empty() ? "none" : text;
}

std::uint32_t checksum(std::string_view bytes) { return libdeflate_crc32(0, bytes.data(), bytes.size()); }

Fingerprint::Fingerprint(const BatchRequest& request, const std::vector<std::string>& source_files)
    : options_(options_text(request)), files_(source_files) {
  for (const std::string& file : files_) {
    file_checksums_.push_back(request.is_piped(file) ? checksum(request.piped->bytes) : file_checksum(file));
  }
}

void Fingerprint::pack(Packer& packer) const { packer.put_text(options_).put_list(file_checksums_); }

std::string Fingerprint::difference_from(Unpacker& other, bool same_release) const {
  const std::string theirs = other.get_text();
  if (same_release ? theirs != options_ : unordered_options(theirs) != unordered_options(options_)) {
    return fmt::format("the options have changed from ({}) to ({})", theirs, options_);
  }
  const auto checksums = other.get_list<std::uint32_t>();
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
