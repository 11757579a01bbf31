#pragma once

#include <hwy/highway.h>

#include <algorithm>
#include <bit>
#include <cstdint>
#include <cstring>
#include <type_traits>

// One value a ray, in a vector register. Every file that includes this one is a kernel: it is compiled once
// for each instruction set, into that set's own namespace. Except for those called rough, only operations
// that IEEE 754 rounds exactly are offered, so a lane's result is the same on all of them.
HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

#define GLINT_INLINE inline __attribute__((always_inline))
/// Goes after the parameters of a lambda that works on lanes.
#define GLINT_LAMBDA HWY_ATTR __attribute__((always_inline))

/// Floats in a register.
inline constexpr int register_lanes = HWY_LANES(float);
/// Rays in a packet. Tracing mostly waits for the results of earlier instructions, so a second register's
/// work costs little.
inline constexpr int lanes = register_lanes == 1 ? 1 : 2 * register_lanes;

template <int N>
inline constexpr int registers_for = N > register_lanes ? 2 : 1;

template <int N>
using FloatTag = hn::CappedTag<float, N / registers_for<N>>;
using UIntTag = hn::CappedTag<std::uint32_t, register_lanes>;
using IntTag = hn::CappedTag<std::int32_t, register_lanes>;

// Runs the statement for each register `i` of N lanes. Constant indices let compilers keep them in registers.
#define GLINT_EACH(N, ...)                  \
  {                                         \
    constexpr int i = 0;                    \
    __VA_ARGS__;                            \
  }                                         \
  if constexpr (registers_for<N> == 2) {    \
    constexpr int i = registers_for<N> - 1; \
    __VA_ARGS__;                            \
  }

// Returns a value of the given type, whose register `i` is the expression.
#define GLINT_RETURN_EACH(Result, N, ...)    \
  Result result;                             \
  GLINT_EACH(N, result.raw[i] = __VA_ARGS__) \
  return result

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
  hn::Mask<FloatTag<N>> raw[registers_for<N>];
};

/// Like float, it starts undefined unless it is given a value.
template <int N>
struct alignas(4 * N / registers_for<N>) Floats {
  hn::Vec<FloatTag<N>> raw[registers_for<N>];

  Floats() = default;
  GLINT_INLINE Floats(float value) { GLINT_EACH(N, raw[i] = hn::Set(FloatTag<N>(), value)); }
  GLINT_INLINE static Floats load(const float* from) {
    GLINT_RETURN_EACH(Floats, N, hn::LoadU(FloatTag<N>(), from + i * register_lanes));
  }
  GLINT_INLINE void store(float* to) const {
    GLINT_EACH(N, hn::StoreU(raw[i], FloatTag<N>(), to + i * register_lanes));
  }
  GLINT_INLINE float operator[](int lane) const { return read_lane<float>(this, lane); }
  GLINT_INLINE void set(int lane, float value) { write_lane(this, lane, value); }
};

struct alignas(4 * register_lanes) UInt {
  hn::Vec<UIntTag> raw[registers_for<lanes>];

