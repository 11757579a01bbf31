#include "formats/models/collada/transforms.hpp"

#include "formats/scanner.hpp"

namespace glint::collada {

Transform matrix_at(const std::vector<double>& numbers, std::size_t first) {
  if (numbers.size() < first + 16) return {};
  const auto column = [&](std::size_t i) {
    return Vec3{numbers[first + i], numbers[first + 4 + i], numbers[first + 8 + i]};
  };
  return Transform::from_columns(column(0), column(1), column(2), column(3));
}

std::size_t transform_size(Element element) {
  if (is(element, "translate") || is(element, "scale")) return 3;
  return is(element, "rotate") ? 4 : is(element, "lookat") ? 9 : is(element, "matrix") ? 16 : 0;
}

Transform transform_of(Element element, const std::vector<double>& numbers) {
  const auto vector = [&](std::size_t i) { return Vec3{numbers[i], numbers[i + 1], numbers[i + 2]}; };
  if (is(element, "translate")) return Transform::translation(vector(0));
  if (is(element, "scale")) return Transform::scaling(vector(0));
  if (is(element, "rotate"))
    return vector(0) == Vec3{} ? Transform() : Transform::rotation(vector(0), numbers[3]);
  if (is(element, "matrix")) return matrix_at(numbers);
  const Vec3 back = normalized(vector(0) - vector(3)), right = normalized(cross(vector(6), back));
  return Transform::from_columns(right, cross(back, right), back, vector(0));
}

std::vector<Element> transforms_of(const Document& document, Element node) {
  std::vector<Element> list;
  for (const Element element : node) {
    if (transform_size(element) > 0) list.push_back(element);
  }
  // Blender lists its scale first and its move last, and means them the other way round.
  if (document.is_from_blender && !list.empty() && is(list.front(), "scale") && is(list.back(), "translate"))
    std::swap(list.front(), list.back());
  return list;
}

Transform to_world(Element asset) {
  const double metres = Scanner(asset.child("unit").attribute("meter").value(), "").try_number().value_or(1);
  const std::string_view up = asset.child_value("up_axis");
  const Transform turn = up == "Z_UP"   ? Transform::rotation({1, 0, 0}, -90)
                         : up == "X_UP" ? Transform::rotation({0, 0, 1}, 90)
                                        : Transform();
  return Transform::scaling(Vec3::all(metres > 0 ? metres : 1)) * turn;
}

}  // namespace glint::collada
