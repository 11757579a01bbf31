#include "formats/pbrt/pbrt.hpp"

#include "base/fail.hpp"
#include "base/stop.hpp"
#include "formats/gzip.hpp"
#include "formats/models/model_limits.hpp"
#include "formats/pbrt/parser.hpp"
#include "formats/pbrt/state.hpp"
#include "formats/text.hpp"
#include "scene/keyframes.hpp"

namespace glint::pbrt {
namespace {

std::string scene_text(std::string bytes, const std::string& name) {
  return decode_text(without_gzip(std::move(bytes), name), name);
}

/// Only version 3 has that directive.
bool has_world_end(std::string_view text) {
  const std::string_view tail = text.substr(text.size() - std::min<std::size_t>(text.size(), 1 << 16));
  const std::size_t found = tail.rfind("WorldEnd");
  if (found == std::string_view::npos) return false;
  const std::size_t before = tail.find_last_of("\r\n#", found);
  return before == std::string_view::npos || tail[before] != '#';
}

/// Carries out the statements in their order.
class Interpreter {
 public:
  Interpreter(ModelFile& file, Draft& draft) : draft_(draft), context_(file, draft.scene), world_(context_) {}

  void run() {
    ModelFile& file = context_.file;
    std::string text = scene_text(std::move(file.bytes), file.name());
    context_.is_version_3 = has_world_end(text);
    fresh_bytes_ = text.size();
    read(std::exchange(text, {}), file.name());
    if (!is_in_world_) Place{&file.name()}.fail("there is no WorldBegin, and no shape");
    for (const Block& block : blocks_) context_.warn(block.place, "this block never ends");
    world_.finish(camera_medium_);
    context_.finish();
  }

 private:
  using Kind = Definitions::Kind;

  struct Block {
    Directive end;
    Place place;
    GraphicsState state;
    std::size_t names;
  };

  void read(std::string_view text, const std::string& name) {
    Parser parser(text, name);
    while (std::optional<Statement> statement = parser.next()) {
      if (++statements_ % 4096 == 0) stop_if_asked();
      complete(*statement);
      carry_out(*statement);
    }
  }

  void read_included(const Statement& statement) {
    constexpr std::size_t deepest = 64, cost_of_opening = 4096;
    const FileGate::Found found = context_.find_file(statement.place, statement.words[0], "the file");
    std::error_code unknown;
    if (std::ranges::count(open_files_, found.target) > 0 ||
        std::filesystem::equivalent(found.target, context_.file.path, unknown))
      statement.place.fail(fmt::format("{} includes itself", quoted_word(statement.kind())));
    if (open_files_.size() == deepest)
      statement.place.fail(fmt::format("files are nested more than {} deep", deepest));
    const auto [entry, is_new] = file_names_.try_emplace(found.target, found.name.lexically_normal());
    const std::string text = scene_text(context_.file.gate.read(found), entry->second);
    is_new ? fresh_bytes_ += text.size() : repeated_bytes_ += text.size() + cost_of_opening;
    if (const std::uint64_t most = limits::unpacked_bytes(fresh_bytes_); repeated_bytes_ > most)
      statement.place.fail(
          fmt::format("files that are included again and again come to more than {} bytes", most));
    open_files_.push_back(found.target);
    const GraphicsState before = state_;
    read(text, entry->second);
    if (statement.directive == Directive::import) state_ = before;
    open_files_.pop_back();
  }

  /// Adds what the statement takes from the state.
  void complete(Statement& statement) {
    for (Parameter& parameter : statement.parameters) {
      parameter.color_space = state_.color_space;
      if (parameter.type != type::texture) continue;
      parameter.float_texture = names_.find(Kind::float_texture, parameter.word(), parameter.place);
      parameter.color_texture = names_.find(Kind::color_texture, parameter.word(), parameter.place);
    }
    if (state_.defaults.empty()) return;
    using enum Directive;
    const Directive which = statement.directive;
    const auto found = state_.defaults.find(which == shape                                        ? "shape"
                                            : which == light_source || which == area_light_source ? "light"
                                            : which == material || which == make_named_material   ? "material"
                                            : which == make_named_medium                          ? "medium"
                                            : which == texture                                    ? "texture"
                                                                                                  : "");
    if (found != state_.defaults.end())
      statement.parameters.insert(statement.parameters.begin(), found->second->begin(), found->second->end());
  }

