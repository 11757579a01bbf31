#include "base/json_writer.hpp"

#include <limits>

#include "support/catch.hpp"

namespace glint {

TEST_CASE("JSON text nests, and holds no NaN") {
  JsonWriter json;
  json.begin_object().member("pass", true).member("name", "a").key("empty").begin_object().end();
  json.key("list").begin_array().value(18446744073709551615ULL).value(0.1);
  json.value(std::numeric_limits<double>::quiet_NaN()).value(std::numeric_limits<double>::infinity());
  CHECK(json.end().end().text() == R"({
  "pass": true,
  "name": "a",
  "empty": {},
  "list": [
    18446744073709551615,
    0.1,
    null,
    null
  ]
}
)");
}

TEST_CASE("JSON strings are valid for any bytes") {
  CHECK(json_string("a\"\\\n") == R"("a\"\\\u000a")");
  CHECK(valid_utf8("\u00e9\u20ac\U0010ffff") == "\u00e9\u20ac\U0010ffff");
  CHECK(valid_utf8("caf\xE9.png") == "caf\uFFFD.png");
  CHECK(valid_utf8("\xE2\x82") == "\uFFFD\uFFFD");                      // Cut short.
  CHECK(valid_utf8("\xE0\x80\x80") == "\uFFFD\uFFFD\uFFFD");            // Overlong.
  CHECK(valid_utf8("\xED\xA0\x80") == "\uFFFD\uFFFD\uFFFD");            // A surrogate.
  CHECK(valid_utf8("\xF4\x90\x80\x80") == "\uFFFD\uFFFD\uFFFD\uFFFD");  // Above U+10FFFF.
}

}  // namespace glint
