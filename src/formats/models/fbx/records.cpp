#include "formats/models/fbx/records.hpp"

#include <zlib.h>

#include "base/fail.hpp"
#include "formats/models/bytes.hpp"
#include "formats/models/gltf/buffers.hpp"
#include "formats/scanner.hpp"
#include "formats/text.hpp"

// The binary layout is that of Blender's "FBX binary file format specification" (2013).
namespace glint::fbx {
namespace {

template <typename T>
void add_number(Record& record, T value) {
  if constexpr (std::is_integral_v<T>) {
    if (record.numbers.size() < record.ids.size()) record.ids[record.numbers.size()] = value;
  }
  record.numbers.push_back(static_cast<double>(value));
}

void add_text(Record& record, std::string_view text) {
  record.texts.push_back({text, record.numbers.size()});
}

void add_word(Record& record, std::string_view word) {
  std::int64_t whole = 0;
  if (const auto [stop, error] = std::from_chars(word.data(), word.data() + word.size(), whole);
      error == std::errc() && stop == word.data() + word.size()) {
    add_number(record, whole);
  } else if (const std::optional<double> value = Scanner(word, "").try_number()) {
    add_number(record, *value);
  } else {
    add_text(record, word);
  }
}

bool parts_words(char c) { return static_cast<unsigned char>(c) <= ' ' || c == ','; }
bool ends_word(char c) { return parts_words(c) || c == ':' || c == '{' || c == '}' || c == '"' || c == ';'; }

}  // namespace

const Record& Record::operator[](std::string_view child) const {
  static const Record none;
  const auto found = std::ranges::find(children, child, &Record::name);
  return found != children.end() ? *found : none;
}

RecordFile::RecordFile(std::string bytes, std::string name) : name_(std::move(name)) {
  is_binary = bytes.starts_with("Kaydara FBX Binary");
  bytes_ = is_binary ? std::move(bytes) : decode_text(std::move(bytes), name_);
  std::size_t at = 0;
  if (is_binary) {
    if (take(at, 23).back() == 1) order_ = std::endian::big;
    version = take<std::int32_t>(at);
  } else {
    read_text(at, root, 0);
    const double stated =
        root["FBXHeaderExtension"]["FBXVersion"].number(root["Objects"].exists() ? 7400 : 0);
    version = stated > 0 && stated < 1e6 ? static_cast<int>(stated) : 0;
  }
  if (version < 6000) glint::fail("{}: not a file of FBX 6 or later", name_);
  if (is_binary) read_binary(at, bytes_.size(), root, 0);
}

std::string RecordFile::place(std::size_t offset) const {
  return is_binary ? fmt::format("{}: byte {}", name_, offset)
                   : Scanner(bytes_, name_).part(offset, offset).place();
}

void RecordFile::fail(std::size_t offset, std::string_view cause) const {
  glint::fail("{}: {}", place(offset), cause);
}

std::string_view RecordFile::take(std::size_t& at, std::uint64_t size) const {
  if (size > bytes_.size() - at) fail(at, "the file is cut short");
  at += size;
  return std::string_view(bytes_).substr(at - size, size);
}

template <typename T>
T RecordFile::take(std::size_t& at) const {
  return load<T>(take(at, sizeof(T)).data(), order_);
}

void RecordFile::read_binary_value(std::size_t& at, Record& record) const {
  const char type = take<char>(at);
  switch (type) {
    case 'B':
    case 'Z':
    case 'C': {
      // A truth value, or in FBX 6 one of the letters in a list of keys.
      const std::string_view byte = take(at, 1);
      return byte[0] >= 'A' ? add_text(record, byte) : add_number(record, static_cast<std::uint8_t>(byte[0]));
    }
    case 'Y': return add_number(record, take<std::int16_t>(at));
    case 'I': return add_number(record, take<std::int32_t>(at));
    case 'L': return add_number(record, take<std::int64_t>(at));
    case 'F': return add_number(record, take<float>(at));
    case 'D': return add_number(record, take<double>(at));
    case 'S':
    case 'R': {
      const auto size = take<std::uint32_t>(at);
      return add_text(record, take(at, size));
    }
    default:
      if (std::string_view("bcilfd").find(type) == std::string_view::npos)
        fail(at - 1, "a value is of an unknown type");
      record.packed = {.type = type, .count = take<std::uint32_t>(at)};
      record.packed.deflated = take<std::uint32_t>(at) != 0;
      const auto size = take<std::uint32_t>(at);
      record.packed.bytes = take(at, size);
  }
}

void RecordFile::read_binary(std::size_t& at, std::size_t end, Record& parent, int depth) const {
  if (depth > most_depth) fail(at, "its records are nested too deeply");
  const auto take_size = [&] { return version >= 7500 ? take<std::uint64_t>(at) : take<std::uint32_t>(at); };
  while (at < end) {
    const std::size_t start = at;
    const std::uint64_t stop = take_size(), values = take_size();
    take_size();
    const auto letters = take<std::uint8_t>(at);
    if (stop == 0) return;
    if (stop > end)
      fail(start, stop > bytes_.size() ? "the file is cut short" : "a record outlasts its parent");
    Record& record = parent.children.emplace_back(Record{take(at, letters), start});
    for (std::uint64_t i = 0; i < values && at <= stop; ++i) read_binary_value(at, record);
    if (at > stop) fail(start, "a record is longer than it says");
    read_binary(at, stop, record, depth + 1);
    at = stop;
  }
}

void RecordFile::read_text(std::size_t& at, Record& parent, int depth) const {
  if (depth > most_depth) fail(at, "its records are nested too deeply");
  const std::string_view text = bytes_;
  const auto last = [&](std::size_t place) -> Record& {
    if (parent.children.empty()) fail(place, "expected the name of an FBX record, and a colon");
    return parent.children.back();
  };
  while (at < text.size()) {
    const std::size_t start = at++;
    if (parts_words(text[start])) continue;
    if (text[start] == ';') {
      at = std::min(text.find_first_of("\r\n", at), text.size());
    } else if (text[start] == '}') {
      if (depth > 0) return;
    } else if (text[start] == '{') {
      read_text(at, last(start), depth + 1);
    } else if (text[start] == '"') {
      at = text.find('"', at) + 1;
      if (at == 0) fail(start, "the file is cut short: this text does not end");
      add_text(last(start), text.substr(start + 1, at - start - 2));
    } else {
      while (at < text.size() && !ends_word(text[at])) ++at;
      const std::string_view word = text.substr(start, at - start);
      if (at < text.size() && text[at] == ':') {
        parent.children.push_back({word, start});
        ++at;
      } else {
        add_word(last(start), word);
      }
    }
  }
  if (depth > 0) fail(parent.offset, "the file is cut short: this record does not end");
}

std::vector<double> RecordFile::array(const Record& record) const {
  const auto [type, deflated, count, stored] = record.packed;
  if (type == 0) {
    const Record& list = record["a"].exists() ? record["a"] : record;
    if (!list.texts.empty() && !list.text().starts_with('*'))
      fail(record.offset, "expected numbers, found " + quoted_word(list.text()));
    return list.numbers;
  }
  constexpr std::size_t best_deflate_ratio = 1032;
  const std::size_t width = type == 'd' || type == 'l' ? 8 : type == 'f' || type == 'i' ? 4 : 1;
  uLongf size = count * width;
  if (size > stored.size() * (deflated ? best_deflate_ratio : 1))
    fail(record.offset, fmt::format("the array cannot hold {} numbers", count));
  std::string inflated(deflated ? size : 0, '\0');
  if (!inflated.empty() &&
      (uncompress(reinterpret_cast<Bytef*>(inflated.data()), &size,
                  reinterpret_cast<const Bytef*>(stored.data()), stored.size()) != Z_OK ||
       size != inflated.size())) {
    fail(record.offset, "the array's zlib data is damaged");
  }
  const char* at = deflated ? inflated.data() : stored.data();
  std::vector<double> values(count);
  for (double& value : values) {
    switch (type) {
      case 'd': value = load<double>(at, order_); break;
      case 'f': value = load<float>(at, order_); break;
      case 'l': value = static_cast<double>(load<std::int64_t>(at, order_)); break;
      case 'i': value = load<std::int32_t>(at, order_); break;
      default: value = load<std::uint8_t>(at);
    }
    at += width;
  }
  return values;
}

std::string RecordFile::content(const Record& record) const {
  std::string whole;
  for (const Record::Text& piece : record.texts)
    whole += is_binary ? std::string(piece.text) : base64_bytes(piece.text);
  return whole;
}

}  // namespace glint::fbx
