#include "scene/scene.hpp"

#include "glint/scene.hpp"

namespace glint {

Scene::Scene(std::shared_ptr<const SceneDescription> description) : description_(std::move(description)) {}

Display Scene::display() const { return description_->settings.display; }

}  // namespace glint
