#include <bit>
#include <nlohmann/json.hpp>
#include <random>

#include "formats/json/parse.hpp"
#include "loading/scenes.hpp"

namespace glint::testing {
namespace {

/// Numbers go by their bits, so that -0 differs from 0.
nlohmann::json comparable(nlohmann::json value) {
  if (value.is_number()) return std::bit_cast<std::uint64_t>(value.get<double>());
  if (value.is_structured()) {
    for (nlohmann::json& child : value) child = comparable(child);
  }
  return value;
}

nlohmann::json comparable(const Json& value) {
  nlohmann::json result;
  switch (value.kind) {
    case Json::Kind::null: break;
    case Json::Kind::boolean: return value.number != 0;
    case Json::Kind::number: return std::bit_cast<std::uint64_t>(value.number);
    case Json::Kind::string: return *value.string;
    case Json::Kind::array:
      result = nlohmann::json::array();
      for_each_item(value, [&](const Json& item) { result.push_back(comparable(item)); });
      CHECK(result.size() == item_count(value));
      break;
    case Json::Kind::object:
      result = nlohmann::json::object();
      for (const Json& member : value.children) result[*member.key] = comparable(member);
  }
  return result;
}

/// Returns whether the text is JSON.
bool parses_as_nlohmann_does(const std::string& text) {
  CAPTURE(text);
  JsonSource source{.name = "a", .text = text, .bulk_keys = {"b"}};
  std::optional<Json> ours;
  try {
    ours = parse_json(source);
  } catch (const Error& error) {
    CHECK_THAT(error.what(), !contains("this is not JSON"));
  }
  const auto theirs = nlohmann::json::parse(source.text, nullptr, false, /*ignore_comments=*/true);
  REQUIRE(ours.has_value() == !theirs.is_discarded());
  if (ours) CHECK(comparable(*ours).dump() == comparable(theirs).dump());
  return ours.has_value();
}

std::string ball(const std::string& more = "") {
  return R"({"type": "sphere", "center": [0, 0, 0], "radius": 1)" + more + "}";
}

}  // namespace

TEST_CASE("JSON is read as nlohmann reads it, whether a list is deferred or not") {
  const std::string values = R"([0, -0, -0.0, 1.5e+3, 2E-999, 5e-324, 18446744073709551617, 0.1, 1e308, // é
      true, false, null, "", "é\n\u00e9\ud83d\ude00\"", /* ] */ {"b": [[], {}], "c": 1}, {"c": [2]}, [3], 4])";
  const std::string pieces[] = {"\"", "\\", ",",  ":", "[",  "]",  "{",  "}",    "/",    "*", "-", "+",   ".",
                                "e",  "0",  "99", " ", "\t", "\r", "\n", "\xC3", "\x7F", "x", "",  {'\0'}};
  std::mt19937 dice(1);
  for (const std::string key : {"a", "b"}) {
    const std::string whole = std::string("{\"").append(key).append("\": ").append(values).append("} // end");
    REQUIRE(parses_as_nlohmann_does(whole));
    int accepted = 0;
    for (int i = 0; i < 4000; ++i) {
      std::string text = whole;
      const std::size_t at = dice() % text.size(), size = dice() % 3;
      text.replace(at, size, pieces[dice() % std::size(pieces)]);
      accepted += parses_as_nlohmann_does(text) ? 1 : 0;
    }
    CHECK((accepted > 400 && accepted < 3600));
  }
  CHECK_FALSE(parses_as_nlohmann_does(R"({"b": [)" + std::string(309, '9') + "]}"));
}

TEST_CASE("a list under the bulk key takes no room in the tree") {
  JsonSource source{.text = R"({"a": [1, 2], "b": [1, 2, 3]})", .bulk_keys = {"b"}};
  const Json root = parse_json(source);
  CHECK(root.member("a")->children.size() == 2);
  CHECK(root.member("b")->children.empty());
  CHECK(item_count(*root.member("b")) == 3);
}

TEST_CASE("errors among objects come in the order of syntax, reading and expansion") {
  const std::string huge = "\n" + ball(R"(, "transform": {"scale": 1e20})");
  const std::string too_far = R"({"name": "é", "type": "group", "transform": {"scale": 1e20}, "objects": [)" +
                              ball() + "," + huge + "]}";
  CHECK_THROWS_WITH(
      scene_of_objects(too_far),
      "room.json:2:1: /objects/0/objects/1: together, the transforms of this object flatten it or "
      "scale it out of range");
  CHECK_THROWS_WITH(scene_of_objects(too_far + ",\r\n/* é */ 7"),
                    "room.json:3:9: /objects/1: expected an object, but found the number 7");
  CHECK_THROWS_WITH(scene_of_objects(too_far + ", 7,\n{\"a\": [1,]}"),
                    "room.json:3:9: /objects/2/a: trailing comma before ]; remove it");
}

TEST_CASE("what is read after the objects still knows its place") {
  CHECK_THROWS_WITH(
      scene_with("\"objects\": [\n" + ball() + ",\n" + ball(R"(, "name": "é")") + R"(], "ambient": [])"),
      contains("room.json:3:80: /ambient: expected a colour"));
}

TEST_CASE("overrides reach into lists of objects at any depth") {
  const std::string members = R"("objects": [)" + ball() + R"(, {"type": "group", "objects": [)" + ball() +
                              ",\n" + ball(R"(, "name": "last")") + "]}]";
  const auto scene = scene_with(members, {"/objects/1/objects/1/center/2=5", "/objects/0=null",
                                          "/objects/-=" + ball(), "/objects/1/radius=3"});
  REQUIRE(scene.objects.size() == 3);
  CHECK(scene.objects[0].name == "/objects/0/objects/0");
  CHECK(scene.objects[1].name == "last");
  CHECK(std::get<Sphere>(scene.objects[1].shape).center == Vec3{0, 0, 5});
  CHECK(std::get<Sphere>(scene.objects[2].shape).radius == 3);
  CHECK_THROWS_WITH(scene_with(members, {"/objects/0=null", "/objects/0/objects/1/radius=null"}),
                    R"(room.json:2:1: /objects/0/objects/1: missing key "radius")");
  CHECK_THROWS_WITH(scene_with(members, {"/objects/3/radius=1"}), contains("not an index into a list of 2"));
}

TEST_CASE("neighbouring objects share a transform only if it is the same") {
  const std::string moved = ball(R"(, "transform": {"translate": [1, 0, 0]})");
  const auto objects = scene_of_objects(moved + "," + moved + "," + ball()).objects;
  CHECK(&*objects[0].transform == &*objects[1].transform);
  CHECK(objects[1].transform->offset == Vec3{1, 0, 0});
  CHECK(*objects[2].transform == Transform{});
  CHECK_FALSE(is_same_bits(Transform::translation({0, 0, -0.0}), Transform{}));
}

}  // namespace glint::testing
