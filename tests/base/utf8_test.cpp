#include "base/utf8.hpp"

#include "support/catch.hpp"

namespace glint {

TEST_CASE("control characters become escapes, and other text stays") {
  CHECK(printable("a\x1b[2J\r\n\x7f") == R"(a\u001b[2J\u000d\u000a\u007f)");
  CHECK(printable("\xC2\x9B \x9B") == R"(\u009b \u009b)");
  CHECK(printable("\u00db\u20ac\u00a0 caf\xE9") == "\u00db\u20ac\u00a0 caf\xE9");
}

TEST_CASE("any bytes become valid UTF-8") {
  CHECK(valid_utf8("\u00e9\u20ac\U0010ffff") == "\u00e9\u20ac\U0010ffff");
  CHECK(valid_utf8("caf\xE9.png") == "caf\uFFFD.png");
  CHECK(valid_utf8("\xE2\x82") == "\uFFFD\uFFFD");                      // Cut short.
  CHECK(valid_utf8("\xE0\x80\x80") == "\uFFFD\uFFFD\uFFFD");            // Overlong.
  CHECK(valid_utf8("\xED\xA0\x80") == "\uFFFD\uFFFD\uFFFD");            // A surrogate.
  CHECK(valid_utf8("\xF4\x90\x80\x80") == "\uFFFD\uFFFD\uFFFD\uFFFD");  // Above U+10FFFF.
}

}  // namespace glint
