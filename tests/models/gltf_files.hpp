#pragma once

#include <map>

#include "models/model_checks.hpp"

namespace glint::testing {

/// A glTF file in the making. It starts as a square of side 2 that faces +z.
struct GltfFile : ModelFolder {
  GltfFile() {
    add_accessor(packed<float>({0, 0, 0, 2, 0, 0, 2, 2, 0, 0, 2, 0}),
                 R"("componentType":5126,"type":"VEC3","count":4)");
    add_accessor(packed<std::uint16_t>({0, 1, 2, 0, 2, 3}),
                 R"("componentType":5123,"type":"SCALAR","count":6)");
  }

  int add_view(const std::string& bytes, const std::string& keys = "") {
    views.push_back(fmt::format(R"({{"buffer":0,"byteOffset":{},"byteLength":{}{}}})", buffer.size(),
                                bytes.size(), keys));
    buffer += bytes;
    buffer.resize((buffer.size() + 3) / 4 * 4);
    return static_cast<int>(views.size()) - 1;
  }

  /// Accessors are numbered from 2 on, after the square's positions and indices.
  void add_accessor(const std::string& bytes, const std::string& keys) {
    accessors.push_back(fmt::format(R"({{"bufferView":{},{}}})", add_view(bytes), keys));
  }

  void set_primitives(const std::string& list) { members["meshes"] = R"([{"primitives":[)" + list + "]}]"; }

  /// `uri` is the buffer's, and empty in a GLB file.
  std::string json(const std::string& uri) const {
    const auto joined = [](const std::vector<std::string>& items) {
      std::string text;
      for (const std::string& item : items) text += (text.empty() ? "" : ",") + item;
      return text;
    };
    std::string text = fmt::format(
        R"({{"buffers":[{{"byteLength":{}{}}}{}],"bufferViews":[{}],"accessors":[{}])", buffer.size(),
        uri.empty() ? "" : R"(,"uri":")" + uri + '"', more_buffers, joined(views), joined(accessors));
    for (const auto& [key, value] : members) text += fmt::format(",\n\"{}\":{}", key, value);
    return text + "}\n";
  }

  std::string glb() const {
    std::string text = json("");
    text.resize((text.size() + 3) / 4 * 4, ' ');
    const auto word = [](std::size_t value) { return packed({static_cast<std::uint32_t>(value)}); };
    return "glTF" + word(2) + word(28 + text.size() + buffer.size()) + word(text.size()) + "JSON" + text +
           word(buffer.size()) + std::string("BIN\0", 4) + buffer;
  }

  Model load() { return read("a.glb", glb()); }

  std::string buffer, more_buffers;
  std::vector<std::string> views, accessors;
  std::map<std::string, std::string> members{
      {"asset", R"({"version":"2.0"})"},
      {"scenes", R"([{"nodes":[0]}])"},
      {"nodes", R"([{"mesh":0}])"},
      {"meshes", R"([{"primitives":[{"attributes":{"POSITION":0},"indices":1}]}])"}};
};

}  // namespace glint::testing
