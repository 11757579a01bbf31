#pragma once

#include "base/fail.hpp"
#include "formats/models/bytes.hpp"
#include "formats/models/ply_header.hpp"
#include "formats/scanner.hpp"

// The two encodings of a PLY file's body, behind the same functions.
namespace glint {

class AsciiPlyValues {
 public:
  explicit AsciiPlyValues(Scanner scanner) : scanner_(scanner) {}

  void begin_element(const PlyElement& /*element*/, std::size_t /*index*/) { scanner_.skip_blank_lines(); }
  void end_element() { scanner_.next_line(); }

  double value(PlyType /*type*/) {
    const std::optional<double> number = scanner_.try_number();
    if (!number) scanner_.fail_expected("a number");
    return *number;
  }
  /// Some writers declare a list that nobody needs, and then leave it out.
  bool has_value() { return scanner_.more(); }
  /// Long lists, such as strips, run over many lines.
  double list_item(PlyType type, std::size_t length) {
    if (length > 4) scanner_.skip_blank_lines();
    return value(type);
  }

  bool has_more() { return scanner_.skip_blank_lines(); }
  std::size_t bytes_left() const { return scanner_.bytes_left(); }
  std::string place() const { return scanner_.place(); }

 private:
  Scanner scanner_;
};

class BinaryPlyValues {
 public:
  BinaryPlyValues(std::string_view body, std::endian order, const std::string& name)
      : rest_(body), order_(order), name_(name) {}

  void begin_element(const PlyElement& element, std::size_t index) {
    element_ = &element;
    index_ = index;
  }
  void end_element() {}

  double value(PlyType type) {
    switch (type) {
      case PlyType::int8: return take<std::int8_t>();
      case PlyType::uint8: return take<std::uint8_t>();
      case PlyType::int16: return take<std::int16_t>();
      case PlyType::uint16: return take<std::uint16_t>();
      case PlyType::int32: return take<std::int32_t>();
      case PlyType::uint32: return take<std::uint32_t>();
      case PlyType::int64: return take<std::int64_t>();
      case PlyType::uint64: return take<std::uint64_t>();
      case PlyType::float32: return take<float>();
      default: return take<double>();
    }
  }
  static bool has_value() { return true; }
  double list_item(PlyType type, std::size_t /*length*/) { return value(type); }

  /// Some writers end the file with a line end.
  bool has_more() const {
    return rest_.find_first_not_of(std::string_view("\r\n\0", 3)) != std::string_view::npos;
  }
  std::size_t bytes_left() const { return rest_.size(); }
  std::string place() const {
    return element_ != nullptr ? fmt::format("{}: {} {}", name_, element_->name, index_) : name_;
  }

 private:
  template <typename T>
  double take() {
    if (rest_.size() < sizeof(T)) fail_cut_short();
    const T value = load<T>(rest_.data(), order_);
    rest_.remove_prefix(sizeof(T));
    return static_cast<double>(value);
  }

  [[noreturn, gnu::cold, gnu::noinline]] void fail_cut_short() const {
    fail("{}: the file is cut short", place());
  }

  std::string_view rest_;
  std::endian order_;
  const std::string& name_;
  const PlyElement* element_ = nullptr;
  std::size_t index_ = 0;
};

/// Calls read(values), with the class that the file's encoding calls for.
template <typename Read>
auto with_ply_values(const PlyHeader& header, std::string_view bytes, const std::string& name,
                     const Read& read) {
  if (header.byte_order) return read(BinaryPlyValues(bytes.substr(header.size), *header.byte_order, name));
  return read(AsciiPlyValues(Scanner(bytes, name, Scanner::Layout::lines).part(header.size, bytes.size())));
}

}  // namespace glint
