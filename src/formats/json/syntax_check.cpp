#include "formats/json/syntax_check.hpp"

#include <nlohmann/json.hpp>
#include <optional>

#include "base/fail.hpp"
#include "base/limits.hpp"
#include "formats/json/tokens.hpp"

namespace glint {
namespace {

/// Takes nlohmann's events. They carry no positions, so a cursor follows them through the text, one token an
/// event.
class SyntaxFollower {
 public:
  explicit SyntaxFollower(const JsonSource& source) : source_(source) {}

  bool null() { return add(); }
  bool boolean(bool /*value*/) { return add(); }
  bool number_integer(std::int64_t /*value*/) { return add(); }
  bool number_unsigned(std::uint64_t /*value*/) { return add(); }
  bool number_float(double /*value*/, const std::string& /*text*/) { return add(); }
  bool string(const std::string& /*value*/) { return add(); }
  static bool binary(const nlohmann::json::binary_t& /*value*/) { return false; }

  bool key(const std::string& name) {
    key_ = name;
    next_token();
    return true;
  }

  bool start_object(std::size_t /*size*/) { return open('}'); }
  bool start_array(std::size_t /*size*/) { return open(']'); }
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
    const char closer = open_.empty() ? '\0' : open_.back().closer;
    fail_at(explain_syntax_error(source_.text, cursor_, {closer, key_.has_value()}, error.what()));
  }

 private:
  struct OpenValue {
    char closer;
    std::string step;  ///< Its key or index.
    std::size_t children = 0;
  };

  TextPlace place_of(std::size_t offset) const {
    TextCursor cursor(source_.text);
    cursor.walk(std::min(offset, source_.text.size()));
    return cursor.place();
  }

  [[noreturn]] void fail_at(const SyntaxError& error) const {
    std::string pointer;
    for (std::size_t i = 1; i < open_.size(); ++i) pointer += '/' + open_[i].step;
    throw Error(source_.message_at(place_of(error.offset), pointer, error.message));
  }

  void next_token() {
    const std::string& text = source_.text;
    std::size_t start = skip_json_space(text, cursor_);
    if (text[start] == ',' || text[start] == ':') start = skip_json_space(text, start + 1);
    token_start_ = start;
    cursor_ = json_token_end(text, start);
  }

  bool add() {
    next_token();
    key_.reset();
    if (!open_.empty()) ++open_.back().children;
    return true;
  }

  bool open(char closer) {
    std::string step = key_ ? *key_ : open_.empty() ? "" : std::to_string(open_.back().children);
    add();
    if (open_.size() == limits::json_nesting) {
      throw Error(
          source_.message_at(place_of(cursor_ - 1), "",
                             fmt::format("lists and objects nest more than {} deep", limits::json_nesting)));
    }
    open_.push_back({closer, std::move(step)});
    return true;
  }

  const JsonSource& source_;
  std::vector<OpenValue> open_;
  std::optional<std::string> key_;            ///< Until its value comes.
  std::size_t token_start_ = 0, cursor_ = 0;  ///< The ends of the last token.
};

}  // namespace

void check_json_syntax(const JsonSource& source) {
  SyntaxFollower follower(source);
  nlohmann::json::sax_parse(source.text, &follower, nlohmann::json::input_format_t::json, /*strict=*/true,
                            /*ignore_comments=*/true);
}

}  // namespace glint