  void add_defaults(Statement& statement) {
    constexpr std::size_t most = 200;
    const std::string& target = statement.words[0];
    if (target != "shape" && target != "light" && target != "material" && target != "medium" &&
        target != "texture")
      statement.place.fail(R"(the target must be "shape", "light", "material", "medium" or "texture")");
    auto& defaults = state_.defaults[target];
    std::vector<Parameter> list = defaults ? *defaults : std::vector<Parameter>();
    for (Parameter& parameter : statement.parameters) {
      std::erase_if(list, [&](const Parameter& earlier) { return earlier.name == parameter.name; });
      parameter.is_read = true;
      list.push_back(std::move(parameter));
    }
    if (list.size() > most)
      statement.place.fail(fmt::format("a target may have at most {} attributes", most));
    defaults = std::make_shared<const std::vector<Parameter>>(std::move(list));
  }

  void begin_block(Directive end, const Place& place) {
    constexpr std::size_t deepest = 10'000;
    if (blocks_.size() == deepest) place.fail(fmt::format("blocks are nested more than {} deep", deepest));
    blocks_.push_back({end, place, state_, names_.mark()});
  }

  void end_block(const Statement& statement) {
    // Version 3 has a stack for each kind, so they may cross.
    const auto open = std::find_if(blocks_.rbegin(), blocks_.rend(),
                                   [&](const Block& each) { return each.end == statement.directive; });
    if (open == blocks_.rend()) return context_.warn(statement.place, "this ends no block");
    if (statement.directive == Directive::object_end) world_.end_object();
    if (statement.directive == Directive::transform_end) {
      state_.transform = open->state.transform;
      state_.moves_start = open->state.moves_start;
    } else {
      state_ = open->state;
      if (context_.is_version_3) names_.restore(open->names);
    }
    blocks_.erase(std::next(open).base());
  }

  void set_option(Statement& statement) {
    if (is_in_world_) statement.place.fail("this must come before WorldBegin");
    if (statement.directive == Directive::film) context_.is_version_3 = statement.kind() == "image";
    if (statement.directive == Directive::camera) {
      if (!is_usable(state_.transform) || !is_usable(state_.transform.inverse()))
        statement.place.fail("the transform of the camera is flat, or out of range");
      coordinate_systems_["camera"] = options_.camera_to_world = state_.transform.inverse();
      camera_medium_ = state_.look.outside;
    }
    options_.statements[statement.directive] = std::move(statement);
  }

  /// A file of shapes alone, which is meant to be included, has no WorldBegin and no camera.
  void enter_world(bool has_camera) {
    if (std::exchange(is_in_world_, true)) return;
    has_camera = has_camera || !options_.statements.empty();
    set_view(context_, options_);
    if (!has_camera) context_.scene.camera = {.mirrored = true};
    draft_.has_camera = has_camera;
  }

  void add_shape(Statement& shape) {
    Look look = state_.look;
    // In version 3, the parameters of a shape lie over those of its material.
    if (context_.is_version_3 && look.material != nullptr && look.material->is_defined) {
      constexpr auto own = std::to_array<std::string_view>(
          {"Kd",         "Ks",         "Kr",       "Kt",      "color",     "sigma",      "roughness",
           "uroughness", "vroughness", "eta",      "index",   "k",         "opacity",    "bumpmap",
           "amount",     "reflect",    "transmit", "sigma_a", "eumelanin", "pheomelanin"});
      std::optional<Statement> changed;
      for (const Parameter& parameter : shape.parameters) {
        if (std::ranges::count(own, parameter.name) == 0) continue;
        if (!changed) changed = look.material->statement;
        for (const Parameter& earlier : changed->parameters)
          earlier.is_read = earlier.is_read || earlier.name == parameter.name;
        changed->parameters.push_back(parameter);
        parameter.is_read = true;
      }
      if (changed) look.material = names_.add_unnamed(std::move(*changed));
    }
    world_.add_shape(shape, state_.transform, look);
    context_.warn_of_unread(shape);
  }

  void move(const Statement& statement, const Transform& to) {
    if (state_.moves_start) state_.transform = to;
    if (!state_.moves_start) context_.warn(statement.place, "motion is left out: all is as at the start");
  }

  Definition* medium_named(const std::string& name, const Place& place) {
    return name.empty() ? nullptr : names_.find(Kind::medium, name, place);
  }

