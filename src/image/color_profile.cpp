#include "image/color_profile.hpp"

#define CMS_NO_REGISTER_KEYWORD
#include <lcms2.h>

#include <algorithm>
#include <memory>

#include "base/isolation.hpp"
#include "base/late_library.hpp"

namespace glint {
namespace {

struct LittleCms : LateLibrary {
  LittleCms() : LateLibrary(GLINT_LCMS_FILE) {}

  GLINT_LATE_FUNCTION(cmsOpenProfileFromMem);
  GLINT_LATE_FUNCTION(cmsCreate_sRGBProfile);
  GLINT_LATE_FUNCTION(cmsCloseProfile);
  GLINT_LATE_FUNCTION(cmsGetColorSpace);
  GLINT_LATE_FUNCTION(cmsCreateTransform);
  GLINT_LATE_FUNCTION(cmsDeleteTransform);
  GLINT_LATE_FUNCTION(cmsDoTransform);
};

}  // namespace

Bitmap converted_by_profile(std::string_view profile, const Bitmap& stored) {
  static const LittleCms cms;
  using Profile = std::unique_ptr<void, decltype(cms.cmsCloseProfile)>;
  const Profile source(cms.cmsOpenProfileFromMem(profile.data(), profile.size()), cms.cmsCloseProfile);
  const Profile srgb(cms.cmsCreate_sRGBProfile(), cms.cmsCloseProfile);
  if (!source || !srgb) return {};
  const bool has_bytes = !stored.bytes.empty(), grey = cms.cmsGetColorSpace(source.get()) == cmsSigGrayData;
  const cmsUInt32Number rgba = has_bytes ? TYPE_RGBA_8 : TYPE_RGBA_FLT;
  const cmsUInt32Number first_of_four = (has_bytes ? TYPE_GRAY_8 : TYPE_GRAY_FLT) | EXTRA_SH(3);
  // Its short cut for grey takes too few samples of the curve, and lifts the shadows.
  const std::unique_ptr<void, decltype(cms.cmsDeleteTransform)> transform(
      cms.cmsCreateTransform(source.get(), grey ? first_of_four : rgba, srgb.get(), rgba,
                             INTENT_RELATIVE_COLORIMETRIC, grey ? cmsFLAGS_NOOPTIMIZE : 0),
      cms.cmsDeleteTransform);
  if (!transform) return {};
  const std::size_t pixels = static_cast<std::size_t>(stored.width) * stored.height;
  allow_for_unpacked(pixels);
  Bitmap result = stored;  // With its alpha, which the library leaves alone.
  if (has_bytes) {
    cms.cmsDoTransform(transform.get(), stored.bytes.data(), result.bytes.data(), pixels);
  } else {
    cms.cmsDoTransform(transform.get(), stored.floats.data(), result.floats.data(), pixels);
  }
  for (float& value : result.floats) value = value > 0 ? std::min(value, 1.0F) : 0;
  return result;
}

}  // namespace glint
