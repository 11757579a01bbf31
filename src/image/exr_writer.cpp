// OpenEXR stores colour already multiplied by alpha; Image does not.
#include <Iex.h>
#include <ImfChannelList.h>
#include <ImfFrameBuffer.h>
#include <ImfHeader.h>
#include <ImfIO.h>
#include <ImfOutputFile.h>
#include <ImfStringAttribute.h>

#include <array>

#include "base/fail.hpp"
#include "image/codecs.hpp"

namespace glint {
namespace {

constexpr std::array<const char*, 4> exr_rgba{"R", "G", "B", "A"};

class ExrSink : public Imf::OStream {
 public:
  ExrSink() : Imf::OStream("") {}

  void write(const char* data, int count) override {
    bytes.replace(position_, count, data, count);
    position_ += count;
  }
  std::uint64_t tellp() override { return position_; }
  void seekp(std::uint64_t position) override { position_ = position; }

  std::string bytes;

 private:
  std::size_t position_ = 0;
};

}  // namespace

std::string encode_exr(const Image& image, const Stamp& stamp) {
  Image premultiplied;
  if (image.channels() == 4) {
    premultiplied = image;
    const std::span<float> values = premultiplied.values();
    for (std::size_t i = 0; i < values.size(); ++i) values[i] *= i % 4 == 3 ? 1 : values[i | 3];
  }
  const float* values = (image.channels() == 4 ? premultiplied : image).values().data();
  ExrSink sink;
  // Growing would hold two copies for a moment. A row takes at most 16 bytes more than its floats.
  sink.bytes.reserve(image.values().size_bytes() + std::size_t{16} * image.height() + 1024);
  try {
    Imf::Header header(image.width(), image.height());
    header.compression() = Imf::ZIP_COMPRESSION;
    header.insert("software", Imf::StringAttribute(stamp.text()));
    if (stamp.sampling > 0)
      header.insert(Stamp::sampling_key, Imf::StringAttribute(std::to_string(stamp.sampling)));
    const std::size_t stride = image.channels() * sizeof(float);
    Imf::FrameBuffer buffer;
    for (int c = 0; c < image.channels(); ++c) {
      header.channels().insert(exr_rgba[c], Imf::Channel(Imf::FLOAT));
      buffer.insert(exr_rgba[c], Imf::Slice::Make(Imf::FLOAT, values + c, header.dataWindow(), stride,
                                                  stride * image.width()));
    }
    Imf::OutputFile file(sink, header);
    file.setFrameBuffer(buffer);
    file.writePixels(image.height());
  } catch (const Iex::BaseExc& error) {
    fail("{}", error.what());
  }
  return std::move(sink.bytes);
}

}  // namespace glint
