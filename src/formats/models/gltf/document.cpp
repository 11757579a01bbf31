#include "formats/models/gltf/document.hpp"

#include "formats/json/parse.hpp"
#include "formats/models/gltf/buffers.hpp"
#include "formats/models/gltf/extensions.hpp"
#include "formats/models/gltf/textures.hpp"
#include "formats/paths.hpp"
#include "formats/text.hpp"

namespace glint {
namespace {

#ifdef GLINT_HAS_MESHOPT
constexpr bool decodes_meshopt = true;
#else
constexpr bool decodes_meshopt = false;
#endif

GltfAttributes gltf_attributes(GltfValue object) {
  GltfAttributes attributes;
  for (const auto& [name, accessor] : object.members()) {
    if (accessor.is_index()) attributes[name] = accessor.index();
  }
  return attributes;
}

}  // namespace

GltfDocument::GltfDocument(ModelFile& file) : file_(file), source_{.name = file.name()} {
  const bool is_binary = file.bytes.starts_with("glTF");
  const GlbChunks chunks = is_binary ? glb_chunks(file.bytes, file.name()) : GlbChunks{};
  source_.text = is_binary ? std::string(chunks.json) : decode_text(std::move(file.bytes), file.name());
  root_ = parse_json(source_);
  std::string().swap(source_.text);

  // These come first, as they are often why the rest cannot be read.
  for (const GltfValue name : (*this)["extensionsRequired"].items()) {
    if (!is_gltf_image_extension(name.text())) check_required_extension(name.text(), file);
  }
  const std::string_view version = (*this)["asset"]["version"].text();
  if (version.empty()) fail("{}: not a glTF file: it has no /asset/version", file.name());
  if (!version.starts_with('2'))
    fail("{}: this is glTF version {}; only version 2 can be read", file.name(), quoted_word(version));

  // Only the first buffer should be the binary chunk, but where meshopt does not need them others may share
  // it.
  const bool uses_meshopt = std::ranges::any_of(
      (*this)["bufferViews"].items(), [](GltfValue view) { return meshopt_source(view).is_object(); });
  for (std::size_t i = 0; i < (*this)["buffers"].size(); ++i)
    buffers_.push_back(read_buffer(i, i > 0 && uses_meshopt ? "" : chunks.binary));
  const auto variant = Repertoire{.variants = variant_names()}.find_variant(file.options.choice.variant);
  for (const GltfValue mesh : (*this)["meshes"].items()) {
    std::vector<GltfPrimitive>& primitives = meshes_.emplace_back();
    for (const GltfValue primitive : mesh["primitives"].items()) {
      primitives.push_back(read_primitive(
          primitive, fmt::format("/meshes/{}/primitives/{}", meshes_.size() - 1, primitives.size()),
          variant));
    }
  }
  expand_meshopt_views();
  expand_draco_primitives();
}

std::optional<std::string_view> GltfDocument::read_buffer(std::size_t index, std::string_view binary_chunk) {
  const GltfValue buffer = (*this)["buffers"].at(index);
  const std::string place = fmt::format("/buffers/{}", index);
  const std::string_view uri = buffer["uri"].text();
  // A fallback that has a file is read only if glint needs it.
  if (decodes_meshopt && buffer.extension("EXT_meshopt_compression")["fallback"].flag()) return std::nullopt;
  if (uri.empty() && binary_chunk.empty()) return std::nullopt;

  const std::size_t length = required_amount(buffer, "byteLength", place);
  std::string_view bytes = binary_chunk;
  if (is_base64_uri(uri)) {
    bytes = storage_.emplace_back(base64_uri_bytes(uri));
  } else if (uri.starts_with("data:")) {
    refuse(place, "its data URI is not in base 64");
  } else if (!uri.empty()) {
    const std::string name = percent_decoded(uri);
    const auto found = file_.gate.find(name, file_.path.parent_path(), FileGate::Kind::data);
    if (!found) refuse(place, FileGate::not_found("the buffer", name));
    bytes = storage_.emplace_back(file_.gate.read(*found, length));
  }
  if (bytes.size() < length)
    refuse(place,
           fmt::format("the buffer is cut short: it claims {} bytes, but has {}", length, bytes.size()));
  return bytes.substr(0, length);
}

GltfPrimitive GltfDocument::read_primitive(GltfValue source, std::string place,
                                           std::optional<std::size_t> variant) const {
  GltfPrimitive primitive{source,
                          std::move(place),
                          source["mode"].index(GltfPrimitive::triangles),
                          std::max(source["indices"].index(), -1),
                          source["material"].index(),
                          gltf_attributes(source["attributes"])};
  const GltfValue given = source["attributes"];
  const auto is_read = [&](const auto& member) { return primitive.attributes.contains(member.first); };
  if (!given.is_object() || !std::ranges::all_of(given.members(), is_read)) {
    file_.warn(fmt::format("{}: {}: its attributes are missing or damaged; leaving it out", file_.name(),
                           primitive.place));
    primitive.attributes.clear();
  }
  for (const GltfValue target : source["targets"].items())
    primitive.targets.push_back(gltf_attributes(target));
  for (const GltfValue mapping : source.extension("KHR_materials_variants")["mappings"].items()) {
    if (variant && std::ranges::count(mapping["variants"].indices(), static_cast<int>(*variant)) > 0)
      primitive.material = mapping["material"].index(primitive.material);
  }
  return primitive;
}

bool GltfDocument::requires_extension(std::string_view name) const {
  return std::ranges::any_of((*this)["extensionsRequired"].items(),
                             [&](GltfValue item) { return item.text() == name; });
}

std::vector<std::string> GltfDocument::variant_names() const {
  std::vector<std::string> names;
  for (const GltfValue variant : (*this)["extensions"]["KHR_materials_variants"]["variants"].items())
    names.emplace_back(variant["name"].text());
  return names;
}

std::size_t GltfDocument::required_amount(GltfValue object, std::string_view key,
                                          std::string_view place) const {
  const std::size_t amount = object[key].amount(SIZE_MAX);
  if (amount == SIZE_MAX) refuse(place, fmt::format("it needs a whole number, 0 or more, as \"{}\"", key));
  return amount;
}

std::string_view GltfDocument::view_bytes(int index, std::string_view place) const {
  const GltfValue view = item((*this)["bufferViews"], index, "buffer view", place);
  const auto expanded = expanded_views_.find(index);
  if (expanded != expanded_views_.end()) return expanded->second;
  return buffer_bytes(view, fmt::format("/bufferViews/{}", index));
}

std::string_view GltfDocument::buffer_bytes(GltfValue view, std::string_view place) const {
  const std::optional<std::string_view> buffer = item(buffers_, view["buffer"].index(), "buffer", place);
  if (!buffer) refuse(place, fmt::format("buffer {} has no data", view["buffer"].index()));
  const std::size_t offset = view["byteOffset"].amount(), length = required_amount(view, "byteLength", place);
  if (offset > buffer->size() || length > buffer->size() - offset) {
    refuse(place, fmt::format("it reaches beyond the {} bytes of its buffer", buffer->size()));
  }
  return buffer->substr(offset, length);
}

std::size_t GltfDocument::stored_bytes() const {
  std::size_t bytes = 0;
  for (const auto& buffer : buffers_) bytes += buffer.value_or("").size();
  for (const auto& [index, view] : expanded_views_) bytes += view.size();
  for (const GltfList& list : decoded_accessors_) bytes += list.bytes.size();
  return bytes;
}

const GltfList* GltfDocument::decoded_accessor(int index) const {
  const std::size_t own = (*this)["accessors"].size(), number = index;
  return number >= own && number - own < decoded_accessors_.size() ? &decoded_accessors_[number - own]
                                                                   : nullptr;
}

}  // namespace glint
