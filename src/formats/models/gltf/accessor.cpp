#include "formats/models/gltf/accessor.hpp"

#include "formats/models/bytes.hpp"
#include "formats/models/gltf/document.hpp"

namespace glint {
namespace {

template <typename T>
double gltf_integer(const char* at, bool normalized) {
  const double value = load<T>(at);
  return normalized ? std::max(value / std::numeric_limits<T>::max(), -1.0) : value;
}

double gltf_component(const char* at, GltfComponent type, bool normalized) {
  switch (type) {
    case GltfComponent::int8: return gltf_integer<std::int8_t>(at, normalized);
    case GltfComponent::uint8: return gltf_integer<std::uint8_t>(at, normalized);
    case GltfComponent::int16: return gltf_integer<std::int16_t>(at, normalized);
    case GltfComponent::uint16: return gltf_integer<std::uint16_t>(at, normalized);
    case GltfComponent::int32: return gltf_integer<std::int32_t>(at, normalized);
    case GltfComponent::uint32: return gltf_integer<std::uint32_t>(at, normalized);
    case GltfComponent::float32: return load<float>(at);
    default: return load<double>(at);
  }
}

/// 0 for an unknown type.
std::size_t component_bytes(GltfComponent type) {
  using enum GltfComponent;
  if (type < int8 || type > float32) return type == float64 ? 8 : 0;
  return type <= uint8 ? 1 : type <= uint16 ? 2 : 4;
}

}  // namespace

int gltf_components(const GltfDocument& document, int accessor) {
  if (const GltfList* list = document.decoded_accessor(accessor)) return list->components;
  constexpr std::pair<std::string_view, int> types[] = {{"SCALAR", 1}, {"VEC2", 2}, {"VEC3", 3}, {"VEC4", 4},
                                                        {"MAT2", 4},   {"MAT3", 9}, {"MAT4", 16}};
  for (const auto& [name, components] : types) {
    if (document["accessors"].at(accessor)["type"].text() == name) return components;
  }
  return 0;
}

GltfAccessor::GltfAccessor(const GltfDocument& document, int index, int components, std::string_view place) {
  const GltfList* decoded = document.decoded_accessor(index);
  const GltfValue source =
      decoded != nullptr ? GltfValue() : document.item(document["accessors"], index, "accessor", place);
  const std::string here = fmt::format("/accessors/{}", index);
  const auto type_in = [&](GltfValue object) {
    const int number = object["componentType"].index();
    if (component_bytes(GltfComponent{number}) == 0)
      document.refuse(here, fmt::format("unknown component type {}", number));
    return GltfComponent{number};
  };
  const auto range = [&](GltfValue object, std::size_t count, std::size_t size, std::size_t stride) {
    const int view = object["bufferView"].index();
    const std::string_view bytes = document.view_bytes(view, here);
    const std::size_t offset = object["byteOffset"].amount();
    if (offset > bytes.size() || (count > 0 && (size > bytes.size() - offset ||
                                                count - 1 > (bytes.size() - offset - size) / stride))) {
      document.refuse(here, fmt::format("its {} elements reach beyond buffer view {}", count, view));
    }
    return bytes.data() + offset;
  };

  const int held = gltf_components(document, index);
  if (held < components)
    document.refuse(place, fmt::format("accessor {} needs {} components", index, components));
  component_type_ = decoded != nullptr ? decoded->type : type_in(source);
  component_size_ = component_bytes(component_type_);
  stride_ = element_size_ = component_size_ * held;
  normalized_ = decoded != nullptr ? decoded->normalized : source["normalized"].flag();
  size_ =
      decoded != nullptr ? decoded->bytes.size() / stride_ : document.required_amount(source, "count", here);
  constexpr std::size_t always_allowed = 1 << 16;
  if (decoded != nullptr) {
    dense_ = decoded->bytes.data();
  } else if (const int view = source["bufferView"].index(); view != -1) {
    if (const std::size_t stride = document["bufferViews"].at(view)["byteStride"].amount()) stride_ = stride;
    dense_ = range(source, size_, element_size_, stride_);
  } else if (size_ > always_allowed && size_ > document.stored_bytes()) {
    document.refuse(here, fmt::format("it claims {} elements, but has no data", size_));
  }

  const GltfValue sparse = source["sparse"];
  if (!sparse.is_object()) return;
  const std::size_t count = document.required_amount(sparse, "count", here + "/sparse");
  const GltfComponent index_type = type_in(sparse["indices"]);
  const std::size_t index_size = component_bytes(index_type);
  const char* indices = range(sparse["indices"], count, index_size, index_size);
  sparse_values_ = range(sparse["values"], count, element_size_, element_size_);
  double previous = -1;
  for (std::size_t i = 0; i < count; ++i) {
    const double element = gltf_component(indices + i * index_size, index_type, false);
    if (!(element >= previous + 1 && element < static_cast<double>(size_))) {
      document.refuse(here, fmt::format("the sparse index {} is out of range or out of order", element));
    }
    sparse_elements_.push_back(static_cast<std::size_t>(element));
    previous = element;
  }
}

void GltfAccessor::read(std::size_t element, double* values, std::size_t count) const {
  const char* at = dense_ != nullptr ? dense_ + element * stride_ : nullptr;
  const auto replaced = std::lower_bound(sparse_elements_.begin(), sparse_elements_.end(), element);
  if (replaced != sparse_elements_.end() && *replaced == element) {
    at = sparse_values_ + (replaced - sparse_elements_.begin()) * element_size_;
  }
  for (std::size_t i = 0; at != nullptr && i < count; ++i) {
    values[i] = gltf_component(at + i * component_size_, component_type_, normalized_);
  }
}

}  // namespace glint
