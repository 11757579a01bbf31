#include "image/ktx/etc1s.hpp"

namespace glint::ktx {
namespace {

constexpr std::size_t etc1s_image_entry_bytes = 20;

/// ETC1 adds a small or a large amount to all channels of a 5-bit colour, or takes it away.
std::array<Texel, 4> etc1s_shades(const std::array<unsigned, 3>& color, unsigned contrast) {
  constexpr std::array<std::array<int, 2>, 8> amounts{
      {{2, 8}, {5, 17}, {9, 29}, {13, 42}, {18, 60}, {24, 80}, {33, 106}, {47, 183}}};
  const auto shade = [&](int amount) {
    Texel texel{0, 0, 0, 255};
    for (int c = 0; c < 3; ++c)
      texel[c] = std::clamp(static_cast<int>(repeat_bits(color[c], 5, 8)) + amount, 0, 255);
    return texel;
  };
  const auto [small, large] = amounts[contrast];
  return {shade(-large), shade(-small), shade(small), shade(large)};
}

}  // namespace

/// Reads the blocks of one slice, each predicted from those before it.
class Etc1sCodebooks::SliceReader {
 public:
  SliceReader(const Etc1sCodebooks& books, std::string_view slice)
      : books_(books),
        bits_(slice, "ETC1S data"),
        history_(books.history_size_),
        next_in_history_(history_.size() / 2) {}

  std::vector<Block> read(BlockGrid grid) {
    const std::size_t columns = grid.columns();
    // One for each square of 2 x 2 blocks, with two bits a block.
    std::vector<std::uint8_t> predictions((columns + 1) / 2);
    std::vector<Block> blocks;
    for (std::size_t y = 0; blocks.size() < grid.count(); ++y) {
      for (std::size_t x = 0; x < columns; ++x) {
        if (x % 2 == 0 && y % 2 == 0) predictions[x / 2] = take_predictions();
        const unsigned prediction = predictions[x / 2] >> (y % 2 * 4 + x % 2 * 2) & 3;
        std::size_t endpoint = 0;
        if (prediction == 3) {
          endpoint =
              (blocks.empty() ? 0 : blocks.back().endpoint) + books_.endpoint_steps_.take_symbol(bits_);
          if (endpoint >= books_.endpoints_.size()) endpoint -= books_.endpoints_.size();
          bits_.require(endpoint < books_.endpoints_.size());
        } else {
          const std::size_t left = prediction != 1 ? 1 : 0, up = prediction != 0 ? 1 : 0;
          bits_.require(x >= left && y >= up);
          endpoint = blocks[blocks.size() - up * columns - left].endpoint;
        }
        blocks.push_back({static_cast<std::uint16_t>(endpoint), take_selector()});
      }
    }
    return blocks;
  }

 private:
  static constexpr unsigned shortest_run = 3;

  /// In pieces from the lowest up, each followed by a bit that says whether another comes.
  std::uint64_t take_long_number(int piece_bits) {
    std::uint64_t number = 0;
    for (int shift = 0;; shift += piece_bits) {
      bits_.require(shift < 32);
      number |= std::uint64_t{bits_.take(piece_bits)} << shift;
      if (bits_.take(1) == 0) return number;
    }
  }

  std::uint8_t take_predictions() {
    constexpr unsigned run_symbol = 256;
    if (prediction_run_ == 0) {
      const unsigned symbol = books_.predictions_.take_symbol(bits_);
      bits_.require(symbol <= run_symbol);
      if (symbol != run_symbol) last_predictions_ = symbol;
      prediction_run_ = symbol == run_symbol ? shortest_run + take_long_number(4) : 1;
    }
    --prediction_run_;
    return last_predictions_;
  }

  /// The symbols are the selectors, then the places in the history, and last a run of the first place.
  std::uint16_t take_selector() {
    constexpr unsigned long_run_symbol = 63;
    std::size_t place = 0;
    if (selector_run_ == 0) {
      const unsigned symbol = books_.selector_symbols_.take_symbol(bits_);
      if (symbol < books_.selectors_.size()) return remembered(symbol);
      place = symbol - books_.selectors_.size();
      selector_run_ = 1;
      if (place == history_.size()) {
        const unsigned length = books_.selector_runs_.take_symbol(bits_);
        selector_run_ = shortest_run + (length == long_run_symbol ? take_long_number(7) : length);
        place = 0;
      }
    }
    --selector_run_;
    bits_.require(place < history_.size());
    std::swap(history_[place], history_[place / 2]);
    return history_[place / 2];
  }

