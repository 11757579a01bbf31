#include "formats/models/gltf/document.hpp"

#include "formats/models/gltf/compression.hpp"
#include "formats/models/gltf/extensions.hpp"
#include "formats/models/gltf/json_text.hpp"
#include "formats/models/gltf/variants.hpp"

namespace glint {
namespace {

/// Lets tinygltf read files through the gate. Images that it misses are looked for again if they are used.
struct GltfFileAccess {
  const ModelFile& file;
  /// How much to read of each file that is longer than its buffer.
  std::map<std::string, std::size_t> lengths;

  /// The specification allows such files, and tinygltf does not. Returns whether `error` is of a new one.
  bool learn_length(std::string_view error) {
    constexpr std::string_view before_path = "File size mismatch : ";
    constexpr std::string_view before_length = ", requestedBytes ";
    const std::size_t start = error.find(before_path);
    const std::size_t end = error.rfind(before_length);
    if (start == std::string_view::npos || end == std::string_view::npos || end < start) return false;
    std::size_t length = 0;
    std::from_chars(error.data() + end + before_length.size(), error.data() + error.size(), length);
    return lengths.emplace(error.substr(0, end).substr(start + before_path.size()), length).second;
  }

  static std::string find(const std::string& reference, void* self) {
    if (reference.find("data:") <= 2) return {};  // Of a type that tinygltf does not know, maybe after "./".
    const ModelFile& model = static_cast<GltfFileAccess*>(self)->file;
    const auto found = model.gate.find(reference, model.path.parent_path(), FileGate::Kind::data);
    return found ? found->target.string() : std::string();
  }

  static bool read(std::vector<unsigned char>* out, std::string* /*error*/, const std::string& path,
                   void* self) {
    const auto& access = *static_cast<GltfFileAccess*>(self);
    const auto length = access.lengths.find(path);
    const std::string bytes = access.file.gate.read(
        {path, path}, length != access.lengths.end() ? length->second : std::string::npos);
    out->assign(bytes.begin(), bytes.end());
    return true;
  }

