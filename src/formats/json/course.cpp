#include "formats/json/course.hpp"

#include <algorithm>

#include "base/files.hpp"
#include "formats/json/parse.hpp"

namespace glint {
namespace {

using CourseWords = std::initializer_list<std::string_view>;

bool is_plain_item(const Json& item, CourseWords keys, CourseWords types = {}) {
  return item.is(Json::Kind::object) && std::ranges::all_of(item.children, [&](const Json& member) {
           if (*member.key == "name" || *member.key == "comment") return true;
           if (*member.key == "type" && member.is(Json::Kind::string))
             return std::ranges::count(types, lowercase(*member.string)) > 0;
           return std::ranges::count(keys, *member.key) > 0 && !member.is(Json::Kind::object);
         });
}

bool is_plain_list(const Json& list, CourseWords keys, CourseWords types = {}) {
  bool plain = list.is(Json::Kind::array);
  if (plain)
    for_each_item(list, [&](const Json& item) { plain = plain && is_plain_item(item, keys, types); });
  return plain;
}

}  // namespace

bool has_only_course_keys(const Json& scene) {
  const bool is_plain_so_far = std::ranges::all_of(scene.children, [](const Json& member) {
    const std::string& key = *member.key;
    if (key == "camera")
      return is_plain_item(member, {"eye", "look", "up", "focal_length", "width", "height"}, {"perspective"});
    if (key == "materials") return is_plain_list(member, {"ka", "kd", "ks", "km", "phong_exponent"});
    if (key == "lights")
      return is_plain_list(member, {"position", "direction", "color"}, {"point", "directional"});
    if (key == "render") return is_plain_item(member, {"width", "height"});
    return key == "objects" || key == "name" || key == "comment" || key == "test";
  });
  // Last, as there may be millions.
  const Json* objects = scene.member("objects");
  return is_plain_so_far &&
         (objects == nullptr ||
          is_plain_list(*objects, {"material", "center", "radius", "point", "normal", "corners", "stl"},
                        {"sphere", "plane", "triangle", "soup"}));
}

}  // namespace glint
