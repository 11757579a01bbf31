#include "formats/models/gltf/value.hpp"

#include "formats/json/value.hpp"

namespace glint {
namespace {

bool has_kind(const Json* json, Json::Kind kind) { return json != nullptr && json->is(kind); }

}  // namespace

bool GltfValue::is_index() const {
  return has_kind(json_, Json::Kind::number) && json_->number == std::floor(json_->number);
}

bool GltfValue::is_list() const { return has_kind(json_, Json::Kind::array); }

bool GltfValue::is_object() const { return has_kind(json_, Json::Kind::object); }

GltfValue GltfValue::operator[](std::string_view key) const {
  return GltfValue(is_object() ? json_->member(key) : nullptr);
}

std::vector<std::pair<std::string, GltfValue>> GltfValue::members() const {
  std::vector<std::pair<std::string, GltfValue>> members;
  if (!is_object()) return members;
  for (const Json& child : json_->children) members.emplace_back(*child.key, GltfValue(&child));
  return members;
}

std::size_t GltfValue::size() const { return is_list() ? json_->children.size() : 0; }

GltfValue GltfValue::at(std::size_t index) const {
  return GltfValue(index < size() ? &json_->children[index] : nullptr);
}

std::vector<GltfValue> GltfValue::items() const {
  std::vector<GltfValue> items(size());
  for (std::size_t i = 0; i < items.size(); ++i) items[i] = at(i);
  return items;
}

double GltfValue::number(double fallback) const {
  return has_kind(json_, Json::Kind::number) ? json_->number : fallback;
}

int GltfValue::index(int fallback) const {
  return is_index() ? static_cast<int>(std::clamp(json_->number, -1e9, 1e9)) : fallback;
}

std::size_t GltfValue::amount(std::size_t fallback) const {
  return is_index() && json_->number >= 0 ? static_cast<std::size_t>(std::min(json_->number, 0x1p62))
                                          : fallback;
}

bool GltfValue::flag(bool fallback) const {
  return has_kind(json_, Json::Kind::boolean) ? json_->number != 0 : fallback;
}

std::string_view GltfValue::text(std::string_view fallback) const {
  return has_kind(json_, Json::Kind::string) ? *json_->string : fallback;
}

std::vector<double> GltfValue::numbers() const {
  std::vector<double> numbers;
  for (std::size_t i = 0; has_kind(at(i).json_, Json::Kind::number); ++i) numbers.push_back(at(i).number(0));
  return numbers;
}

std::vector<int> GltfValue::indices() const {
  std::vector<int> indices;
  for (std::size_t i = 0; at(i).is_index(); ++i) indices.push_back(at(i).index());
  return indices;
}

Vec3 GltfValue::vector(Vec3 fallback) const {
  for (int axis = 0; axis < 3 && has_kind(at(axis).json_, Json::Kind::number); ++axis)
    fallback[axis] = at(axis).number(0);
  return fallback;
}

}  // namespace glint