  void carry_out(Statement& statement) {
    using enum Directive;
    const Place place = statement.place;
    const std::string name = statement.words.empty() ? "" : statement.words[0];
    Look& look = state_.look;
    switch (statement.directive) {
      case include:
      case import: return read_included(statement);
      case camera:
      case film:
      case integrator:
      case pixel_filter:
      case sampler: return set_option(statement);
      case accelerator:
      case transform_times:
      case world_end: return;
      case option: return context_.warn_of_unread(statement);
      case world_begin:
        if (is_in_world_) place.fail("the world has begun already");
        coordinate_systems_["world"] = state_.transform = {};
        state_.moves_start = true;
        return enter_world(true);

      case identity: return move(statement, {});
      case transform: return move(statement, transform_of(context_, statement));
      case concat_transform:
      case look_at:
      case rotate:
      case scale:
      case translate: return move(statement, state_.transform * transform_of(context_, statement));
      case coordinate_system: coordinate_systems_[name] = state_.transform; return;
      case coord_sys_transform:
        if (!coordinate_systems_.contains(name))
          return context_.warn(place, fmt::format("there is no coordinate system {}", quoted_word(name)));
        state_.transform = coordinate_systems_[name];
        return;
      case active_transform:
        if (name != "All" && name != "StartTime" && name != "EndTime")
          place.fail("expected All, StartTime or EndTime");
        if (name == "StartTime") context_.warn(place, "motion is left out: all is as at the start");
        state_.moves_start = name != "EndTime";
        return;

      case attribute_begin: return begin_block(attribute_end, place);
      case transform_begin: return begin_block(transform_end, place);
      case object_begin: world_.begin_object(statement); return begin_block(object_end, place);
      case attribute_end:
      case transform_end:
      case object_end: return end_block(statement);

      case attribute: return add_defaults(statement);
      case color_space: state_.color_space = color_space_index(statement); return;
      case reverse_orientation: look.is_reversed = !look.is_reversed; return;
      case material: look.material = names_.add_unnamed(std::move(statement)); return;
      case named_material: look.material = names_.find(Kind::material, name, place); return;
      case area_light_source: look.area_light = names_.add_unnamed(std::move(statement)); return;
      case make_named_material: names_.define(Kind::material, std::move(statement), {}); return;
      case make_named_medium: names_.define(Kind::medium, std::move(statement), state_.transform); return;
      case medium_interface:
        look.inside = medium_named(name, place);
        look.outside = medium_named(statement.words.back(), place);
        return;
      case texture: {
        const std::string& holds = statement.words[1];
        if (holds != "float" && holds != "spectrum" && holds != "color")
          place.fail(R"(the type of a texture must be "float" or "spectrum")");
        const Kind kind = holds == "float" ? Kind::float_texture : Kind::color_texture;
        names_.define(kind, std::move(statement), state_.transform);
        return;
      }

      case shape: enter_world(false); return add_shape(statement);
      case object_instance: enter_world(false); return world_.add_instance(statement, state_.transform);
      case light_source:
        enter_world(false);
        add_light(context_, statement, state_.transform);
        return context_.warn_of_unread(statement);
    }
  }

  Draft& draft_;
  Context context_;
  World world_;
  Definitions names_;
  Options options_;
  GraphicsState state_;
  std::vector<Block> blocks_;
  std::map<std::string, Transform> coordinate_systems_;
  Definition* camera_medium_ = nullptr;
  bool is_in_world_ = false;
  std::vector<std::filesystem::path> open_files_;
  std::map<std::filesystem::path, std::string> file_names_;
  std::uint64_t fresh_bytes_ = 0, repeated_bytes_ = 0, statements_ = 0;
};

}  // namespace
}  // namespace glint::pbrt

namespace glint {

void read_pbrt(ModelFile& file, Draft& draft) { pbrt::Interpreter(file, draft).run(); }

std::vector<std::string> pbrt_includes(std::string bytes) {
  std::vector<std::string> names;
  try {
    const std::string no_name, text = pbrt::scene_text(std::move(bytes), no_name);
    if (text.find("Include") == std::string::npos && text.find("Import") == std::string::npos) return names;
    for (pbrt::Parser parser(text, no_name); const auto statement = parser.next();) {
      if (statement->directive == pbrt::Directive::include || statement->directive == pbrt::Directive::import)
        names.push_back(statement->words[0]);
    }
  } catch (const Error&) {
    // Loading it will tell of the fault.
  }
  return names;
}

}  // namespace glint
