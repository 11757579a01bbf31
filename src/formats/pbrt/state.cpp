#include "formats/pbrt/state.hpp"

namespace glint::pbrt {

Transform transform_of(Context& context, const Statement& statement) {
  const std::vector<double>& n = statement.numbers;
  const auto at = [&](std::size_t i) { return Vec3{n[i], n[i + 1], n[i + 2]}; };
  if (statement.directive == Directive::translate) return Transform::translation(at(0));
  if (statement.directive == Directive::scale) return Transform::scaling(at(0));
  if (statement.directive == Directive::rotate) {
    if (n[0] == 0) return {};
    if (normalized(at(1)) == Vec3()) statement.place.fail("the axis of this rotation has no direction");
    return Transform::rotation(at(1), n[0]);
  }
  if (statement.directive == Directive::look_at) {
    const Vec3 forward = normalized(at(3) - at(0)), right = normalized(cross(normalized(at(6)), forward));
    if (right == Vec3()) statement.place.fail("LookAt needs a line of sight, and an up that is not along it");
    return Transform::from_columns(right, cross(forward, right), forward, at(0)).inverse();
  }
  if (n[15] == 0) statement.place.fail("the last number of a matrix must not be 0");
  if (std::abs(n[3]) + std::abs(n[7]) + std::abs(n[11]) > 1e-6)
    context.warn(statement.place, "the perspective part of this matrix is left out");
  return Transform::from_columns(at(0) / n[15], at(4) / n[15], at(8) / n[15], at(12) / n[15]);
}

Definition* Definitions::find(Kind kind, const std::string& name, const Place& place) {
  Definition*& known = names_[{kind, name}];
  if (known == nullptr) known = &all_.emplace_back(Definition{{.place = place, .words = {name}}});
  return known;
}

void Definitions::fill(Definition& definition, Statement statement) {
  const auto material = [&](const Parameter& given, const std::string& name) {
    return find(Kind::material, name, given.place);
  };
  if (const Parameter* both = statement.find("materials", type::string)) {
    if (both->words.size() != 2) both->fail("needs two names");
    definition.ingredients = {material(*both, both->words[0]), material(*both, both->words[1])};
  }
  const Parameter *first = statement.find("namedmaterial1", type::string),
                  *second = statement.find("namedmaterial2", type::string);
  if (first != nullptr && second != nullptr)
    definition.ingredients = {material(*first, first->word()), material(*second, second->word())};
  definition.statement = std::move(statement);
  definition.is_defined = true;
}

Definition* Definitions::define(Kind kind, Statement statement, const Transform& transform) {
  Definition*& known = names_[{kind, statement.words[0]}];
  const bool is_awaited = known != nullptr && !known->is_defined;
  Definition& definition = is_awaited ? *known : all_.emplace_back();
  definition.transform = transform;
  fill(definition, std::move(statement));
  if (known != nullptr && !is_awaited && kind != Kind::medium) replaced_.emplace_back(&known, known);
  return known = &definition;
}

Definition* Definitions::add_unnamed(Statement statement) {
  Definition& definition = all_.emplace_back();
  fill(definition, std::move(statement));
  return &definition;
}

void Definitions::restore(std::size_t mark) {
  for (; replaced_.size() > mark; replaced_.pop_back()) *replaced_.back().first = replaced_.back().second;
}

}  // namespace glint::pbrt
