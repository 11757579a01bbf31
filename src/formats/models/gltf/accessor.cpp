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

double gltf_component(const char* at, int type, bool normalized) {
  switch (type) {
    case TINYGLTF_COMPONENT_TYPE_BYTE: return gltf_integer<std::int8_t>(at, normalized);
    case TINYGLTF_COMPONENT_TYPE_UNSIGNED_BYTE: return gltf_integer<std::uint8_t>(at, normalized);
    case TINYGLTF_COMPONENT_TYPE_SHORT: return gltf_integer<std::int16_t>(at, normalized);
    case TINYGLTF_COMPONENT_TYPE_UNSIGNED_SHORT: return gltf_integer<std::uint16_t>(at, normalized);
    case TINYGLTF_COMPONENT_TYPE_INT: return gltf_integer<std::int32_t>(at, normalized);
    case TINYGLTF_COMPONENT_TYPE_UNSIGNED_INT: return gltf_integer<std::uint32_t>(at, normalized);
    case TINYGLTF_COMPONENT_TYPE_FLOAT: return load<float>(at);
    default: return load<double>(at);
  }
}

}  // namespace

GltfAccessor::GltfAccessor(const GltfDocument& document, int index, int components, std::string_view place) {
  const tinygltf::Accessor& source = document.item(document->accessors, index, "accessor", place);
  const std::string here = fmt::format("/accessors/{}", index);
  const auto bytes_of = [&](int type) {
    const int size = tinygltf::GetComponentSizeInBytes(type);
    if (size <= 0) document.refuse(here, fmt::format("unknown component type {}", type));
    return static_cast<std::size_t>(size);
  };
  const auto range = [&](int view, std::size_t offset, std::size_t count, std::size_t size,
                         std::size_t stride) {
    const std::string_view bytes = document.view_bytes(view, here);
    if (offset > bytes.size() || (count > 0 && (size > bytes.size() - offset ||
                                                count - 1 > (bytes.size() - offset - size) / stride))) {
      document.refuse(here, fmt::format("its {} elements reach beyond buffer view {}", count, view));
    }
    return bytes.data() + offset;
  };

  const int held = tinygltf::GetNumComponentsInType(source.type);
  if (held < components)
    document.refuse(place, fmt::format("accessor {} needs {} components", index, components));
  size_ = source.count;
  component_type_ = source.componentType;
  normalized_ = source.normalized;
  component_size_ = bytes_of(component_type_);
  stride_ = element_size_ = component_size_ * held;
  if (source.bufferView != -1) {
    const auto& view = document.item(document->bufferViews, source.bufferView, "buffer view", here);
    if (view.byteStride != 0) stride_ = view.byteStride;
    dense_ = range(source.bufferView, source.byteOffset, size_, element_size_, stride_);
  } else if (constexpr std::size_t always_allowed = 1 << 16; size_ > always_allowed) {
    std::size_t stored = 0;
    for (const tinygltf::Buffer& buffer : document->buffers) stored += buffer.data.size();
    if (size_ > stored) document.refuse(here, fmt::format("it claims {} elements, but has no data", size_));
  }

  if (!source.sparse.isSparse) return;
  const auto& sparse = source.sparse;
  const auto count = static_cast<std::size_t>(sparse.count);
  const std::size_t index_size = bytes_of(sparse.indices.componentType);
  const char* indices =
      range(sparse.indices.bufferView, sparse.indices.byteOffset, count, index_size, index_size);
  sparse_values_ =
      range(sparse.values.bufferView, sparse.values.byteOffset, count, element_size_, element_size_);
  double previous = -1;
  for (std::size_t i = 0; i < count; ++i) {
    const double element = gltf_component(indices + i * index_size, sparse.indices.componentType, false);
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
