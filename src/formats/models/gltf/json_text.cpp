#include "formats/models/gltf/json_text.hpp"

#include <charconv>
#include <cmath>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "base/fail.hpp"
#include "base/limits.hpp"
#include "formats/models/bytes.hpp"
#include "formats/text.hpp"

namespace glint {
namespace {

#ifdef GLINT_HAS_MESHOPT
constexpr bool decodes_meshopt = true;
#else
constexpr bool decodes_meshopt = false;
#endif

constexpr std::size_t glb_chunk_header = 8;
constexpr std::size_t glb_json_start = 20;  // The magic, version and size, then the chunk's size and type.

/// The string, number or single character that `json` starts with.
std::string_view first_gltf_token(std::string_view json) {
  if (json[0] != '"')
    return json.substr(0, std::max<std::size_t>(json.find_first_not_of("0123456789+-.eE"), 1));
  std::size_t end = 1;
  while (end < json.size() && json[end] != '"') end += json[end] == '\\' ? 2 : 1;
  return json.substr(0, end + 1);
}

/// glTF lets an integer be written as 2.0 or 2e0, which tinygltf refuses or takes as absent.
std::optional<int> whole_gltf_number(std::string_view token) {
  double value = 0;
  const auto [stop, error] = std::from_chars(token.data(), token.data() + token.size(), value);
  const bool whole =
      error == std::errc() && stop == token.data() + token.size() && value == std::floor(value);
  return whole && value >= 0 && value < 0x1p31 - 2 ? std::optional(static_cast<int>(value)) : std::nullopt;
}

/// tinygltf decodes a URI as if it were a web form, in which a plus is a space. It also knows few media
/// types.
void append_gltf_uri(std::string& json, std::string_view token) {
  if (!token.starts_with("\"data:")) {
    for (const char& c : token) json += c == '+' ? "%2B" : std::string_view(&c, 1);
  } else if (const std::size_t data = token.substr(0, 100).find(";base64,"); data != std::string_view::npos) {
    json.append("\"data:application/octet-stream").append(token.substr(data));
  } else {
    json += token;
  }
}

/// Copies the text token by token, and knows where in the tree it is.
class GltfJsonRewriter {
 public:
  explicit GltfJsonRewriter(const std::string& name) : name_(name) {}

  std::string rewrite(std::string_view text, bool binary) {
    uses_meshopt_ = text.find("_meshopt_compression\"") != std::string_view::npos;
    binary_chunk_is_free_ = binary;
    json_.reserve(text.size());
    while (!text.empty()) {
      const std::string_view token = first_gltf_token(text);
      text.remove_prefix(token.size());
      add(token);
    }
    return std::move(json_);
  }

 private:
  struct Level {
    std::size_t start;  ///< Of its bracket in the output.
    bool is_object;
    std::string_view key;  ///< In its quotes. Empty until the member's key has come.
  };

  bool is_at(std::size_t depth, std::string_view top_key) const {
    return levels_.size() == depth && levels_[0].key == top_key;
  }

  void add(std::string_view token) {
    const char first = token[0];
    const std::string_view key = levels_.empty() ? "" : levels_.back().key;
    if (first == '"' && !levels_.empty() && levels_.back().is_object && key.empty()) {
      add_key(token);
    } else if (first == '"' && key == R"("uri")") {
      append_gltf_uri(json_, token);
    } else if (first == '-' || (first >= '0' && first <= '9')) {
      const std::optional<int> whole = whole_gltf_number(token);
      if (key == R"("indices")" && is_at(5, R"("meshes")")) {
        json_ += std::to_string(disguised_gltf_indices(whole.value_or(-1)));
      } else if (whole && first != '-') {
        json_ += fmt::format("{:<{}}", *whole, token.size());
      } else {
        json_ += token;
      }
    } else {
      json_ += token;
      if (first == '[' || first == '{') open(first == '{');
      if (first == ',' && !levels_.empty()) levels_.back().key = {};
      if ((first == ']' || first == '}') && !levels_.empty()) close();
    }
  }

  void add_key(std::string_view token) {
    levels_.back().key = token;
    const bool top = levels_.size() == 1;  // The new keys are as long as the old.
    json_ += top && token == R"("animations")" ? R"("extras"    )"
             : top && token == R"("extras")"   ? R"("unused")"
                                               : token;
  }

