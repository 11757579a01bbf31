#pragma once

#include <atomic>
#include <map>

#include "glint/error.hpp"
#include "glint/plain.hpp"
#include "glint/render.hpp"

namespace glint {

class TileRenderer;

/// One picture to render. As it starts out, it is the scene's own. Nothing carries over to the next.
struct Take {
  /// Replaces the scene's camera. The studio's lights, if it has them, go along.
  std::optional<plain::Camera> camera;
  /// Of the blocks `render` and `camera`, such as "width", "samples" and "camera.view". They win over all
  /// else.
  Settings settings;
  /// As for --pass. There is always "color".
  std::vector<std::string> passes;
  /// Of an animation.
  std::optional<double> frame;
  /// Above 0, the camera circles the subject in this many frames.
  int turntable = 0;
  /// In a large scene, another eye gets the pixels of a scene that was loaded with it only up to rounding.
  /// This makes them equal, and builds the BVH again. A `camera.matrix` needs neither.
  bool exact = false;

  /// Is told the share that is done, from any thread but from one at a time.
  std::function<void(double)> on_progress;
  /// Once it is true, Renderer::render throws Cancelled.
  const std::atomic<bool>* stop = nullptr;

  /// Moves the objects, parts or assemblies of these names or paths, from where the scene has them.
  std::map<std::string, plain::Transform> transforms;
  /// That to which the motion pass leads. Without it, that is the next frame.
  std::shared_ptr<const Take> next;
};

struct Frame {
  /// Linear, by the names of their passes.
  std::map<std::string, Image> images;
  /// The encoding that the scene and the take ask for.
  Display display;
  /// That of the picture: camera to world by rows, and fx, fy, cx and cy.
  std::array<double, 16> camera_matrix{};
  std::array<double, 4> intrinsics{};
  double build_seconds = 0, render_seconds = 0;

  /// Throws Error if that pass was not rendered.
  const Image& operator[](const std::string& pass) const;
  /// Writes the files of the command line: "a.png", and passes as "a.depth.png". The other two are as
  /// --pass-format and --layers. Throws Error.
  void save(const std::filesystem::path& file, const std::string& pass_format = {},
            bool layers = false) const;
  /// The bytes of one pass's file, in a format such as "png". Throws Error.
  std::string encoded(const std::string& format, const std::string& pass = "color") const;
};

class Cancelled : public Error {
 public:
  Cancelled() : Error("the render was cancelled") {}
};

/// Renders any number of takes of a scene. The first builds the BVH, and the others share it. For one
/// thread's use at a time; it remains usable after any exception.
class Renderer {
 public:
  /// Throws Error.
  explicit Renderer(Scene scene, RenderOptions options = {});
  Renderer(Renderer&& other) noexcept;
  Renderer& operator=(Renderer&& other) noexcept;
  ~Renderer();

  /// Throws Error, and whatever `on_progress` throws.
  Frame render(const Take& take = {});

  // The two halves of render(), for glint's own commands, which save and share out tiles. Their types are not
  // part of the public interface. They work with the caller's threads, and their results last until a take
  // differs.
  const SceneDescription& set(const Take& take);
  const TileRenderer& tiles();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace glint
