#include "batch/revision_tag.hpp"

#include "base/number_text.hpp"
#include "image/text_tags.hpp"

namespace glint {
namespace {

constexpr const char* revision_tag_name = "glint:sampling";

}  // namespace

std::string with_revision(std::string bytes, const RenderSettings& settings, int revision) {
  if (settings.integrator != Integrator::path) return bytes;
  return with_text_tag(std::move(bytes), revision_tag_name, std::to_string(revision));
}

std::optional<int> recorded_revision(std::string_view bytes) {
  return number_from_text<int>(find_text_tag(bytes, revision_tag_name).value_or(""));
}

}  // namespace glint