  void open(bool is_object) {
    levels_.push_back({json_.size() - 1, is_object});
    // tinygltf copies extensions by recursion.
    if (std::ssize(levels_) > limits::json_nesting)
      fail("{}: the JSON is nested more than {} deep", name_, limits::json_nesting);
  }

  void close() {
    if (uses_meshopt_ && is_at(3, R"("buffers")")) replace_fallback_buffer(levels_.back().start);
    levels_.pop_back();
  }

  /// tinygltf wants data for every buffer. A fallback that has a file is read only if glint needs it.
  void replace_fallback_buffer(std::size_t start) {
    const std::string_view buffer = std::string_view(json_).substr(start);
    const bool is_binary_chunk = std::exchange(binary_chunk_is_free_, false);
    const bool has_uri = buffer.find(R"("uri")") != std::string_view::npos;
    const bool is_fallback = decodes_meshopt &&
                             buffer.find("\"EXT_meshopt_compression\"") != std::string_view::npos &&
                             buffer.find("true") != std::string_view::npos;
    if (!is_fallback && (has_uri || is_binary_chunk)) return;
    const std::string line_ends(std::ranges::count(buffer, '\n'), '\n');
    json_.resize(start);
    json_ +=
        fmt::format(R"({{"name":"{}","byteLength":3,"uri":"data:application/octet-stream;base64,AAAA"{}}})",
                    gltf_placeholder_name, line_ends);
  }

  const std::string& name_;
  std::string json_;
  std::vector<Level> levels_;
  bool uses_meshopt_ = false;
  bool binary_chunk_is_free_ = false;  ///< Only the first buffer can be that chunk.
};

/// Returns the JSON chunk.
std::string_view checked_glb_json(std::string_view bytes, const std::string& name) {
  if (bytes.size() < glb_json_start) fail("{}: the file is cut short", name);
  const auto word = [&](std::size_t at) -> std::size_t { return load<std::uint32_t>(&bytes[at]); };
  if (word(4) != 2) fail("{}: this is glTF version {}; only version 2 can be read", name, word(4));
  const std::size_t json_end = glb_json_start + word(12);
  std::size_t needed = std::max(word(8), json_end);
  if (json_end + glb_chunk_header <= std::min(word(8), bytes.size())) {
    needed = std::max(needed, json_end + glb_chunk_header + word(json_end));
  }
  if (needed > bytes.size()) {
    fail("{}: the file is cut short: it claims {} bytes, but has {}", name, needed, bytes.size());
  }
  return bytes.substr(glb_json_start, word(12));
}

/// Where the JSON chunk and any binary one end. The rest is to be ignored, but tinygltf refuses it.
std::size_t end_of_known_chunks(std::string_view bytes, std::size_t json_end) {
  const std::string_view rest = bytes.substr(json_end);
  const bool binary = rest.size() > glb_chunk_header && rest.substr(4).starts_with("BIN");
  const std::size_t size = binary ? load<std::uint32_t>(rest.data()) : 0;
  return size == 0 ? json_end : std::min(json_end + glb_chunk_header + size, bytes.size());
}

void set_glb_size(std::string& bytes, std::size_t at, std::size_t size) {
  for (std::size_t i = 0; i < 4; ++i) bytes[at + i] = static_cast<char>(size >> 8 * i);
}

}  // namespace

std::string prepared_for_tinygltf(std::string bytes, const std::string& name) {
  if (!is_glb(bytes)) return GltfJsonRewriter(name).rewrite(decode_text(std::move(bytes), name), false);
  const std::string_view chunk = checked_glb_json(bytes, name);
  std::string json = GltfJsonRewriter(name).rewrite(chunk, true);
  json.resize((json.size() + 3) / 4 * 4, ' ');  // Chunks are aligned.
  bytes.replace(glb_json_start, chunk.size(), json);
  bytes.resize(end_of_known_chunks(bytes, glb_json_start + json.size()));
  set_glb_size(bytes, 8, bytes.size());
  set_glb_size(bytes, 12, json.size());
  return bytes;
}

}  // namespace glint
