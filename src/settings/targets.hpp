#pragma once

#include "scene/keyframes.hpp"
#include "scene/named_views.hpp"
#include "settings/table.hpp"

// How the table ties a setting to a member of the scene.
namespace glint {

/// The scene's one part of this type. An optional part is made if it is absent.
template <typename Part>
Part& part_of(SceneDescription& scene) {
  const auto made = [](std::optional<Part>& part) -> Part& { return part ? *part : part.emplace(); };
  if constexpr (std::is_same_v<Part, Camera>) {
    return scene.camera;
  } else if constexpr (std::is_same_v<Part, RenderSettings>) {
    return scene.settings;
  } else if constexpr (std::is_same_v<Part, Display>) {
    return scene.settings.display;
  } else if constexpr (std::is_same_v<Part, FilterShape>) {
    return scene.settings.filter_shape;
  } else if constexpr (std::is_same_v<Part, EdgeStyle>) {
    return made(scene.settings.edges);
  } else if constexpr (std::is_same_v<Part, AmbientOcclusion>) {
    return made(scene.ambient_occlusion);
  } else if constexpr (std::is_same_v<Part, DepthCue>) {
    return made(scene.depth_cue);
  } else {
    return scene;
  }
}

/// A choice is stored as its position, and an optional part is turned on or off.
template <typename T>
void store_setting(T& member, const SettingValue& value, const ValueType& type) {
  const auto* name = std::get_if<std::string>(&value);
  if constexpr (std::is_same_v<T, Color>) {
    member = color_of(value);
  } else if constexpr (std::is_same_v<T, bool>) {
    member = std::get<bool>(value);
  } else if constexpr (std::is_same_v<T, std::array<double, 2>>) {
    const auto* pair = std::get_if<std::vector<double>>(&value);
    member =
        pair != nullptr ? T{(*pair)[0], (*pair)[1]} : T{std::get<double>(value), std::get<double>(value)};
  } else if constexpr (std::is_scalar_v<T>) {
    member = name != nullptr ? static_cast<T>(type.index_of(*name)) : static_cast<T>(std::get<double>(value));
  } else if constexpr (std::is_scalar_v<typename T::value_type>) {
    store_setting(member.emplace(), value, type);
  } else {
    member = std::get<bool>(value) ? T(std::in_place) : std::nullopt;
  }
}

template <typename Part, typename T>
std::optional<SettingValue> initial_value(T Part::*member) {
  const Part part{};
  if constexpr (std::is_same_v<T, Color>) {
    return SettingValue{(part.*member).x, (part.*member).y, (part.*member).z};
  } else if constexpr (std::is_enum_v<T>) {
    return static_cast<int>(part.*member);
  } else if constexpr (std::is_scalar_v<T>) {
    return part.*member;
  } else {
    return std::nullopt;
  }
}

template <typename Part, typename T>
T& member_of(SceneDescription& scene, T Part::*member) {
  return part_of<Part>(scene).*member;
}

/// The default is the member's initial value, unless another is given.
template <auto member>
SettingRow::Target into(std::optional<SettingValue> fallback = initial_value(member)) {
  return {[](SceneDescription& scene, const SettingValue& value, const ValueType& type) {
            store_setting(member_of(scene, member), value, type);
          },
          std::move(fallback)};
}

}  // namespace glint
