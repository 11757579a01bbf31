#pragma once

#include "image/ktx/blocks.hpp"
#include "image/ktx/huffman.hpp"

// ETC1S blocks under BasisLZ supercompression: see the two appendices on BasisLZ of the KTX 2.0
// specification. A block is an endpoint, which gives four colours, and a selector, which gives each texel one
// of them.
namespace glint::ktx {

/// What all images of a file share. Its functions throw Error for damaged data.
class Etc1sCodebooks {
 public:
  /// `image_count` is of all levels.
  Etc1sCodebooks(std::string_view global_data, std::uint64_t image_count);

  /// The RGBA rows of an image of the largest level. Alpha is from its second slice, if it has one.
  std::vector<std::uint8_t> decode(std::string_view level, std::size_t image, BlockGrid grid) const;

 private:
  struct Block {
    std::uint16_t endpoint, selector;
  };
  class SliceReader;

  void read_endpoints(BitStream bits, std::size_t count);
  void read_selectors(BitStream bits, std::size_t count);
  const Texel& texel(Block block, int index) const {
    return endpoints_[block.endpoint][selectors_[block.selector] >> 2 * index & 3];
  }

  std::string_view image_list_;
  std::vector<std::array<Texel, 4>> endpoints_;  ///< Each from dark to light.
  std::vector<std::uint32_t> selectors_;         ///< Two bits a texel.
  HuffmanCode predictions_, endpoint_steps_, selector_symbols_, selector_runs_;
  std::size_t history_size_ = 0;
};

}  // namespace glint::ktx
