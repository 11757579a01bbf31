#include "prepare/moments.hpp"

#include <numeric>

#include "base/stop.hpp"

namespace glint {
namespace {

/// An object's own records take as much as this many primitives.
constexpr std::size_t object_cost = 7;
/// Movers that cost no more than this together all get usual_moments, and their small meshes are copied, as
/// in a scene with no shutter. Whitted's stored references hold the pixels of that.
constexpr std::size_t small_cost = 4608;
/// In a path-traced scene of more primitives than this, even those glide if they can.
constexpr std::size_t large_scene = 8 * small_cost;
/// Beyond small_cost, a mesh with more triangles than this becomes an instance.
constexpr std::size_t most_copied = 16;

bool lights_move(const Animation& animation) {
  return animation.indoor_lamp || (animation.orbit && animation.studio_lights) ||
         std::ranges::any_of(animation.actors, &Animation::Actor::carries_lights);
}

bool camera_moves(const SceneDescription& scene) {
  const auto at = [&](double share) {
    return view_at(scene, scene.frame + share * scene.camera.shutter, false).camera;
  };
  return at(0.382) != at(0) || at(1) != at(0);
}

bool plays_grids(const SceneDescription& scene) {
  return std::ranges::any_of(fillings_of(scene), [](const Filling& filling) {
    return filling.volume != nullptr && filling.volume->content->frames;
  });
}

/// An animation hides a mesh by leaving it no triangles.
bool is_hidden(const Placement& placement) {
  return placement.mesh() != nullptr && placement.mesh()->mesh->triangles.empty();
}

}  // namespace

MomentMaker::MomentMaker(const SceneDescription& scene, const std::string& simd, GeometryCache& cache,
                         PreparedScene& start)
    : scene_(scene),
      simd_(simd),
      cache_(cache),
      start_(start),
      moving_(scene.objects.size()),
      has_fillings_(std::ranges::any_of(scene.materials, holds_varying_medium)) {
  if (scene.objects_move) movers_ = find_movers(scene, start.lens, start.tables.space);
  for (const Mover& mover : movers_)
    std::fill(moving_.begin() + mover.first, moving_.begin() + mover.end, true);
  const std::optional<std::vector<Object>> derived = cache.add_geometry(scene, simd, start.tables, moving_);
  has_derived_shapes_ = derived.has_value();
  still_ = start.tables.geometry;
  if (movers_.empty()) return;

  std::vector<Object> objects;
  std::vector<Role> roles;
  for (const Mover& mover : movers_) {
    for (std::uint32_t i = mover.first; i < mover.end; ++i) {
      objects.push_back((derived ? *derived : scene.objects)[i]);
      roles.push_back(role_of(mover, i, false));
    }
  }
  ShapeCaches shapes = cache.shapes;
  start.tables.geometry = join_layers({still_, shapes.layer_of(objects, roles, 1, start.tables.space)},
                                      seats_for([](const Mover& /*mover*/) { return 1; }));
}

bool MomentMaker::glows(std::uint32_t object) const {
  return !features_.empty() &&
         (features_[object].has(feature::emission) || is_hidden(still_->placements[object]));
}

Role MomentMaker::role_of(const Mover& mover, std::uint32_t object, bool thrifty) const {
  const Placement& placement = still_->placements[object];
  return {still_->first_ids[object],
          placement.instance >= 0 || is_hidden(placement) ||
              (thrifty && primitives_in(placement.shape) > most_copied),
          mover.deforms, glows(object)};
}

bool MomentMaker::can_glide(const Mover& mover) const {
  for (std::uint32_t i = mover.first; i < mover.end; ++i) {
    const Placement& placement = still_->placements[i];
    const Shape& shape = placement.shape;
    if (placement.is_piece || placement.is_planet || is_hidden(placement)) return false;
    const bool has_tree = std::holds_alternative<Curves>(shape) || std::holds_alternative<PointCloud>(shape);
    if (has_tree ? mover.deforms : !traits_of(shape).in_tree && !std::holds_alternative<Particles>(shape))
      return false;
  }
  return !has_fillings_ ||
         fillings_among(scene_, {scene_.objects.begin() + mover.first, scene_.objects.begin() + mover.end})
             .empty();
}

std::vector<std::size_t> MomentMaker::costs(bool thrifty) const {
  std::vector<std::size_t> all;
  std::size_t glowing = 0;
  for (std::uint32_t i = 0; i < moving_.size(); ++i) glowing += moving_[i] && glows(i) ? 1 : 0;
  for (const Mover& mover : movers_) {
    std::size_t& cost = all.emplace_back(0);
    for (std::uint32_t i = mover.first; i < mover.end; ++i) {
      const Placement& placement = still_->placements[i];
      const std::size_t primitives = primitives_in(placement.shape);
      const bool shared =
          placement.mesh() != nullptr ? role_of(mover, i, thrifty).is_instance : placement.has_one_id();
      cost += object_cost + (mover.deforms ? 2 * primitives : shared ? 0 : primitives);
      // The tree of all emitters is built anew when one of them moves.
      if (glows(i)) cost += start_.emitters->list.size() / glowing;
    }
  }
  return all;
}

SharedList<Seat> MomentMaker::seats_for(const std::function<std::size_t(const Mover&)>& layer_of) const {
  std::vector<Seat> seats(moving_.size());
  for (std::uint32_t i = 0; i < seats.size(); ++i) seats[i] = {0, i};
  std::array<std::uint32_t, node_width> sizes{};
  for (const Mover& mover : movers_) {
    const auto layer = static_cast<std::uint32_t>(layer_of(mover));
    for (std::uint32_t i = mover.first; i < mover.end; ++i) seats[i] = {layer, sizes.at(layer)++};
  }
  return seats;
}

MomentMaker::Counts MomentMaker::form_layers() {
  if (start_.finds_light_by_chance && start_.tables.uses(feature::emission))
    features_ = start_.tables.object_features();
  std::vector<std::size_t> each = costs(false);
  const bool thrifty = std::reduce(each.begin(), each.end()) > small_cost;
  if (thrifty) each = costs(true);
  const bool follows = camera_moves(scene_);
  const bool view_stands = !follows && !lights_move(*scene_.animation) && !plays_grids(scene_);
  std::size_t primitives = 0;
  for (const Placement& placement : still_->placements) primitives += primitives_in(placement.shape);
  // Rays of different times can then share a packet, which pays where there is much to trace.
  const bool eager = view_stands && (thrifty || (start_.finds_light_by_chance && primitives > large_scene));
  for (Mover& mover : movers_)
    mover.glides = mover.glides && (thrifty || eager || mover.is_streak) && can_glide(mover);
  const std::size_t glide_parts = choose_gliders(movers_, each, eager);
  if (has_fillings_) {
    // Equal costs keep them posed together.
    std::size_t total = 0, count = 0;
    for (std::size_t i = 0; i < each.size(); ++i) {
      total += movers_[i].glides ? 0 : each[i];
      count += movers_[i].glides ? 0 : 1;
    }
    std::ranges::fill(each, total / std::max<std::size_t>(count, 1));
  }
  std::size_t of_view =
      share_moments(movers_, each, thrifty ? moment_counts.front() : usual_moments, follows);

  for (const std::size_t count : moment_counts) add_layer(count, false, thrifty);
  add_layer(glide_parts, true, thrifty);
  std::size_t of_objects = glide_parts;
  // What glides keeps step with a camera or a lamp that may ride on it.
  const bool flows = view_stands && glide_parts > 0;
  for (const Mover& mover : movers_)
    of_objects = std::max(of_objects, flows && mover.glides ? 0 : mover.moments);
  if (lights_move(*scene_.animation)) {
    const std::size_t affordable = moment_budget / (object_cost * (scene_.lights.size() + 1));
    of_view = std::min(of_view, std::bit_floor(std::max(affordable, moment_counts[1])));
  }
  of_view = std::min(of_view, std::max(of_objects, flows || (thrifty && !follows) ? 0 : usual_moments));
  return {std::max(of_objects, of_view), of_view, flows};
}

void MomentMaker::add_layer(std::size_t moments, bool glides, bool thrifty) {
  std::vector<std::uint32_t> numbers, glowing;
  std::vector<Role> roles;
  for (const Mover& mover : movers_) {
    if (mover.glides != glides || (!glides && mover.moments != moments)) continue;
    for (std::uint32_t i = mover.first; i < mover.end; ++i) {
      numbers.push_back(i);
      if (roles.emplace_back(role_of(mover, i, thrifty)).glows) glowing.push_back(i);
    }
  }
  if (numbers.empty()) return;
  Layer& layer = layers_.emplace_back(Layer{moments, glides, Troupe(scene_, std::move(numbers)),
                                            std::move(roles), cache_.shapes, std::move(glowing)});
  layer.holds_fillings = !fillings_among(scene_, layer.troupe.objects).empty();
}

const std::vector<Object>& MomentMaker::posed(Layer& layer, double frame, double span,
                                              const SceneTables& tables) {
  Troupe& troupe = layer.troupe;
  troupe.pose(frame, span);
  if (has_derived_shapes_) {
    layer.derived = displace_objects(scene_, troupe.objects, *tables.textures, layer.shapes.displaced);
    cache_.strands.complete(scene_, troupe.objects, troupe.numbers, layer.derived);
  }
  return layer.derived ? *layer.derived : troupe.objects;
}

void MomentMaker::pose_layer(Layer& layer, double frame, const SceneTables& tables) {
  const double span = layer.glides ? scene_.camera.shutter / static_cast<double>(layer.moments) : 0;
  std::vector<Object> start = std::move(layer.ending);
  if (layer.glides) {
    if (start.empty()) start = posed(layer, frame - span / 2, 0, tables);
    layer.ending = posed(layer, frame + span / 2, 0, tables);
  }
  const GlideEnds ends{start, layer.ending};
  layer.geometry = layer.shapes.layer_of(posed(layer, frame, span, tables), layer.roles,
                                         static_cast<std::uint32_t>(&layer - layers_.data() + 1),
                                         tables.space, layer.glides ? &ends : nullptr);
  if (layer.holds_fillings) layer.fillings = fillings_among(scene_, layer.troupe.objects);
}

void MomentMaker::pose_camera_and_lights(double frame, PreparedScene& moment) const {
  const Animation& animation = *scene_.animation;
  const SceneDescription view = view_at(scene_, frame, lights_move(animation));
  moment.lens = prepare_lens(view.camera, scene_.settings, moment.tables.space);
  if (lights_move(animation)) set_lights(view, moment);
  if (animation.photo_studio) moment.tables.environment = prepare_environment(view.environment);
}

std::vector<PreparedScene> MomentMaker::make() {
  const Counts counts = form_layers();
  const std::size_t count = counts.moments;
  const SharedList<Seat> seats = seats_for([&](const Mover& mover) -> std::size_t {
    if (mover.glides) return layers_.size();
    return std::ranges::find(layers_, mover.moments, &Layer::moments) - layers_.begin() + 1;
  });
  // How many moments each part of the gliding layer lasts.
  const std::size_t glide_steps =
      !layers_.empty() && layers_.back().glides ? count / layers_.back().moments : 0;
  std::vector<Filling> still_fillings = fillings_of(scene_);
  const bool grids_change = plays_grids(scene_);
  std::erase_if(still_fillings,
                [&](const Filling& filling) { return filling.object && moving_[*filling.object]; });
  std::vector<Emitter> still_emitters = start_.emitters->list;
  std::erase_if(still_emitters,
                [&](const Emitter& emitter) { return moving_[still_->object_of(emitter.id)]; });

  PreparedScene now = start_;
  // Only rays through the centres of pixels need these, and they see the start.
  now.ids = {};
  now.dimensions = {};
  std::vector<PreparedScene> moments;
  moments.reserve(count);
  double grid_frame = std::floor(2 * scene_.frame);
  for (std::size_t moment = 0; moment < count; ++moment) {
    stop_if_asked();
    const auto is_due = [&](std::size_t times) { return moment % (count / times) == 0; };
    const auto frame_for = [&](std::size_t times) {
      const std::size_t step = moment / (count / times);
      return scene_.frame +
             (static_cast<double>(step) + 0.5) / static_cast<double>(times) * scene_.camera.shutter;
    };
    if (is_due(counts.of_view)) pose_camera_and_lights(frame_for(counts.of_view), now);

    std::vector<std::shared_ptr<const Geometry>> geometries{still_};
    bool refills = grids_change && std::floor(2 * frame_for(count)) != grid_frame, moves = false,
         glows = false;
    for (Layer& layer : layers_) {
      if (is_due(layer.moments)) {
        pose_layer(layer, frame_for(layer.moments), now.tables);
        moves = true;
        glows = glows || !layer.glowing.empty();
        refills = refills || layer.holds_fillings;
      }
      geometries.push_back(layer.geometry);
    }
    if (glide_steps > 0) {
      const float step = 1 / static_cast<float>(glide_steps),
                  share = (static_cast<float>(moment % glide_steps) + 0.5F) * step;
      now.tables.geometry = join_layers(std::move(geometries), seats, share, counts.flows ? step : 0);
    } else if (moves) {
      now.tables.geometry = join_layers(std::move(geometries), seats);
    }
    if (refills) {
      std::vector<Filling> fillings = still_fillings;
      for (const Layer& layer : layers_)
        fillings.insert(fillings.end(), layer.fillings.begin(), layer.fillings.end());
      grid_frame = std::floor(2 * frame_for(count));
      prepare_volumes(scene_, fillings, frame_for(count), cache_.matters, now.tables);
    }
    if (glows) {
      std::vector<Emitter> emitters = still_emitters;
      for (Layer& layer : layers_) {
        if (is_due(layer.moments)) layer.emitters = list_emitters(now.tables, layer.glowing, simd_);
        emitters.insert(emitters.end(), layer.emitters.begin(), layer.emitters.end());
      }
      std::ranges::stable_sort(emitters, {}, &Emitter::id);
      now.emitters = std::make_shared<const Emitters>(std::move(emitters), *now.tables.geometry);
    }
    if (now.pass_tables) {
      const SharedList<LightRecord> lights = now.pass_tables->lights;
      now.pass_tables.emplace(now.tables).lights = lights;
    }
    moments.push_back(now);
  }
  return moments;
}

}  // namespace glint
