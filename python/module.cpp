// glint._native: the public interface as it is, for python/glint/ to dress.
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <future>
#include <mutex>

#include "glint/compare.hpp"
#include "glint/renderer.hpp"

namespace {

namespace py = pybind11;
using namespace pybind11::literals;

template <typename T>
using DenseArray = py::array_t<T, py::array::c_style | py::array::forcecast>;

/// Messages may quote any bytes of a file.
py::str text_of(const std::string& bytes) {
  return py::reinterpret_steal<py::str>(PyUnicode_DecodeUTF8(bytes.data(), std::ssize(bytes), "replace"));
}

/// Runs `work` without the interpreter. Python hears of signals only on its main thread, so the caller keeps
/// watch. If a handler or `meanwhile` raises, it sets `stop`, and waits for the work to notice.
template <typename Work>
auto while_watching(const Work& work, std::atomic<bool>& stop, const std::function<void()>& meanwhile) {
  auto result = std::async(std::launch::async, work);
  const auto is_ready_within = [&](std::chrono::milliseconds time) {
    const py::gil_scoped_release others_may_run;
    return result.wait_for(time) == std::future_status::ready;
  };
  try {
    while (!is_ready_within(std::chrono::milliseconds(20))) {
      if (PyErr_CheckSignals() != 0) throw py::error_already_set();
      meanwhile();
    }
  } catch (...) {
    stop = true;
    const py::gil_scoped_release others_may_run;
    result.wait();
    throw;
  }
  return result.get();
}

glint::Settings to_settings(const py::dict& given) {
  glint::Settings settings;
  for (const auto& [name, value] : given)
    settings.push_back(
        {name.cast<std::string>(), std::visit([](auto each) { return glint::SettingValue(std::move(each)); },
                                              value.cast<glint::SettingValue::variant>())});
  return settings;
}

glint::Image to_image(const DenseArray<float>& pixels) {
  if (pixels.ndim() != 3 || pixels.size() == 0 || (pixels.shape(2) != 3 && pixels.shape(2) != 4))
    throw glint::Error("an image is an array of rows, columns, and 3 or 4 channels");
  glint::Image image(static_cast<int>(pixels.shape(1)), static_cast<int>(pixels.shape(0)),
                     static_cast<int>(pixels.shape(2)));
  std::copy_n(pixels.data(), pixels.size(), image.values().data());
  return image;
}

/// The scene, and its warnings. With `json`, that stands in for the file.
py::tuple load(const std::string& file, std::optional<std::string> json,
               const std::map<std::string, py::array>& given, const py::dict& settings,
               const std::vector<std::string>& overrides, const std::vector<std::string>& allow,
               const glint::Definitions& definitions, bool strict) {
  glint::Arrays arrays;
  for (const auto& [name, array] : given) {
    const DenseArray<double> values(array);
    arrays[name] = {{values.shape(), values.shape() + values.ndim()},
                    {values.data(), values.data() + values.size()},
                    py::isinstance<py::array_t<std::uint8_t>>(array)};
  }
  std::mutex mutex;
  std::vector<std::string> warnings;
  glint::LoadOptions options{.overrides = overrides,
                             .strict = strict,
                             .allow = {allow.begin(), allow.end()},
                             .settings = to_settings(settings)};
  options.definitions = definitions;
  options.on_warning = [&](const std::string& warning) {
    const std::lock_guard lock(mutex);
    warnings.push_back(warning);
  };
  const glint::Scene scene = [&] {
    const py::gil_scoped_release others_may_run;
    return json ? glint::load_text(std::move(*json), file, options, arrays) : glint::load(file, options);
  }();
  py::list texts;
  for (const std::string& warning : warnings) texts.append(text_of(warning));
  return py::make_tuple(scene, texts);
}

/// Python's threads take turns at it.
struct SharedRenderer {
  glint::Renderer renderer;
  std::mutex turn;

