#include "formats/json/parse.hpp"

#include <nlohmann/json.hpp>

#include "base/fail.hpp"
#include "base/limits.hpp"
#include "formats/json/tokens.hpp"

namespace glint {
namespace {

/// Builds the tree from nlohmann's events. They carry no positions, so a cursor follows them through the
/// text, one token an event.
class TreeBuilder {
 public:
  explicit TreeBuilder(JsonSource& source) : source_(source) {}

  Json take_root() { return std::move(root_); }

  bool null() { return add({}); }
  bool boolean(bool value) { return add({.kind = Json::Kind::boolean, .number = value ? 1.0 : 0.0}); }
  bool number_integer(std::int64_t value) { return number_float(static_cast<double>(value), {}); }
  bool number_unsigned(std::uint64_t value) { return number_float(static_cast<double>(value), {}); }
  bool number_float(double value, const std::string& /*text*/) {
    return add({.kind = Json::Kind::number, .number = value});
  }
  bool string(const std::string& value) {
    return add({.kind = Json::Kind::string, .string = source_.intern(value)});
  }
  static bool binary(const nlohmann::json::binary_t& /*value*/) { return false; }

  bool key(const std::string& name) {
    key_ = source_.intern(name);
    key_offset_ = next_token();
    return true;
  }

  bool start_object(std::size_t /*size*/) { return open(Json::Kind::object); }
  bool start_array(std::size_t /*size*/) { return open(Json::Kind::array); }
  bool end_object() { return end_array(); }
  bool end_array() {
    next_token();
    open_.pop_back();
    return true;
  }

  bool parse_error(std::size_t /*position*/, const std::string& /*token*/, const std::exception& error) {
    // The parser takes 0.5f for two tokens, and stumbles only on the second.
    const std::string_view word = std::string_view(source_.text).substr(token_start_, cursor_ - token_start_);
    if (!word.empty() && word.find_first_of("[]{}\"") != 0 && !nlohmann::json::accept(word)) {
      fail_at({token_start_, explain_bad_word(word)});
    }
    const char closer = open_.empty() ? '\0' : open_.back()->is(Json::Kind::array) ? ']' : '}';
    fail_at(explain_syntax_error(source_.text, cursor_, {closer, key_ != nullptr}, error.what()));
  }

 private:
  [[noreturn]] void fail_at(const SyntaxError& error) {
    root_.link();
    const std::string pointer = open_.empty() ? "" : open_.back()->pointer();
    fail("{}: {}{}{}", source_.place(error.offset), pointer, pointer.empty() ? "" : ": ", error.message);
  }

  std::uint32_t next_token() {
    const std::string& text = source_.text;
    std::size_t start = skip_json_space(text, cursor_);
    if (text[start] == ',' || text[start] == ':') start = skip_json_space(text, start + 1);
    token_start_ = start;
    cursor_ = json_token_end(text, start);
    return static_cast<std::uint32_t>(start);
  }

  bool add(Json value) {
    value.source = &source_;
    value.offset = next_token();
    value.key = std::exchange(key_, nullptr);
    value.key_offset = key_offset_;
    (open_.empty() ? root_ : open_.back()->children.emplace_back()) = std::move(value);
    return true;
  }

  bool open(Json::Kind kind) {
    add({.kind = kind});
    if (open_.size() == limits::json_nesting) {
      fail("{}: lists and objects nest more than {} deep", source_.place(cursor_ - 1), limits::json_nesting);
    }
    open_.push_back(open_.empty() ? &root_ : &open_.back()->children.back());
    // Most lists are points or triangles.
    open_.back()->children.reserve(3);
    return true;
  }

  JsonSource& source_;
  Json root_;
  std::vector<Json*> open_;
  const std::string* key_ = nullptr;
  std::uint32_t key_offset_ = 0;
  std::size_t token_start_ = 0, cursor_ = 0;  ///< The ends of the last token.
};

}  // namespace

Json parse_json(JsonSource& source) {
  if (source.text.size() > std::numeric_limits<std::uint32_t>::max()) {
    fail("{}: a JSON file may hold at most 4 GiB; keep large meshes in model files", source.name);
  }
  tidy_json_text(source.text);
  TreeBuilder builder(source);
  nlohmann::json::sax_parse(source.text, &builder, nlohmann::json::input_format_t::json, /*strict=*/true,
                            /*ignore_comments=*/true);
  return builder.take_root();
}

}  // namespace glint