  /// Newcomers take turns in the back half of the history, and work their way forward by being used.
  std::uint16_t remembered(std::uint16_t selector) {
    if (history_.empty()) return selector;
    history_[next_in_history_] = selector;
    if (++next_in_history_ == history_.size()) next_in_history_ /= 2;
    return selector;
  }

  const Etc1sCodebooks& books_;
  BitStream bits_;
  std::vector<std::uint16_t> history_;
  std::size_t next_in_history_;
  std::uint8_t last_predictions_ = 0;
  std::uint64_t prediction_run_ = 0, selector_run_ = 0;  ///< What is left of them.
};

Etc1sCodebooks::Etc1sCodebooks(std::string_view global_data, std::uint64_t image_count) {
  BitStream header(global_data, "BasisLZ global data");
  const std::size_t endpoint_count = header.take(16), selector_count = header.take(16);
  const std::size_t endpoint_bytes = header.take(32), selector_bytes = header.take(32),
                    table_bytes = header.take(32);
  header.take(32);  // The size of data that ETC1S does not have.
  header.require(endpoint_count > 0 && selector_count > 0);
  image_list_ = header.take_bytes(image_count * etc1s_image_entry_bytes);
  read_endpoints({header.take_bytes(endpoint_bytes), "endpoint codebook"}, endpoint_count);
  read_selectors({header.take_bytes(selector_bytes), "selector codebook"}, selector_count);
  BitStream tables(header.take_bytes(table_bytes), "list of Huffman tables");
  for (HuffmanCode* code : {&predictions_, &endpoint_steps_, &selector_symbols_, &selector_runs_})
    *code = HuffmanCode(tables);
  history_size_ = tables.take(13);
}

void Etc1sCodebooks::read_endpoints(BitStream bits, std::size_t count) {
  const HuffmanCode after_dark(bits), after_middling(bits), after_light(bits), contrast_steps(bits);
  const bool grey = bits.take(1) != 0;
  std::array<unsigned, 3> color{16, 16, 16};
  unsigned contrast = 0;
  while (endpoints_.size() < count) {
    contrast = (contrast + contrast_steps.take_symbol(bits)) % 8;
    for (int c = 0; c < 3; ++c) {
      const HuffmanCode& steps = color[c] < 10 ? after_dark : color[c] < 22 ? after_middling : after_light;
      color[c] = grey && c > 0 ? color[0] : (color[c] + steps.take_symbol(bits)) % 32;
    }
    endpoints_.push_back(etc1s_shades(color, contrast));
  }
}

void Etc1sCodebooks::read_selectors(BitStream bits, std::size_t count) {
  bits.require(bits.take(2) == 0);
  const bool raw = bits.take(1) != 0;
  const HuffmanCode row_changes = raw ? HuffmanCode() : HuffmanCode(bits);
  while (selectors_.size() < count) {
    const bool whole = raw || selectors_.empty();
    std::uint32_t selector = whole ? bits.take(32) : selectors_.back();
    for (int row = 0; row < 4 && !whole; ++row) selector ^= (row_changes.take_symbol(bits) & 255) << 8 * row;
    selectors_.push_back(selector);
  }
}

std::vector<std::uint8_t> Etc1sCodebooks::decode(std::string_view level, std::size_t image,
                                                 BlockGrid grid) const {
  constexpr unsigned follows_a_frame = 2;
  BitStream entry(image_list_.substr(image * etc1s_image_entry_bytes), "list of images");
  if ((entry.take(32) & follows_a_frame) != 0) fail("it is a video, whose frames glint does not decode");
  const auto take_slice = [&] {
    const std::size_t offset = entry.take(32), size = entry.take(32);
    entry.require(offset <= level.size() && size <= level.size() - offset);
    return level.substr(offset, size);
  };
  const std::string_view color_slice = take_slice(), alpha_slice = take_slice();
  // Runs let a few bytes fill any size, so only reading all blocks shows that the size is true.
  const std::vector<Block> colors = SliceReader(*this, color_slice).read(grid);
  const std::vector<Block> alphas =
      alpha_slice.empty() ? std::vector<Block>() : SliceReader(*this, alpha_slice).read(grid);
  return grid.assemble([&](std::size_t index) {
    TexelBlock block;
    for (int i = 0; i < 16; ++i) {
      block[i] = texel(colors[index], i);
      if (!alphas.empty()) block[i][3] = texel(alphas[index], i)[1];
    }
    return block;
  });
}

}  // namespace glint::ktx
