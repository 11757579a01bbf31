// OpenEXR stores colour already multiplied by alpha; Image does not.
#include <Iex.h>
#include <ImfChannelList.h>
#include <ImfFrameBuffer.h>
#include <ImfHeader.h>
#include <ImfIO.h>
#include <ImfOutputFile.h>
#include <ImfStringAttribute.h>

#include <array>
#include <deque>

#include "base/fail.hpp"
#include "image/codecs.hpp"

namespace glint {
namespace {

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
  return encode_exr_layers(std::array{ImageLayer{"", "RGB", &image}}, stamp);
}

std::string encode_exr_layers(std::span<const ImageLayer> layers, const Stamp& stamp) {
  const Image& image = *layers.front().image;
  std::deque<Image> premultiplied;
  ExrSink sink;
  // Growing would hold two copies for a moment. A row takes at most 16 bytes more than its floats.
  sink.bytes.reserve(image.values().size_bytes() + std::size_t{16} * image.height() + 1024);
  try {
    Imf::Header header(image.width(), image.height());
    header.compression() = Imf::ZIP_COMPRESSION;
    header.insert("software", Imf::StringAttribute(stamp.text()));
    if (stamp.sampling > 0)
      header.insert(Stamp::sampling_key, Imf::StringAttribute(std::to_string(stamp.sampling)));
    Imf::FrameBuffer buffer;
    for (auto [name, letters, source] : layers) {
      if (source->channels() == 4) {
        const std::span<float> values = premultiplied.emplace_back(*source).values();
        for (std::size_t i = 0; i < values.size(); ++i) values[i] *= i % 4 == 3 ? 1 : values[i | 3];
        source = &premultiplied.back();
        if (name.empty()) letters = "RGBA";
      }
      const std::size_t stride = source->channels() * sizeof(float);
      for (std::size_t c = 0; c < letters.size(); ++c) {
        const std::string channel = std::string(name) + (name.empty() ? "" : ".") + letters[c];
        header.channels().insert(channel, Imf::Channel(Imf::FLOAT));
        buffer.insert(channel, Imf::Slice::Make(Imf::FLOAT, source->values().data() + c, header.dataWindow(),
                                                stride, stride * image.width()));
      }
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
