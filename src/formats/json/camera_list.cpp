#include "formats/json/camera_list.hpp"

#include "formats/json/convert.hpp"
#include "formats/json/parse.hpp"
#include "formats/text.hpp"

namespace glint {
namespace {

/// `fault` gets the first thing that glint's lens cannot do.
ListedCamera to_listed_camera(const Json& frame, const Json& root, const Json*& fault) {
  if (!frame.is(Json::Kind::object)) frame.fail_expecting("an object");
  const auto find = [&](std::string_view key) {
    const Json* value = frame.member(key) != nullptr ? frame.member(key) : root.member(key);
    return value != nullptr && !value->is(Json::Kind::null) ? value : nullptr;
  };
  const auto number = [&](std::string_view key, Range range) {
    return find(key) != nullptr ? std::optional(to_number(*find(key), range)) : std::nullopt;
  };
  const Json* matrix = frame.member("transform_matrix");
  if (matrix == nullptr) frame.fail(R"(missing key "transform_matrix")");
  constexpr Range angles{0, pi, true, true}, sides{1, limits::image_side};
  ListedCamera camera{.matrix = std::get<std::vector<double>>(to_value(*matrix, types::of(Form::matrix))),
                      .fx = number("fl_x", ranges::positive).value_or(0),
                      .fy = number("fl_y", ranges::positive).value_or(0),
                      .cx = number("cx", {}),
                      .cy = number("cy", {}),
                      .width = static_cast<int>(number("w", sides).value_or(0)),
                      .height = static_cast<int>(number("h", sides).value_or(0)),
                      .oblique = {number("oblique_x", {}).value_or(0), number("oblique_y", {}).value_or(0)}};
  if (camera.fx == 0 && camera.fy == 0) {
    camera.angle_x = number("camera_angle_x", angles).value_or(0);
    camera.angle_y = number("camera_angle_y", angles).value_or(0);
  }
  if (const Json* model = find("camera_model")) {
    const std::string& name = to_text(*model);
    const auto* known = std::ranges::find(camera_model_names, name == "ORTHOPHOTO" ? "ORTHOGRAPHIC" : name);
    if (known != camera_model_names.end()) camera.type = Camera::Type(known - camera_model_names.begin());
    if (name.find("FISHEYE") != std::string::npos) model->fail("glint has no fisheye lens");
  }
  for (const std::string_view key : {"k1", "k2", "k3", "k4", "p1", "p2"}) {
    if (fault == nullptr && number(key, {}).value_or(0) != 0) fault = find(key);
  }
  return camera;
}

}  // namespace

std::vector<ListedCamera> read_camera_list(const std::filesystem::path& file, const Warn& warn) {
  JsonSource source{.name = file.string(), .text = read_text(file)};
  Json root = parse_json(source);
  root.link();
  const Json* frames = root.is(Json::Kind::object) ? root.member("frames") : nullptr;
  if (frames == nullptr) root.fail(R"(expected an object with a list of "frames")");
  if (to_list(*frames).empty()) frames->fail("there are no frames");
  std::vector<ListedCamera> cameras;
  const Json* distortion = nullptr;
  for (const Json& frame : frames->children) cameras.push_back(to_listed_camera(frame, root, distortion));
  if (distortion != nullptr) warn(distortion->about_key("the lens's distortion is left out"));
  return cameras;
}

}  // namespace glint
