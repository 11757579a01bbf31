#include "image/text_tags.hpp"

#include <Iex.h>
#include <ImfHeader.h>
#include <ImfInputFile.h>
#include <ImfOutputFile.h>
#include <ImfStdIO.h>
#include <ImfStringAttribute.h>

#include "image/png_chunks.hpp"

namespace glint {
namespace {

constexpr std::string_view tagged_png_start = "\x89PNG\r\n\x1A\n";
constexpr std::string_view tagged_exr_start = "\x76\x2F\x31\x01";
/// A chunk's length, type and CRC take four bytes each.
constexpr std::size_t png_chunk_frame = 12;

std::string with_png_text(std::string png, const std::string& name, const std::string& text) {
  std::string chunk;
  append_png_chunk(chunk, "tEXt", name + '\0' + text);
  constexpr std::size_t header_end = tagged_png_start.size() + png_chunk_frame + 13;
  png.insert(header_end, chunk);
  return png;
}

std::optional<std::string> find_png_text(std::string_view png, const std::string& name) {
  const std::string start = "tEXt" + name + '\0';
  for (png.remove_prefix(tagged_png_start.size()); png.size() >= png_chunk_frame;) {
    std::size_t length = 0;
    for (const char byte : png.substr(0, 4)) length = length << 8 | static_cast<unsigned char>(byte);
    if (length > png.size() - png_chunk_frame) break;
    const std::string_view typed = png.substr(4, 4 + length);
    if (typed.starts_with(start)) return std::string(typed.substr(start.size()));
    png.remove_prefix(png_chunk_frame + length);
  }
  return std::nullopt;
}

std::string with_exr_text(const std::string& exr, const std::string& name, const std::string& text) {
  Imf::StdISStream source;
  source.str(exr);
  Imf::InputFile input(source);
  Imf::Header header = input.header();
  header.insert(name, Imf::StringAttribute(text));
  Imf::StdOSStream sink;
  Imf::OutputFile(sink, header).copyPixels(input);  // They stay compressed.
  return sink.str();
}

std::optional<std::string> find_exr_text(std::string_view exr, const std::string& name) {
  Imf::StdISStream source;
  source.str(std::string(exr));
  try {
    const Imf::InputFile input(source);
    const auto* attribute = input.header().findTypedAttribute<Imf::StringAttribute>(name);
    return attribute != nullptr ? std::optional(attribute->value()) : std::nullopt;
  } catch (const Iex::BaseExc&) {
    return std::nullopt;
  }
}

}  // namespace

std::string with_text_tag(std::string file, const std::string& name, const std::string& text) {
  if (file.starts_with(tagged_png_start)) return with_png_text(std::move(file), name, text);
  if (file.starts_with(tagged_exr_start)) return with_exr_text(file, name, text);
  return file;
}

std::optional<std::string> find_text_tag(std::string_view file, const std::string& name) {
  if (file.starts_with(tagged_png_start)) return find_png_text(file, name);
  if (file.starts_with(tagged_exr_start)) return find_exr_text(file, name);
  return std::nullopt;
}

}  // namespace glint