  UInt() = default;
  GLINT_INLINE UInt(std::uint32_t value) { GLINT_EACH(lanes, raw[i] = hn::Set(UIntTag(), value)); }
  GLINT_INLINE static UInt load(const std::uint32_t* from) {
    GLINT_RETURN_EACH(UInt, lanes, hn::LoadU(UIntTag(), from + i * register_lanes));
  }
  GLINT_INLINE static UInt counting_from(std::uint32_t first) {
    GLINT_RETURN_EACH(UInt, lanes,
                      hn::Add(hn::Set(UIntTag(), first), hn::Iota(UIntTag(), i * register_lanes)));
  }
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
    GLINT_RETURN_EACH(Result<N>, N, expression);          \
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

GLINT_LANEWISE(Floats, operator+, hn::Add(a.raw[i], b.raw[i]))
GLINT_LANEWISE(Floats, operator-, hn::Sub(a.raw[i], b.raw[i]))
GLINT_LANEWISE(Floats, operator*, hn::Mul(a.raw[i], b.raw[i]))
GLINT_LANEWISE(Floats, operator/, hn::Div(a.raw[i], b.raw[i]))
GLINT_LANEWISE(Masks, operator<, hn::Lt(a.raw[i], b.raw[i]))
GLINT_LANEWISE(Masks, operator<=, hn::Le(a.raw[i], b.raw[i]))
GLINT_LANEWISE(Masks, operator>, hn::Gt(a.raw[i], b.raw[i]))
GLINT_LANEWISE(Masks, operator>=, hn::Ge(a.raw[i], b.raw[i]))
GLINT_LANEWISE(Masks, equal, hn::Eq(a.raw[i], b.raw[i]))
GLINT_LANEWISE(Floats, copy_sign, hn::CopySign(a.raw[i], b.raw[i]))

// On every target, min and max give `b` for a NaN and for zeros of either sign, as x86 does.
#if HWY_TARGET == HWY_SCALAR
// IfThenElse chooses between two structs, which GCC does through memory.
GLINT_INLINE float lesser(float a, float b) { return a < b ? a : b; }
GLINT_INLINE float greater(float a, float b) { return a > b ? a : b; }
GLINT_LANEWISE(Floats, min, hn::Set(FloatTag<N>(), lesser(hn::GetLane(a.raw[i]), hn::GetLane(b.raw[i]))))
GLINT_LANEWISE(Floats, max, hn::Set(FloatTag<N>(), greater(hn::GetLane(a.raw[i]), hn::GetLane(b.raw[i]))))
#elif HWY_ARCH_X86
GLINT_LANEWISE(Floats, min, hn::Min(a.raw[i], b.raw[i]))
GLINT_LANEWISE(Floats, max, hn::Max(a.raw[i], b.raw[i]))
#else
GLINT_LANEWISE(Floats, min, hn::IfThenElse(hn::Lt(a.raw[i], b.raw[i]), a.raw[i], b.raw[i]))
GLINT_LANEWISE(Floats, max, hn::IfThenElse(hn::Gt(a.raw[i], b.raw[i]), a.raw[i], b.raw[i]))
#endif
#undef GLINT_LANEWISE

template <int N>
GLINT_INLINE Floats<N> operator-(Floats<N> a) {
  GLINT_RETURN_EACH(Floats<N>, N, hn::Neg(a.raw[i]));
}
template <int N>
GLINT_INLINE Floats<N> abs(Floats<N> a) {
  GLINT_RETURN_EACH(Floats<N>, N, hn::Abs(a.raw[i]));
}
template <int N>
GLINT_INLINE Floats<N> sqrt(Floats<N> a) {
  GLINT_RETURN_EACH(Floats<N>, N, hn::Sqrt(a.raw[i]));
}
template <int N>
GLINT_INLINE Floats<N> square(Floats<N> a) {
  return a * a;
}

/// a * b + c, rounded once on some targets and twice on others. Only for tests with room for either.
template <int N>
GLINT_INLINE Floats<N> rough_mul_add(Floats<N> a, Floats<N> b, Floats<N> c) {
  GLINT_RETURN_EACH(Floats<N>, N, hn::MulAdd(a.raw[i], b.raw[i], c.raw[i]));
}
/// c - a * b, likewise.
template <int N>
GLINT_INLINE Floats<N> rough_mul_sub(Floats<N> a, Floats<N> b, Floats<N> c) {
  GLINT_RETURN_EACH(Floats<N>, N, hn::NegMulAdd(a.raw[i], b.raw[i], c.raw[i]));
}

template <int N>
GLINT_INLINE Floats<N> select(Masks<N> mask, std::type_identity_t<Floats<N>> yes,
                              std::type_identity_t<Floats<N>> no) {
  GLINT_RETURN_EACH(Floats<N>, N, hn::IfThenElse(mask.raw[i], yes.raw[i], no.raw[i]));
}

GLINT_INLINE void operator+=(Float& a, Float b) { a = a + b; }
GLINT_INLINE void operator*=(Float& a, Float b) { a = a * b; }
/// Adding zero removes a -0, on which targets disagree.
GLINT_INLINE Float floor(Float a) {
  GLINT_RETURN_EACH(Float, lanes, hn::Add(hn::Floor(a.raw[i]), hn::Zero(FloatTag<lanes>())));
}
/// A NaN becomes `low`.
GLINT_INLINE Float clamp(Float a, Float low, Float high) { return min(max(a, low), high); }
GLINT_INLINE Float saturate(Float a) { return clamp(a, 0.0F, 1.0F); }

template <int N>
GLINT_INLINE Masks<N> operator&(Masks<N> a, Masks<N> b) {
  GLINT_RETURN_EACH(Masks<N>, N, hn::And(a.raw[i], b.raw[i]));
}
template <int N>
GLINT_INLINE Masks<N> operator|(Masks<N> a, Masks<N> b) {
  GLINT_RETURN_EACH(Masks<N>, N, hn::Or(a.raw[i], b.raw[i]));
}
template <int N>
GLINT_INLINE Masks<N> operator~(Masks<N> a) {
  GLINT_RETURN_EACH(Masks<N>, N, hn::Not(a.raw[i]));
}
template <int N>
GLINT_INLINE Masks<N> except(Masks<N> a, Masks<N> b) {
  GLINT_RETURN_EACH(Masks<N>, N, hn::AndNot(b.raw[i], a.raw[i]));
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
  return hn::AllFalse(FloatTag<N>(),
                      registers_for<N> == 1 ? a.raw[0] : hn::Or(a.raw[0], a.raw[registers_for<N> - 1]));
}
template <int N>
GLINT_INLINE bool any(Masks<N> a) {
  return !none(a);
}
template <int N = lanes>
GLINT_INLINE Masks<N> first_lanes(int count) {
  GLINT_RETURN_EACH(Masks<N>, N, hn::FirstN(FloatTag<N>(), std::max(count - i * register_lanes, 0)));
}
GLINT_INLINE Mask no_lanes() { return first_lanes(0); }

/// Bit i is lane i.
template <int N>
GLINT_INLINE std::uint32_t bits(Masks<N> mask) {
  using Bits = std::conditional_t<(N / registers_for<N> > 8), std::uint16_t, std::uint8_t>;
  std::uint32_t result = 0;
  GLINT_EACH(N, std::uint8_t bytes[8]; hn::StoreMaskBits(FloatTag<N>(), mask.raw[i], bytes);
             result |= std::uint32_t{read_lane<Bits>(bytes, 0)} << i * register_lanes);
  return result;
}

GLINT_INLINE Mask mask_of(std::uint32_t lane_bits) {
  Mask result;
  GLINT_EACH(lanes, std::uint8_t bytes[8];
             write_lane<std::uint64_t>(bytes, 0, lane_bits >> i * register_lanes);
             result.raw[i] = hn::LoadMaskBits(FloatTag<lanes>(), bytes));
  return result;
}

GLINT_INLINE int count(std::uint32_t lane_bits) { return __builtin_popcount(lane_bits); }
GLINT_INLINE int count(Mask mask) { return count(bits(mask)); }
GLINT_INLINE int first(std::uint32_t lane_bits) { return __builtin_ctz(lane_bits); }

GLINT_INLINE UInt operator+(UInt a, UInt b) { GLINT_RETURN_EACH(UInt, lanes, hn::Add(a.raw[i], b.raw[i])); }
GLINT_INLINE UInt operator-(UInt a, UInt b) { GLINT_RETURN_EACH(UInt, lanes, hn::Sub(a.raw[i], b.raw[i])); }
GLINT_INLINE UInt operator*(UInt a, UInt b) { GLINT_RETURN_EACH(UInt, lanes, hn::Mul(a.raw[i], b.raw[i])); }
GLINT_INLINE UInt operator&(UInt a, UInt b) { GLINT_RETURN_EACH(UInt, lanes, hn::And(a.raw[i], b.raw[i])); }
GLINT_INLINE UInt operator|(UInt a, UInt b) { GLINT_RETURN_EACH(UInt, lanes, hn::Or(a.raw[i], b.raw[i])); }
GLINT_INLINE UInt operator^(UInt a, UInt b) { GLINT_RETURN_EACH(UInt, lanes, hn::Xor(a.raw[i], b.raw[i])); }
GLINT_INLINE UInt operator<<(UInt a, int shift) {
  GLINT_RETURN_EACH(UInt, lanes, hn::ShiftLeftSame(a.raw[i], shift));
}
GLINT_INLINE UInt operator>>(UInt a, int shift) {
  GLINT_RETURN_EACH(UInt, lanes, hn::ShiftRightSame(a.raw[i], shift));
}
GLINT_INLINE Mask equal(UInt a, UInt b) {
  GLINT_RETURN_EACH(Mask, lanes, hn::RebindMask(FloatTag<lanes>(), hn::Eq(a.raw[i], b.raw[i])));
}
GLINT_INLINE Mask operator<(UInt a, UInt b) {
  GLINT_RETURN_EACH(Mask, lanes, hn::RebindMask(FloatTag<lanes>(), hn::Lt(a.raw[i], b.raw[i])));
}
GLINT_INLINE Mask has_any(UInt a, UInt flags) { return ~equal(a & flags, 0U); }
GLINT_INLINE UInt choose(Mask mask, UInt yes, UInt no) {
  GLINT_RETURN_EACH(UInt, lanes,
                    hn::IfThenElse(hn::RebindMask(UIntTag(), mask.raw[i]), yes.raw[i], no.raw[i]));
}

GLINT_INLINE UInt as_bits(Float a) { GLINT_RETURN_EACH(UInt, lanes, hn::BitCast(UIntTag(), a.raw[i])); }
GLINT_INLINE Float from_bits(UInt a) {
  GLINT_RETURN_EACH(Float, lanes, hn::BitCast(FloatTag<lanes>(), a.raw[i]));
}
/// Reads `a` as signed.
GLINT_INLINE Float to_float(UInt a) {
  GLINT_RETURN_EACH(Float, lanes, hn::ConvertTo(FloatTag<lanes>(), hn::BitCast(IntTag(), a.raw[i])));
}
/// Rounds towards zero, to two's complement. Targets disagree out of range, hence the clamp.
GLINT_INLINE UInt to_integer(Float a) {
  const Float bounded = clamp(a, -1e9F, 1e9F);
  GLINT_RETURN_EACH(UInt, lanes, hn::BitCast(UIntTag(), hn::ConvertTo(IntTag(), bounded.raw[i])));
}

/// Lane i of the result is values[at[i]], for every lane.
GLINT_INLINE Float gather(const float* values, UInt at) {
  GLINT_RETURN_EACH(Float, lanes,
                    hn::GatherIndex(FloatTag<lanes>(), values, hn::BitCast(IntTag(), at.raw[i])));
}

/// Lane i of the result is a[from[i]].
GLINT_INLINE Float permute(Float a, UInt from) {
  const UInt within = from & (register_lanes - 1U);
  Float of_first, of_last;
  GLINT_EACH(lanes,
             const auto indices = hn::IndicesFromVec(FloatTag<lanes>(), hn::BitCast(IntTag(), within.raw[i]));
             of_first.raw[i] = hn::TableLookupLanes(a.raw[0], indices);
             of_last.raw[i] = hn::TableLookupLanes(a.raw[registers_for<lanes> - 1], indices));
  return select(equal(within, from), of_first, of_last);
}

using Register = Floats<register_lanes>;

/// Unlike register_of, it does not go through memory.
GLINT_INLINE Register first_register(Float a) {
  Register result;
  result.raw[0] = a.raw[0];
  return result;
}

/// Lanes from `part` times register_lanes on.
GLINT_INLINE Register register_of(const Float& a, int part) {
  return Register::load(reinterpret_cast<const float*>(&a) + part * register_lanes);
}

/// The lane-wise greater of the registers.
GLINT_INLINE Register folded(Float a) {
  Register result;
  result.raw[0] = hn::Max(a.raw[0], a.raw[registers_for<lanes> - 1]);
  return result;
}

GLINT_INLINE float largest(Float a) {
  return hn::GetLane(hn::MaxOfLanes(FloatTag<lanes>(), folded(a).raw[0]));
}

/// The greater of each two neighbouring lanes: those of `a`, then those of `b`.
GLINT_INLINE Register max_of_pairs(Register a, Register b) {
#if HWY_TARGET != HWY_SCALAR
  const auto odd = hn::ConcatOdd(FloatTag<lanes>(), b.raw[0], a.raw[0]);
  a.raw[0] = hn::ConcatEven(FloatTag<lanes>(), b.raw[0], a.raw[0]);
  b.raw[0] = odd;
#endif
  return max(a, b);
}

#undef GLINT_RETURN_EACH
#undef GLINT_EACH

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
