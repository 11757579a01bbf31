#include "integrators/rays/regrouping.hpp"

#include <numeric>

#include "simd/compress.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

constexpr int digit_bits = 6, key_digits = 3;

/// The low three bits, with a gap after each for those of `Gap` other numbers.
template <int Gap>
GLINT_INLINE UInt spread_bits(UInt value) {
  return (value & 1U) | (value & 2U) << Gap | (value & 4U) << 2 * Gap;
}

}  // namespace

bool has_parted(const RayPacket& packet) {
  const int lane = first(bits(packet.active));
  const auto apart = [lane](const LaneVec& v)
                         GLINT_LAMBDA { return max_component(abs(v - LaneVec(v[lane]))); };
  // A curved mirror fans rays out by less than this, and no order would bring those closer.
  return any(packet.active & ((apart(packet.rays.direction) > 0.4F) | (apart(packet.rays.origin) > 0.1F)));
}

void RayOrder::add(const RayPacket& packet, std::size_t place) {
  // What the camera sees has a size of about 1. Cells that are eight apart share a number.
  const auto cell = [](Float at) GLINT_LAMBDA { return spread_bits<2>(to_integer(at * 3.0F + 1000.0F)); };
  const LaneVec &origin = packet.rays.origin, &direction = packet.rays.direction;
  const UInt start = cell(origin.x) | cell(origin.y) << 1 | cell(origin.z) << 2;
  const UInt octant =
      as_bits(direction.x) >> 31 | as_bits(direction.y) >> 31 << 1 | as_bits(direction.z) >> 31 << 2;
  const Float scale = 7.99F / sum(abs(direction));
  const UInt slant = spread_bits<1>(to_integer(abs(direction.x) * scale)) |
                     spread_bits<1>(to_integer(abs(direction.z) * scale)) << 1;
  const std::uint32_t active = bits(packet.active);
  store_chosen(active, octant << 15 | start << 6 | slant, keys_ + size_);
  store_chosen(active, (UInt::counting_from(0) << 2) + static_cast<std::uint32_t>(place), places_ + size_);
  size_ += count(active);
}

std::span<const std::uint32_t> RayOrder::sorted() {
  // A radix sort, on each ray's place above its key.
  std::uint64_t first[capacity], second[capacity];
  std::uint16_t starts[key_digits][1 << digit_bits]{};
  constexpr std::uint32_t digit_mask = (1U << digit_bits) - 1;
  for (std::size_t i = 0; i < size_; ++i) {
    first[i] = std::uint64_t{places_[i]} << 32 | keys_[i];
#pragma GCC unroll 3
    for (int digit = 0; digit < key_digits; ++digit)
      ++starts[digit][keys_[i] >> digit * digit_bits & digit_mask];
  }
  std::uint64_t *from = first, *to = second;
  for (int digit = 0; digit < key_digits; ++digit, std::swap(from, to)) {
    std::exclusive_scan(std::begin(starts[digit]), std::end(starts[digit]), starts[digit], std::uint16_t{0});
    for (const std::uint64_t ray : std::span(from, size_))
      to[starts[digit][ray >> digit * digit_bits & digit_mask]++] = ray;
  }
  for (std::size_t i = 0; i < size_ + lanes; ++i)
    places_[i] = static_cast<std::uint32_t>(from[std::min(i, size_ - 1)] >> 32);
  return {places_, size_};
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
