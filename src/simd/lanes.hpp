#pragma once

#include <hwy/highway.h>

#include <bit>
#include <cstdint>
#include <cstring>
#include <type_traits>

// One value a ray, in a vector register. Every file that includes this one is a kernel: it is compiled once
// for each instruction set, into that set's own namespace. Only operations that IEEE 754 rounds exactly are
// offered, so a lane's result is the same on all of them.
HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

#define GLINT_INLINE inline __attribute__((always_inline))

/// Rays in a packet.
inline constexpr int lanes = HWY_LANES(float);
inline constexpr std::uint32_t every_lane = (1U << lanes) - 1;

template <int N>
using FloatTag = hn::CappedTag<float, N>;
using UIntTag = hn::CappedTag<std::uint32_t, lanes>;
using IntTag = hn::CappedTag<std::int32_t, lanes>;

/// Reads and writes single lanes of a vector in memory.
template <typename T>
GLINT_INLINE T read_lane(const void* vector, int lane) {
  T value;
  std::memcpy(&value, static_cast<const T*>(vector) + lane, sizeof value);
  return value;
}

template <typename T>
GLINT_INLINE void write_lane(void* vector, int lane, T value) {
  std::memcpy(static_cast<T*>(vector) + lane, &value, sizeof value);
}

template <int N>
struct Masks {
  hn::Mask<FloatTag<N>> raw;
};

/// Like float, it starts undefined unless it is given a value.
template <int N>
struct alignas(4 * N) Floats {
  hn::Vec<FloatTag<N>> raw;

  Floats() = default;
  GLINT_INLINE Floats(float value) : raw(hn::Set(FloatTag<N>(), value)) {}
  GLINT_INLINE explicit Floats(hn::Vec<FloatTag<N>> vector) : raw(vector) {}
  GLINT_INLINE static Floats load(const float* from) { return Floats(hn::LoadU(FloatTag<N>(), from)); }
  GLINT_INLINE void store(float* to) const { hn::StoreU(raw, FloatTag<N>(), to); }
  GLINT_INLINE float operator[](int lane) const { return read_lane<float>(this, lane); }
  GLINT_INLINE void set(int lane, float value) { write_lane(this, lane, value); }
};

struct alignas(4 * lanes) UInt {
  hn::Vec<UIntTag> raw;

  UInt() = default;
  GLINT_INLINE UInt(std::uint32_t value) : raw(hn::Set(UIntTag(), value)) {}
  GLINT_INLINE explicit UInt(hn::Vec<UIntTag> vector) : raw(vector) {}
  GLINT_INLINE static UInt load(const std::uint32_t* from) { return UInt(hn::LoadU(UIntTag(), from)); }
  GLINT_INLINE static UInt counting_from(std::uint32_t first) { return UInt(hn::Iota(UIntTag(), first)); }
  GLINT_INLINE std::uint32_t operator[](int lane) const { return read_lane<std::uint32_t>(this, lane); }
  GLINT_INLINE void set(int lane, std::uint32_t value) { write_lane(this, lane, value); }
};

using Float = Floats<lanes>;
using Mask = Masks<lanes>;

// Defines a function of two Floats, either of which may be a plain float.
// NOLINTBEGIN(bugprone-macro-parentheses): `Result` is a template's name.
#define GLINT_LANEWISE(Result, name, expression)          \
  template <int N>                                        \
  GLINT_INLINE Result<N> name(Floats<N> a, Floats<N> b) { \
    return Result<N>{expression};                         \
  }                                                       \
  template <int N>                                        \
  GLINT_INLINE Result<N> name(Floats<N> a, float b) {     \
    return name(a, Floats<N>(b));                         \
  }                                                       \
  template <int N>                                        \
  GLINT_INLINE Result<N> name(float a, Floats<N> b) {     \
    return name(Floats<N>(a), b);                         \
  }
// NOLINTEND(bugprone-macro-parentheses)

GLINT_LANEWISE(Floats, operator+, hn::Add(a.raw, b.raw))
GLINT_LANEWISE(Floats, operator-, hn::Sub(a.raw, b.raw))
GLINT_LANEWISE(Floats, operator*, hn::Mul(a.raw, b.raw))
GLINT_LANEWISE(Floats, operator/, hn::Div(a.raw, b.raw))
GLINT_LANEWISE(Masks, operator<, hn::Lt(a.raw, b.raw))
GLINT_LANEWISE(Masks, operator<=, hn::Le(a.raw, b.raw))
GLINT_LANEWISE(Masks, operator>, hn::Gt(a.raw, b.raw))
GLINT_LANEWISE(Masks, operator>=, hn::Ge(a.raw, b.raw))
GLINT_LANEWISE(Masks, equal, hn::Eq(a.raw, b.raw))
GLINT_LANEWISE(Floats, copy_sign, hn::CopySign(a.raw, b.raw))

