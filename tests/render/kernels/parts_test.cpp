#include "prepare/materials.hpp"
#include "render/kernels/sampling.hpp"
#include "shading/reflection.hpp"

// Every lobe and every kind of medium in their lists gets these tests, with values drawn for its own keys.
namespace glint::HWY_NAMESPACE {
namespace {

/// Broad enough for the quadrature. A key that is no share or colour keeps its default.
template <typename Part>
void draw_keys(Random& random, Part& own) {
  const auto share = [&] { return static_cast<float>(random.between(0.55, 0.95)); };
  const auto draw = [&]<typename T>(T Part::*member, const MaterialKey& key) {
    const Color color{share(), share(), share()};
    if constexpr (std::is_same_v<T, Color>) {
      own.*member = color;
    } else if constexpr (std::is_assignable_v<T&, Textured<Color>>) {
      own.*member = Textured<Color>{color};
    } else if constexpr (std::is_same_v<T, float>) {
      own.*member = static_cast<float>(random.between(key.range.min, key.range.max) * 0.6);
    } else if constexpr (std::is_assignable_v<T&, Textured<float>>) {
      if (key.range.min == 0 && key.range.max == 1) own.*member = Textured<float>{share()};
    }
  };
  if constexpr (requires { Part::keys(draw); }) Part::keys(draw);
}

/// The mean of `value_of` over the hemisphere about +y, times its solid angle, by the midpoint rule.
double integral(const std::function<double(const LaneVec&)>& value_of) {
  constexpr int side = 64;
  double total = 0;
  for (int row = 0; row < side; ++row) {
    const double polar = 90 * (row + 0.5) / side;
    for (int column = 0; column < side; ++column)
      total += value_of(testing::tilted(polar, 360 * (column + 0.5) / side).as<float>()) *
               std::sin(radians(polar));
  }
  return total * pi * pi / (side * side);
}

template <typename Part>
MaterialDraft with_lobe(Random& random) {
  MaterialDraft draft;
  draft.roughness = {static_cast<float>(random.between(0.55, 0.9))};
  draft.phong_exponent = {static_cast<float>(random.between(4, 20))};
  constexpr std::size_t index = Lobes::index_of<Part>;
  if (index < ModelLobes::size) draft.model = static_cast<ReflectionModel>(index);
  if (std::is_same_v<Part, part::Brushed>) draft.model = ReflectionModel::ggx;
  draft.ks = {Color::all(feature::layers.has(feature::lobe<Part>) ? 0 : 1)};
  draw_keys<Part>(random, draft);
  if (Part::traits.literal) {
    draft.slope = {0.3F};
    draft.slope_v = Textured<float>{0.6F};
    draft.facets = Reflector::mirror;
    draft.kd = {Color::all(0.5F)};
    draft.metallic = draft.clearcoat = draft.roughness_anisotropy = {0.6F};
    draft.clearcoat_gloss = {0};
  }
  return draft;
}

/// One lobe on a floor, as a path meets it from `polar` degrees.
template <typename Part>
void check_lobe(double polar, const std::function<void(MaterialDraft&)>& change = {}) {
  INFO(Part::traits.name << " from " << polar << " degrees");
  Random random(static_cast<unsigned>(polar));
  Prepared floor(R"("objects": [)" + testing::floor_of(R"("kd": 0)") + "]");
  MaterialDraft material = with_lobe<Part>(random);
  if (change) change(material);
  floor.description.materials.at(0) = material;
  floor.scene.tables.set_materials(prepare_materials(floor.description, 1));
  const LaneVec view = testing::tilted(polar, 20).as<float>(), up = Vec3f{0, 1, 0};
  Interaction at(floor.scene.tables, ray_from(floor.origin + view, -view), Sight::plain());
  REQUIRE(any(at.hit));
  REQUIRE((std::is_same_v<Part, part::Lambert> || at.material.uses(feature::lobe<Part>)));
  conserve_energy(at.material);
  const Lobe<Part>& lobe = at.material.lobes;
  const auto evaluate = [&](const LaneVec& v, const LaneVec& l) {
    return max_component(lobe.evaluate({at.material, {up, v, l}, at.hit})[0]) / pi;
  };
  const auto sample = [&](Random& from) {
    return normalized(lobe.sample({at.material, {up, view, up}, at.hit}, random_point(from)));
  };
  const auto density = [&](const LaneVec& l) { return lobe.density({at.material, {up, view, l}, at.hit}); };

  CHECK(deviations(sample, density) < significant);

  // Reciprocity. A layer keeps the share of light that it took for the first view.
  double asymmetry = 0;
  for (int i = 0; i < 200; ++i) {
    const Vec3f a = testing::tilted(random.between(0, 85), random.between(0, 360)).as<float>();
    const Vec3f b = testing::tilted(random.between(0, 85), random.between(0, 360)).as<float>();
    const double there = evaluate(a, b) / b.y, back = evaluate(b, a) / a.y;
    asymmetry = std::max(asymmetry, std::abs(there - back) / (there + back + 1e-4));
  }
  CHECK(asymmetry < 1e-3);

  // The furnace: it makes no light, its samples find all that it reflects, and its albedo is of that order.
  const double reflected = integral([&](const LaneVec& l) { return evaluate(view, l); });
  CHECK((reflected > 0 && reflected < 1.005));
  constexpr int samples = 20'000;
  double found = 0;
  for (int i = 0; i < samples; ++i) {
    if (const LaneVec l = sample(random); l.y[0] > 0) found += evaluate(view, l) / density(l)[0] / samples;
  }
  CHECK(found == Approx(reflected).epsilon(0.04));
  // Too low an estimate starves the lobe of samples; too high a one only wastes some.
  if constexpr (Part::traits.literal) {
    const double estimate = highlight_albedo(at.material)[0];
    CHECK((estimate > reflected / 4 && estimate < reflected * 16));
  } else if constexpr (feature::models.has(feature::lobe<Part>)) {
    // That of a model is exact, but for the noise of those that have no table.
    CHECK(highlight_albedo(at.material)[0] ==
          Approx(reflected * at.material.model_gain.x[0]).epsilon(Part::traits.anisotropic ? 0.2 : 0.01));
  } else {
    const double estimate = lobe.albedo(at.material)[0];
    CHECK((estimate > reflected / 4 && estimate < reflected * 16));
  }
}

template <typename Part>
void check_medium(unsigned seed) {
  Random random(seed);
  Part given;
  draw_keys(random, given);
  const auto medium = given.record([](Color per_length) { return per_length; });

  // Half of the sphere at a time, with the ray along +y and then along -y.
  double whole = 0;
  for (const float side : {1.0F, -1.0F}) {
    const auto phase = [&](const LaneVec& d) { return phase_of(medium, d.y * side); };
    const auto turn = [&](Random& from) {
      return Frame::around(Vec3f{0, side, 0}).to_world(draw_turn(medium, random_point(from)));
    };
    CHECK(deviations(turn, phase) < significant);
    whole += integral([&](const LaneVec& d) { return phase(d)[0]; });
  }
  CHECK(whole == Approx(1).epsilon(0.005));

  // Light is lost as the coefficients say, and drawn distances pass each point as often as light does.
  const LaneVec origin = zero(), direction = Vec3f{0, 0, 1};
  const Vec3f chances{0.2F, 0.5F, 0.3F};
  const auto up_to = [&](float length) { return Stretch{origin, direction, 0.0F, length}; };
  constexpr int cells = 30, samples = 10'000;
  constexpr float step = 0.1F;
  std::vector<double> observed(cells), expected(cells);
  for (int i = 0; i < samples; ++i) {
    const float distance = draw_distance(medium, up_to(cells * step), chances, random_point(random))[0];
    if (distance < cells * step) ++observed[std::min(static_cast<int>(distance / step), cells - 1)];
  }
  for (int i = 0; i < cells; ++i) {
    const float start = static_cast<float>(i) * step;
    const Color before = transmittance_of(medium, up_to(start))[0];
    const Color after = transmittance_of(medium, up_to(start + step))[0];
    const Color rate = medium.extinction * density_at(medium, up_to(start + step / 2))[0];
    CHECK(std::log(before.y / after.y) == Approx(rate.y * step).epsilon(0.02));
    expected[i] = samples * dot(chances, before - after);
  }
  CHECK(chi_square_deviations(observed, expected) < significant);
}

}  // namespace

TEST_CASE("every lobe samples by its density, is reciprocal, and makes no light") {
  const double polar = GENERATE(10, 45, 70);
  Lobes::for_each([&]<typename Part>(const Part&) { check_lobe<Part>(polar); });
}

TEST_CASE("so do single-bounce facets of either distribution, over any base") {
  const double polar = GENERATE(10, 70);
  const auto distribution = GENERATE(FacetDistribution::ggx, FacetDistribution::beckmann);
  const auto base = GENERATE(FacetBase::plain, FacetBase::substrate, FacetBase::coated_metal);
  check_lobe<part::SingleBounce>(polar, [&](MaterialDraft& m) {
    m.distribution = distribution;
    m.correlated_masking = polar > 45;
    m.base = base;
    m.base_slope = {0.3F};
    m.coat_thickness = 0.01F;
  });
}

TEST_CASE("every kind of medium turns by its phase function, and stops rays by its transmittance") {
  const unsigned seed = GENERATE(1, 2);
  MediumKinds::for_each([&]<typename Part>(const Part&) { check_medium<Part>(seed); });
}

TEST_CASE("a material keeps just the parts that differ from their defaults, in any mix") {
  Random random(3);
  for (int i = 0; i < 200; ++i) {
    MaterialDraft draft{.name = std::string(i % 7, 'n')};
    MaterialParts::for_each([&]<typename Part>(const Part&) {
      if (random.between(0, 1) < 0.4) draw_keys<Part>(random, draft);
    });
    Material copy;
    copy = Material(draft);
    CHECK(copy.name() == draft.name);
    MaterialParts::for_each([&]<typename Part>(const Part& absent) {
      if constexpr (!std::is_empty_v<Part>) {
        const Part& given = draft;
        CHECK((copy.get<Part>() == given && copy.has<Part>() == (given != absent)));
      }
    });
  }
}

}  // namespace glint::HWY_NAMESPACE