  /// A template, as later versions of tinygltf have one more member.
  template <typename Callbacks = tinygltf::FsCallbacks>
  Callbacks callbacks() {
    Callbacks result{};
    result.ExpandFilePath = find;
    result.FileExists = [](const std::string& path, void*) { return !path.empty(); };
    result.ReadWholeFile = read;
    result.WriteWholeFile = [](std::string*, const std::string&, const std::vector<unsigned char>&, void*) {
      return false;
    };
    if constexpr (requires { result.GetFileSizeInBytes; }) {
      result.GetFileSizeInBytes = [](std::size_t* size, std::string*, const std::string& path, void*) {
        std::error_code error;
        *size = std::filesystem::file_size(path, error);
        return !error;
      };
    }
    result.user_data = this;
    return result;
  }
};

/// Keeps an image's file undecoded. For one in a buffer view, tinygltf passes a range that it has not
/// checked.
bool keep_gltf_image(tinygltf::Image* image, int /*index*/, std::string* /*error*/, std::string* /*warning*/,
                     int /*width*/, int /*height*/, const unsigned char* bytes, int size, void* /*user*/) {
  if (image->bufferView == -1 && size > 0) image->image.assign(bytes, bytes + size);
  return true;
}

/// One short line from tinygltf's messages, which may quote a whole data URI.
std::string tidied_gltf_error(std::string text) {
  constexpr std::size_t longest = 300;
  constexpr std::string_view not_required = "'inverseBindMatrices' property is missing in Skin.\n";
  for (std::size_t at = 0; (at = text.find(not_required, at)) != std::string::npos;) {
    text.erase(at, not_required.size());
  }
  if (text.starts_with("[json.exception")) text.erase(0, text.find("] ") + 2);
  if (text.starts_with("File size mismatch")) text.insert(0, "a buffer is cut short: ");
  while (text.ends_with('\n')) text.pop_back();
  std::replace(text.begin(), text.end(), '\n', ' ');
  if (text.size() > longest) text.replace(longest, std::string::npos, "...");
  constexpr std::string_view absent = "File not found : ";
  return text.starts_with(absent) ? FileGate::not_found("the buffer", text.substr(absent.size())) : text;
}

}  // namespace

GltfDocument::GltfDocument(ModelFile& file) : file_(file) {
  parse(std::move(file.bytes));
  for (tinygltf::Mesh& mesh : content_.meshes) {
    for (tinygltf::Primitive& primitive : mesh.primitives)
      primitive.indices = disguised_gltf_indices(std::min(primitive.indices, -1));
  }
  expand_meshopt_views(*this, content_);
  expand_draco_primitives(*this, content_);
  const Repertoire repertoire{.variants = gltf_variant_names(*this)};
  if (const auto variant = repertoire.find_variant(file.options.choice.variant))
    choose_gltf_variant(*variant, content_);
}

void GltfDocument::parse(std::string bytes) {
  const std::string& name = file_.name();
  const bool binary = is_glb(bytes);
  bytes = prepared_for_tinygltf(std::move(bytes), name);
  if (bytes.size() > std::numeric_limits<unsigned>::max()) fail("{}: a glTF file cannot exceed 4 GiB", name);

  GltfFileAccess access{file_};
  tinygltf::TinyGLTF loader;
  loader.SetFsCallbacks(access.callbacks());
  loader.SetImageLoader(keep_gltf_image, nullptr);
  std::string error;
  std::string warning;  // Of missing images, which are reported if they are used.
  const auto size = static_cast<unsigned>(bytes.size());
  bool loaded = false;
  try {
    do {
      content_ = {};
      error.clear();
      loaded = binary
                   ? loader.LoadBinaryFromMemory(&content_, &error, &warning,
                                                 reinterpret_cast<const unsigned char*>(bytes.data()), size)
                   : loader.LoadASCIIFromString(&content_, &error, &warning, bytes.data(), size, "");
    } while (!loaded && access.learn_length(error));
  } catch (const std::logic_error&) {
    error = "a buffer is empty or malformed";
  }

  // These come first, as they are often why loading failed.
  check_required_extensions(content_.extensionsRequired, file_);
  if (!content_.asset.version.starts_with('2')) {
    fail("{}: this is glTF version {}; only version 2 can be read", name,
         quoted_word(content_.asset.version));
  }
  error = tidied_gltf_error(std::move(error));
  if (!loaded) fail("{}: {}", name, error);
  if (!error.empty()) file_.warn(fmt::format("{}: {}", name, error));
}

std::string_view GltfDocument::view_bytes(int index, std::string_view place) const {
  const tinygltf::BufferView& view = item(content_.bufferViews, index, "buffer view", place);
  return buffer_bytes(view.buffer, view.byteOffset, view.byteLength, fmt::format("/bufferViews/{}", index));
}

std::string_view GltfDocument::buffer_bytes(int index, std::size_t offset, std::size_t length,
                                            std::string_view place) const {
  const tinygltf::Buffer& buffer = item(content_.buffers, index, "buffer", place);
  if (buffer.name == gltf_placeholder_name) refuse(place, fmt::format("buffer {} has no data", index));
  if (offset > buffer.data.size() || length > buffer.data.size() - offset) {
    refuse(place, fmt::format("it reaches beyond the {} bytes of its buffer", buffer.data.size()));
  }
  return {reinterpret_cast<const char*>(buffer.data.data()) + offset, length};
}

const tinygltf::Value& gltf_extension(const tinygltf::ExtensionMap& extensions, std::string_view name) {
  static const tinygltf::Value null;
  const auto entry = extensions.find(std::string(name));
  return entry == extensions.end() ? null : entry->second;
}

const tinygltf::Value& gltf_member(const tinygltf::Value& object, std::string_view key) {
  return gltf_extension(object.Get<tinygltf::Value::Object>(), key);  // The map is empty for other types.
}

double gltf_number(const tinygltf::Value& value, double fallback) {
  return value.IsNumber() ? value.GetNumberAsDouble() : fallback;
}

int gltf_index(const tinygltf::Value& value, int fallback) {
  return static_cast<int>(tamed(gltf_number(value, fallback)));
}

std::string gltf_text(const tinygltf::Value& value, const std::string& fallback) {
  return value.IsString() ? value.Get<std::string>() : fallback;
}

const tinygltf::Value::Array& gltf_list(const tinygltf::Value& array) {
  return array.Get<tinygltf::Value::Array>();  // It is empty for other types.
}

std::vector<double> gltf_numbers(const tinygltf::Value& array) {
  std::vector<double> numbers;
  for (const tinygltf::Value& value : gltf_list(array)) numbers.push_back(gltf_number(value, 0));
  return numbers;
}

Vec3 gltf_vector(const std::vector<double>& numbers, Vec3 fallback) {
  for (int axis = 0; axis < 3 && axis < std::ssize(numbers); ++axis) fallback[axis] = numbers[axis];
  return fallback;
}

Transform gltf_matrix(const double* m) {
  return Transform::from_columns({m[0], m[1], m[2]}, {m[4], m[5], m[6]}, {m[8], m[9], m[10]},
                                 {m[12], m[13], m[14]});
}

}  // namespace glint