// On every target, min and max give `b` for a NaN and for zeros of either sign, as x86 does.
#if HWY_ARCH_X86 && HWY_TARGET != HWY_SCALAR
GLINT_LANEWISE(Floats, min, hn::Min(a.raw, b.raw))
GLINT_LANEWISE(Floats, max, hn::Max(a.raw, b.raw))
#else
GLINT_LANEWISE(Floats, min, hn::IfThenElse(hn::Lt(a.raw, b.raw), a.raw, b.raw))
GLINT_LANEWISE(Floats, max, hn::IfThenElse(hn::Gt(a.raw, b.raw), a.raw, b.raw))
#endif
#undef GLINT_LANEWISE

template <int N>
GLINT_INLINE Floats<N> operator-(Floats<N> a) {
  return Floats<N>(hn::Neg(a.raw));
}
template <int N>
GLINT_INLINE Floats<N> abs(Floats<N> a) {
  return Floats<N>(hn::Abs(a.raw));
}
template <int N>
GLINT_INLINE Floats<N> sqrt(Floats<N> a) {
  return Floats<N>(hn::Sqrt(a.raw));
}
template <int N>
GLINT_INLINE Floats<N> square(Floats<N> a) {
  return a * a;
}

template <int N>
GLINT_INLINE Floats<N> select(Masks<N> mask, std::type_identity_t<Floats<N>> yes,
                              std::type_identity_t<Floats<N>> no) {
  return Floats<N>(hn::IfThenElse(mask.raw, yes.raw, no.raw));
}

GLINT_INLINE void operator+=(Float& a, Float b) { a = a + b; }
GLINT_INLINE void operator*=(Float& a, Float b) { a = a * b; }
/// Adding zero removes a -0, on which targets disagree.
GLINT_INLINE Float floor(Float a) { return Float(hn::Floor(a.raw)) + 0.0F; }
/// A NaN becomes `low`.
GLINT_INLINE Float clamp(Float a, Float low, Float high) { return min(max(a, low), high); }
GLINT_INLINE Float saturate(Float a) { return clamp(a, 0.0F, 1.0F); }
GLINT_INLINE float largest(Float a) { return hn::GetLane(hn::MaxOfLanes(FloatTag<lanes>(), a.raw)); }
GLINT_INLINE float smallest(Float a) { return hn::GetLane(hn::MinOfLanes(FloatTag<lanes>(), a.raw)); }

template <int N>
GLINT_INLINE Masks<N> operator&(Masks<N> a, Masks<N> b) {
  return {hn::And(a.raw, b.raw)};
}
template <int N>
GLINT_INLINE Masks<N> operator|(Masks<N> a, Masks<N> b) {
  return {hn::Or(a.raw, b.raw)};
}
template <int N>
GLINT_INLINE Masks<N> operator~(Masks<N> a) {
  return {hn::Not(a.raw)};
}
template <int N>
GLINT_INLINE Masks<N> except(Masks<N> a, Masks<N> b) {
  return {hn::AndNot(b.raw, a.raw)};
}
template <int N>
GLINT_INLINE void operator&=(Masks<N>& a, Masks<N> b) {
  a = a & b;
}
template <int N>
GLINT_INLINE void operator|=(Masks<N>& a, Masks<N> b) {
  a = a | b;
}
template <int N>
GLINT_INLINE bool none(Masks<N> a) {
  return hn::AllFalse(FloatTag<N>(), a.raw);
}
template <int N>
GLINT_INLINE bool any(Masks<N> a) {
  return !none(a);
}
template <int N = lanes>
GLINT_INLINE Masks<N> first_lanes(int count) {
  return {hn::FirstN(FloatTag<N>(), count)};
}
GLINT_INLINE Mask no_lanes() { return first_lanes(0); }

/// Bit i is lane i.
template <int N>
GLINT_INLINE std::uint32_t bits(Masks<N> mask) {
  std::uint8_t bytes[8];
  hn::StoreMaskBits(FloatTag<N>(), mask.raw, bytes);
  return read_lane<std::conditional_t<(N > 8), std::uint16_t, std::uint8_t>>(bytes, 0);
}

