#include "formats/models/ply_header.hpp"

#include <utility>

#include "base/fail.hpp"
#include "base/files.hpp"
#include "formats/scanner.hpp"

namespace glint {
namespace {

PlyType scan_ply_type(Scanner& scanner) {
  constexpr std::string_view names[][2] = {{"int8", "char"},     {"uint8", "uchar"},   {"int16", "short"},
                                           {"uint16", "ushort"}, {"int32", "int"},     {"uint32", "uint"},
                                           {"int64", "int64"},   {"uint64", "uint64"}, {"float32", "float"},
                                           {"float64", "double"}};
  const std::string word = lowercase(scanner.word());
  for (std::size_t i = 0; i < std::size(names); ++i) {
    if (word == names[i][0] || word == names[i][1]) return static_cast<PlyType>(i);
  }
  scanner.fail_expected("a type such as float, int or uchar");
}

PlyProperty scan_ply_property(Scanner& scanner) {
  PlyProperty property;
  if (lowercase(scanner.peek_word()) == "list") {
    scanner.word();
    property.length_type = scan_ply_type(scanner);
  }
  property.type = scan_ply_type(scanner);
  property.name = lowercase(scanner.word());
  return property;
}

std::optional<std::endian> scan_ply_format(Scanner& scanner) {
  const std::string word = lowercase(scanner.word());
  if (word == "binary_little_endian") return std::endian::little;
  if (word == "binary_big_endian") return std::endian::big;
  if (word != "ascii") scanner.fail_expected("ascii, binary_little_endian or binary_big_endian");
  return std::nullopt;
}

void require_room_for_elements(const PlyHeader& header, std::size_t room, const std::string& name) {
  if (!header.byte_order) ++room;  // The last line needs no end.
  for (const PlyElement& element : header.elements) {
    std::size_t least = 0;
    for (const PlyProperty& property : element.properties) {
      least += header.byte_order ? size_of(property.length_type.value_or(property.type)) : 2;
    }
    if (element.count > room / least) {
      fail("{}: the file is cut short: it cannot hold the {} {} elements that its header claims", name,
           element.count, quoted_word(element.name));
    }
    room -= element.count * least;
  }
}

}  // namespace

PlyHeader parse_ply_header(std::string_view bytes, const std::string& name, const Warn& warn) {
  Scanner scanner(bytes, name, Scanner::Layout::lines);
  scanner.skip_blank_lines();
  if (lowercase(scanner.word()) != "ply") scanner.fail_expected(R"("ply")");
  const bool lines_end_in_return =
      bytes.substr(scanner.offset()).starts_with('\r') && !bytes.substr(scanner.offset()).starts_with("\r\n");
  PlyHeader header;
  bool has_format = false;
  bool has_warned = false;
  while (true) {
    scanner.next_line();
    scanner.skip_blank_lines();
    const std::string key = lowercase(scanner.word());
    if (key == "end_header") break;
    if (key == "format") {
      header.byte_order = scan_ply_format(scanner);
      has_format = true;
    } else if (key == "element") {
      std::string element = lowercase(scanner.word());
      const std::int64_t count = scanner.integer("a count");
      if (count < 0) scanner.fail_expected("a count");
      header.elements.push_back({std::move(element), static_cast<std::size_t>(count)});
    } else if (key == "property") {
      if (header.elements.empty()) scanner.fail("a property must follow an element");
      header.elements.back().properties.push_back(scan_ply_property(scanner));
    } else if (key == "comment") {
      const std::string_view text = scanner.rest_of_line();
      const std::size_t start = text.find_first_not_of(" \t", text.find_first_of(" \t"));
      if (lowercase(text).starts_with("texturefile") && start != std::string_view::npos) {
        header.textures.emplace_back(text.substr(start));
      }
    } else if (key.empty() || key[0] < 'a' || key[0] > 'z') {
      scanner.fail_expected(R"("element", "property" or "end_header")");
    } else if (key != "obj_info" && !std::exchange(has_warned, true)) {
      // Not an error, as Blender 2.4 wrote comments with no keyword.
      warn(fmt::format("{}: ignoring the unknown header line {}", scanner.place(), quoted_word(key)));
    }
  }
  if (!has_format) scanner.fail(R"(the header has no "format" line)");
  // Binary data may begin with the byte of a line feed, so exactly one line end is taken.
  scanner.rest_of_line();
  const std::size_t line_end = scanner.offset();
  scanner.next_line();
  header.size = lines_end_in_return ? std::min(line_end + 1, bytes.size()) : scanner.offset();
  std::erase_if(header.elements, [](const PlyElement& e) { return e.count == 0 || e.properties.empty(); });
  require_room_for_elements(header, bytes.size() - header.size, name);
  return header;
}

}  // namespace glint
