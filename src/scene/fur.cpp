#include "scene/fur.hpp"

#include "base/fail.hpp"

namespace glint {
namespace {

const Fur* fur_of(const Object& object) {
  const auto* curves = std::get_if<Curves>(&object.shape);
  return curves != nullptr ? curves->fur.get() : nullptr;
}

}  // namespace

bool is_skin(const Object& object) { return !object.is_piece && fur_of(object) == nullptr; }

Curves make_coat(std::shared_ptr<const Fur> fur) {
  static const auto no_strands = std::make_shared<const Strands>();
  return {no_strands, std::move(fur)};
}

std::vector<Pelt> pelts_of(std::span<const Object> objects) {
  std::vector<Pelt> pelts;
  for (std::size_t next = 0; next < objects.size();) {
    const std::size_t first = next++;
    const Fur* fur = fur_of(objects[first]);
    if (fur == nullptr) continue;
    while (next < objects.size() && fur_of(objects[next]) == fur) ++next;
    Pelt& pelt = pelts.emplace_back(Pelt{fur->style.get(), first - std::min(fur->covered, first), first});
    for (std::size_t i = pelt.first_covered; i < first; ++i) {
      if (is_skin(objects[i])) pelt.skins.push_back(i);
    }
    if (pelt.skins.size() != next - first)
      fail("{}: the objects that this fur grows on cannot be split or left out", objects[first].name);
  }
  return pelts;
}

}  // namespace glint