GLINT_INLINE Mask mask_of(std::uint32_t lane_bits) {
  std::uint8_t bytes[8];
  write_lane<std::uint64_t>(bytes, 0, lane_bits);
  return {hn::LoadMaskBits(FloatTag<lanes>(), bytes)};
}

GLINT_INLINE int count(std::uint32_t lane_bits) { return __builtin_popcount(lane_bits); }
GLINT_INLINE int count(Mask mask) { return count(bits(mask)); }
GLINT_INLINE int first(std::uint32_t lane_bits) { return __builtin_ctz(lane_bits); }

GLINT_INLINE UInt operator+(UInt a, UInt b) { return UInt(hn::Add(a.raw, b.raw)); }
GLINT_INLINE UInt operator-(UInt a, UInt b) { return UInt(hn::Sub(a.raw, b.raw)); }
GLINT_INLINE UInt operator*(UInt a, UInt b) { return UInt(hn::Mul(a.raw, b.raw)); }
GLINT_INLINE UInt operator&(UInt a, UInt b) { return UInt(hn::And(a.raw, b.raw)); }
GLINT_INLINE UInt operator|(UInt a, UInt b) { return UInt(hn::Or(a.raw, b.raw)); }
GLINT_INLINE UInt operator^(UInt a, UInt b) { return UInt(hn::Xor(a.raw, b.raw)); }
GLINT_INLINE UInt operator<<(UInt a, int shift) { return UInt(hn::ShiftLeftSame(a.raw, shift)); }
GLINT_INLINE UInt operator>>(UInt a, int shift) { return UInt(hn::ShiftRightSame(a.raw, shift)); }
GLINT_INLINE Mask equal(UInt a, UInt b) { return {hn::RebindMask(FloatTag<lanes>(), hn::Eq(a.raw, b.raw))}; }
GLINT_INLINE Mask operator<(UInt a, UInt b) {
  return {hn::RebindMask(FloatTag<lanes>(), hn::Lt(a.raw, b.raw))};
}
GLINT_INLINE Mask has_any(UInt a, UInt flags) { return ~equal(a & flags, 0U); }
GLINT_INLINE UInt choose(Mask mask, UInt yes, UInt no) {
  return UInt(hn::IfThenElse(hn::RebindMask(UIntTag(), mask.raw), yes.raw, no.raw));
}

GLINT_INLINE UInt as_bits(Float a) { return UInt(hn::BitCast(UIntTag(), a.raw)); }
GLINT_INLINE Float from_bits(UInt a) { return Float(hn::BitCast(FloatTag<lanes>(), a.raw)); }
/// Reads `a` as signed.
GLINT_INLINE Float to_float(UInt a) {
  return Float(hn::ConvertTo(FloatTag<lanes>(), hn::BitCast(IntTag(), a.raw)));
}
/// Rounds towards zero, to two's complement. Targets disagree out of range, hence the clamp.
GLINT_INLINE UInt to_integer(Float a) {
  return UInt(hn::BitCast(UIntTag(), hn::ConvertTo(IntTag(), clamp(a, -1e9F, 1e9F).raw)));
}

/// Lane i of the result is a[from[i]].
GLINT_INLINE Float permute(Float a, UInt from) {
  return Float(
      hn::TableLookupLanes(a.raw, hn::IndicesFromVec(FloatTag<lanes>(), hn::BitCast(IntTag(), from.raw))));
}

/// The set bits' indices, for a range-based loop.
class EachLane {
 public:
  GLINT_INLINE explicit EachLane(std::uint32_t lane_bits) : left_(lane_bits) {}
  template <int N>
  GLINT_INLINE explicit EachLane(Masks<N> mask) : left_(bits(mask)) {}

  GLINT_INLINE EachLane begin() const { return *this; }
  GLINT_INLINE static std::nullptr_t end() { return nullptr; }
  GLINT_INLINE bool operator!=(std::nullptr_t) const { return left_ != 0; }
  GLINT_INLINE int operator*() const { return first(left_); }
  GLINT_INLINE void operator++() { left_ &= left_ - 1; }

 private:
  std::uint32_t left_;
};

/// Takes out of `left` the lanes whose key equals that of its first lane, which must exist. Coherent
/// packets hold few distinct keys, so a loop over groups is faster than gathering.
GLINT_INLINE Mask take_group(Mask& left, const UInt& keys, std::uint32_t& key) {
  key = keys[first(bits(left))];
  const Mask group = left & equal(keys, key);
  left = except(left, group);
  return group;
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
