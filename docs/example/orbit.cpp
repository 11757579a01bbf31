#include <cmath>
#include <glint/renderer.hpp>
#include <iostream>

int main() try {
  glint::plain::Scene scene;
  scene.camera = {.eye = {0, 2, 6}};
  scene.settings = {{"width", 160}, {"height", 120}, {"background", "#80a0c0"}};
  scene.materials = {{.kd = {0.8, 0.1, 0.1}, .ks = {0.5, 0.5, 0.5}}};
  scene.lights = {glint::plain::DirectionalLight{.direction = {1, -2, -1}}};
  scene.objects = {{.shape = glint::plain::Sphere{}, .material = 0},
                   {.shape = glint::plain::Plane{.point = {0, -1, 0}}}};

  glint::Renderer renderer(glint::make_scene(scene));
  for (int i = 0; i < 6; ++i) {
    const glint::plain::Camera camera{.eye = {6 * std::sin(i), 2, 6 * std::cos(i)}};
    const glint::Frame frame = renderer.render({.camera = camera, .passes = {"depth"}});
    frame.save("orbit" + std::to_string(i) + ".png");
    std::cout << "the middle is " << frame["depth"].pixel(80, 60)[0] << " away\n";
  }
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