  glint::Frame render(glint::Take take, const py::object& on_progress) {
    std::atomic<bool> stop = false;
    std::atomic<double> done = 0;
    take.stop = &stop;
    take.on_progress = [&](double share) { done = share; };
    const auto tell = [&] {
      if (!on_progress.is_none()) on_progress(done.load());
    };
    glint::Frame frame = while_watching(
        [&] {
          const std::lock_guard lock(turn);
          return renderer.render(take);
        },
        stop, tell);
    tell();
    return frame;
  }
};

void bind_rendering(py::module_& module) {
  const py::class_<glint::Scene> scene(module, "Scene");
  module.def("load", load);
  py::class_<glint::Take, std::shared_ptr<glint::Take>>(module, "Take")
      .def(py::init([](const py::dict& settings, std::vector<std::string> passes, std::optional<double> frame,
                       bool exact, std::map<std::string, glint::plain::Transform> transforms,
                       const std::shared_ptr<glint::Take>& next) {
        return glint::Take{.settings = to_settings(settings),
                           .passes = std::move(passes),
                           .frame = frame,
                           .exact = exact,
                           .transforms = std::move(transforms),
                           .next = next};
      }));
  py::class_<SharedRenderer>(module, "Renderer")
      .def(py::init([](const glint::Scene& of, int threads, const std::string& simd) {
        return new SharedRenderer{glint::Renderer(of, {threads, simd})};
      }))
      .def("render", &SharedRenderer::render);
  const py::call_guard<py::gil_scoped_release> unlocked;
  py::class_<glint::Frame>(module, "Frame")
      .def_readonly("camera_matrix", &glint::Frame::camera_matrix)
      .def_readonly("intrinsics", &glint::Frame::intrinsics)
      .def_readonly("build_seconds", &glint::Frame::build_seconds)
      .def_readonly("render_seconds", &glint::Frame::render_seconds)
      .def("images",
           [](const py::object& self) {
             py::dict arrays;
             for (auto& [name, image] : self.cast<glint::Frame&>().images)
               arrays[text_of(name)] = py::array_t<float>({image.height(), image.width(), image.channels()},
                                                          image.values().data(), self);
             return arrays;
           })
      .def(
          "save",
          [](const glint::Frame& frame, const std::string& file, const std::string& format, bool layers) {
            frame.save(file, format, layers);
          },
          unlocked)
      .def("png", [](const glint::Frame& frame) { return py::bytes(frame.encoded("png")); });
}

void bind_comparing(py::module_& module) {
  module.def(
      "compare", [](const py::object& image, const py::object& reference, std::optional<double> max_diff,
                    std::optional<double> max_pixels, std::optional<double> max_flip,
                    std::optional<double> min_psnr, std::optional<double> min_ssim, bool is_percent) {
        using Side = std::variant<std::filesystem::path, glint::Image>;
        const auto side_of = [](const py::object& given) {
          return py::isinstance<py::bytes>(given) ? Side(given.cast<std::string>()) : Side(to_image(given));
        };
        const Side first = side_of(image), second = side_of(reference);
        const glint::Tolerances tolerances{max_diff, max_pixels, max_flip, min_psnr, min_ssim, is_percent};
        const glint::Comparison result = [&] {
          const py::gil_scoped_release others_may_run;
          return std::visit([&](const auto& a, const auto& b) { return glint::compare(a, b, tolerances); },
                            first, second);
        }();
        py::dict facts("failures"_a = result.failures, "likely_cause"_a = result.likely_cause);
        if (const auto& m = result.metrics) {
          facts.attr("update")("differing_pixels"_a = m->differing_pixels, "max_diff"_a = m->max_diff,
                               "rmse"_a = m->rmse, "psnr"_a = m->psnr, "ssim"_a = m->ssim,
                               "flip_mean"_a = m->flip_mean, "flip_max"_a = m->flip_max);
        }
        return facts;
      });
}

}  // namespace

PYBIND11_MODULE(_native, module) {
  static const py::handle error = py::exception<glint::Error>(module, "Error").release();
  error.attr("__module__") = "glint";
  // NOLINTNEXTLINE(performance-unnecessary-value-param): pybind11 asks for this signature.
  py::register_exception_translator([](std::exception_ptr thrown) {
    try {
      std::rethrow_exception(thrown);
    } catch (const glint::Error& bad_input) {
      PyErr_SetObject(error.ptr(), text_of(bad_input.what()).ptr());
    }
  });
  module.attr("version") = GLINT_VERSION;
  module.def("set_reader_program", [](const std::string& file) { glint::set_reader_program(file); });
  bind_rendering(module);
  bind_comparing(module);
}
