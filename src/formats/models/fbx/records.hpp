#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

// The syntax of FBX, binary or text: a tree of named records, each with a list of values.
namespace glint::fbx {

struct Record {
  struct Text {
    std::string_view text;
    std::size_t after = 0;  ///< How many numbers come before it.
  };
  /// An array of a binary file, which is unpacked only if it is needed.
  struct Packed {
    char type = 0;
    bool deflated = false;
    std::uint32_t count = 0;
    std::string_view bytes;
  };

  std::string_view name;
  std::size_t offset = 0;
  std::vector<double> numbers;
  std::array<std::int64_t, 2> ids{};  ///< The first numbers again, with all their digits.
  std::vector<Text> texts;
  Packed packed;
  std::vector<Record> children;

  /// The first child of this name, or an empty record.
  const Record& operator[](std::string_view child) const;
  bool exists() const { return !name.empty(); }
  std::string_view text(std::size_t i = 0) const { return i < texts.size() ? texts[i].text : ""; }
  double number(double fallback, std::size_t i = 0) const {
    return i < numbers.size() ? numbers[i] : fallback;
  }
};

class RecordFile {
 public:
  /// `name` is for messages. Throws Error.
  RecordFile(std::string bytes, std::string name);
  RecordFile(const RecordFile&) = delete;

  /// The numbers of an array, however it is stored. Throws Error.
  std::vector<double> array(const Record& record) const;
  /// The file that a "Content" record holds.
  std::string content(const Record& record) const;

  std::string place(std::size_t offset) const;
  [[noreturn]] void fail(std::size_t offset, std::string_view cause) const;

  Record root;
  int version = 0;  ///< Such as 7400.
  bool is_binary = false;

 private:
  static constexpr int most_depth = 64;

  std::string_view take(std::size_t& at, std::uint64_t size) const;
  template <typename T>
  T take(std::size_t& at) const;
  void read_binary_value(std::size_t& at, Record& record) const;
  void read_binary(std::size_t& at, std::size_t end, Record& parent, int depth) const;
  void read_text(std::size_t& at, Record& parent, int depth) const;

  std::string bytes_, name_;
  std::endian order_ = std::endian::little;
};

}  // namespace glint::fbx
