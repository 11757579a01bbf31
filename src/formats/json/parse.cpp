#include "formats/json/parse.hpp"

#include <algorithm>

#include "base/fail.hpp"
#include "base/limits.hpp"
#include "formats/json/lexer.hpp"
#include "formats/json/syntax_check.hpp"
#include "formats/json/tokens.hpp"

namespace glint {
namespace {

/// Throws MalformedJson.
class JsonParser {
 public:
  JsonParser(const JsonSource& source, JsonStrings& strings)
      : source_(source), strings_(strings), lexer_(source.text) {}
  /// Starts at a value that is unread.
  JsonParser(const Json& start, JsonStrings& strings)
      : source_(*start.source), strings_(strings), lexer_(source_.text, start.unread.offset, start.place) {}

  bool is_finished() const { return lexer_.peek() == '\0'; }

  /// Overwrites all but its key and its links. Reading like values into the same one allocates little.
  void read(Json& value) {
    start(value);
    if (value.is(Json::Kind::array) || value.is(Json::Kind::object)) return read_children(value);
    value.children.clear();
    if (value.is(Json::Kind::string)) {
      value.string = &strings_.emplace_back(lexer_.string());
    } else if (value.is(Json::Kind::number)) {
      value.number = lexer_.number();
    } else if (read_word()) {
      value.number = 1;
    }
  }

  /// Like read, but leaves a list or an object unread.
  void defer(Json& value) {
    if (lexer_.peek() != '[' && lexer_.peek() != '{') return read(value);
    start(value);
    value.children.clear();
    value.is_unread = true;
    const auto offset = static_cast<std::uint32_t>(lexer_.offset());
    value.unread = {offset, skip_children()};
  }

  /// Goes through the list or object that comes next, and returns its size. take(index) must take one child.
  template <typename Take>
  std::uint32_t for_each_child(const Take& take) {
    const char closer = lexer_.peek() == '[' ? ']' : '}';
    lexer_.expect(closer == ']' ? '[' : '{');
    if (depth_ == limits::json_nesting) throw MalformedJson();
    if (lexer_.accept(closer)) return 0;
    ++depth_;
    std::uint32_t count = 0;
    do {
      take(count++);
    } while (lexer_.accept(','));
    lexer_.expect(closer);
    --depth_;
    return count;
  }

 private:
  void start(Json& value) const {
    value.kind = next_kind();
    value.is_unread = false;
    value.place = lexer_.place();
    value.number = 0;
    value.string = nullptr;
    value.source = &source_;
  }

  Json::Kind next_kind() const {
    switch (lexer_.peek()) {
      case '[': return Json::Kind::array;
      case '{': return Json::Kind::object;
      case '"': return Json::Kind::string;
      case 't':
      case 'f': return Json::Kind::boolean;
      case 'n': return Json::Kind::null;
      default: return Json::Kind::number;
    }
  }

  /// Whether it is `true`.
  bool read_word() {
    const char first = lexer_.peek();
    lexer_.expect_word(first == 't' ? "true" : first == 'f' ? "false" : "null");
    return first == 't';
  }

  void read_children(Json& value) {
    std::vector<Json>& children = value.children;
    children.reserve(3);  // Most lists are points or triangles.
    children.resize(for_each_child([&](std::uint32_t index) {
      Json& child = index < children.size() ? children[index] : children.emplace_back();
      child.key = nullptr;
      value.is(Json::Kind::object) ? read_member(child) : read(child);
    }));
  }

  void read_member(Json& member) {
    member.key_place = lexer_.place();
    member.key = &strings_.emplace_back(lexer_.string());
    lexer_.expect(':');
    lexer_.peek() == '[' && std::ranges::count(source_.bulk_keys, *member.key) > 0 ? defer(member)
                                                                                   : read(member);
  }

  std::uint32_t skip_children() {
    const bool has_keys = lexer_.peek() == '{';
    return for_each_child([&](std::uint32_t /*index*/) {
      if (has_keys) {
        lexer_.string();
        lexer_.expect(':');
      }
      switch (next_kind()) {
        case Json::Kind::array:
        case Json::Kind::object: skip_children(); break;
        case Json::Kind::string: lexer_.string(); break;
        case Json::Kind::number: lexer_.skip_number(); break;
        default: read_word();
      }
    });
  }

  const JsonSource& source_;
  JsonStrings& strings_;
  JsonLexer lexer_;
  int depth_ = 0;
};

}  // namespace

Json parse_json(JsonSource& source) {
  if (source.text.size() > std::numeric_limits<std::uint32_t>::max()) {
    fail("{}: a JSON file may hold at most 4 GiB; keep large meshes in model files", source.name);
  }
  tidy_json_text(source.text);
  try {
    JsonParser parser(source, source.strings);
    Json root;
    parser.read(root);
    if (!parser.is_finished()) throw MalformedJson();
    return root;
  } catch (const MalformedJson&) {
    check_json_syntax(source);
    fail("{}: this is not JSON", source.name);
  }
}

void open_json(Json& value, JsonStrings& strings) {
  if (!value.is_unread) return;
  JsonParser parser(value, strings);
  if (value.is(Json::Kind::object)) return parser.read(value);
  // Overrides often append, which would otherwise double the list.
  value.children.reserve(value.unread.size + value.unread.size / 8);
  parser.for_each_child([&](std::uint32_t /*index*/) { parser.defer(value.children.emplace_back()); });
  value.is_unread = false;
}

std::size_t item_count(const Json& list) { return list.is_unread ? list.unread.size : list.children.size(); }

void for_each_item(const Json& list, const std::function<void(const Json&)>& visit) {
  JsonStrings strings;
  Json item{.parent = &list};
  const auto read_and_visit = [&](JsonParser& parser, std::uint32_t index) {
    strings.clear();
    parser.read(item);
    item.index = index;
    item.link();
    visit(item);
  };
  if (list.is_unread) {
    JsonParser parser(list, strings);
    parser.for_each_child([&](std::uint32_t index) { read_and_visit(parser, index); });
    return;
  }
  for (const Json& child : list.children) {
    if (child.is_unread) {
      JsonParser parser(child, strings);
      read_and_visit(parser, child.index);
    } else {
      visit(child);
    }
  }
}

}  // namespace glint
