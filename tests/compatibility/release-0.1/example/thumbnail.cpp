#include <glint/render.hpp>
#include <iostream>

int main(int argc, char** argv) try {
  if (argc != 3) throw std::runtime_error("usage: thumbnail SCENE IMAGE");
  const glint::Scene scene = glint::load(argv[1], {.overrides = {"/render/width=160", "/render/height=120"}});
  glint::write_image(glint::render(scene), argv[2], scene.display());
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
