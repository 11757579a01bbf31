#include <numbers>

#include "base/fail.hpp"
#include "base/files.hpp"
#include "base/spelling.hpp"
#include "formats/foreign/spectra.hpp"
#include "formats/mitsuba/reading.hpp"

namespace glint::mitsuba {
namespace {

constexpr Range indices{0.01, 100};

/// One <bsdf>. Each method is named after the plugins that it reads.
class BsdfReader {
 public:
  BsdfReader(Reading& reading, const Element& bsdf) : reading_(reading), bsdf_(bsdf), type_(bsdf.type()) {}

  MaterialDraft read() {
    using Method = MaterialDraft (BsdfReader::*)();
    using Self = BsdfReader;
    static constexpr std::pair<std::string_view, Method> plugins[] = {{"diffuse", &Self::diffuse},
                                                                      {"roughdiffuse", &Self::diffuse},
                                                                      {"conductor", &Self::conductor},
                                                                      {"roughconductor", &Self::conductor},
                                                                      {"dielectric", &Self::dielectric},
                                                                      {"roughdielectric", &Self::dielectric},
                                                                      {"thindielectric", &Self::dielectric},
                                                                      {"plastic", &Self::plastic},
                                                                      {"roughplastic", &Self::plastic},
                                                                      {"pplastic", &Self::polarized_plastic},
                                                                      {"principled", &Self::principled},
                                                                      {"principledthin", &Self::principled},
                                                                      {"twosided", &Self::two_sided},
                                                                      {"mask", &Self::mask},
                                                                      {"blendbsdf", &Self::blend},
                                                                      {"mixturebsdf", &Self::mixture},
                                                                      {"bumpmap", &Self::bump_map},
                                                                      {"bump", &Self::bump_map},
                                                                      {"normalmap", &Self::normal_map},
                                                                      {"coating", &Self::coating},
                                                                      {"roughcoating", &Self::coating},
                                                                      {"phong", &Self::phong_or_ward},
                                                                      {"ward", &Self::phong_or_ward},
                                                                      {"hair", &Self::hair},
                                                                      {"polarizer", &Self::filter},
                                                                      {"circular", &Self::filter},
                                                                      {"retarder", &Self::filter}};
    bsdf_.ignore({"ensure_energy_conservation", "sample_visible"});
    for (const auto& [name, method] : plugins) {
      if (name == type_) return (this->*method)();
    }
    if (type_ == "null") return foreign::null_surface();
    if (type_ == "difftrans") return foreign::diffuse_sheet({}, color("transmittance", 0.5F));
    reading_.replace(bsdf_, "a grey diffuse one");
    return foreign::diffuse({Color::all(0.5F)});
  }

 private:
  Tint color(std::string_view key, float fallback) { return tint(reading_, bsdf_, key, fallback); }
  Number number(std::string_view key, float fallback) { return scalar(reading_, bsdf_, key, fallback); }
  /// One that Mitsuba's model has from 0 to `most`.
  Number share(std::string_view key, float fallback, float most = 1) {
    Number given = number(key, fallback);
    if (given.texture != no_texture || given.value <= most) return given;
    reading_.warn(bsdf_.require(key), fmt::format("\"{}\" is limited to {}", key, most));
    return {most};
  }

  float index(std::string_view key, std::string_view fallback) const {
    const Element* given = bsdf_.find(key);
    if (given != nullptr && given->tag != "string") return tamed(given->one_number("value", indices));
    const std::string name = bsdf_.text(key, fallback);
    const std::optional<float> known = spectra::named_ior(lowercase(name));
    if (!known) bsdf_.require(key).fail("no index of refraction is known for " + in_quotes(name));
    return *known;
  }
  float relative_index(std::string_view inside) const {
    const float eta = index("int_ior", inside) / index("ext_ior", "air");
    if (!indices.holds(eta)) bsdf_.fail("int_ior / ext_ior " + indices.fault(eta));
    return eta;
  }

  foreign::Roughness facets() {
    using Distribution = foreign::Roughness::Distribution;
    const std::size_t kind = bsdf_.choice("distribution", {"beckmann", "ggx", "phong", "as"});
    if (kind > 1)
      reading_.warn(bsdf_.require("distribution"), "this distribution is approximated by Beckmann's");
    const Number alpha = number("alpha", 0.1F);
    const auto along = [&](std::string_view key) {
      return bsdf_.find(key) != nullptr ? number(key, 0) : alpha;
    };
    return {along("alpha_u"), along("alpha_v"), kind == 1 ? Distribution::ggx : Distribution::beckmann};
  }
  foreign::Roughness roughness() { return type_.starts_with("rough") ? facets() : foreign::Roughness(); }

  /// From `least` to `most` of them.
  std::vector<MaterialDraft> inner(std::size_t least, std::size_t most) {
    const std::vector<const Element*> found = bsdf_.nested("bsdf");
    if (found.size() < least || found.size() > most) {
      bsdf_.fail(fmt::format("{} needs {} nested <bsdf>, not {}", bsdf_.description(),
                             found.size() < least ? least : most, found.size()));
    }
    std::vector<MaterialDraft> materials;
    materials.reserve(found.size());
    for (const Element* one : found) materials.push_back(bsdf_of(reading_, *one));
    return materials;
  }
  MaterialDraft only_inner() { return inner(1, 1)[0]; }
  const Element& only_texture() const {
    const Element* texture = bsdf_.first("texture");
    if (texture == nullptr) bsdf_.fail(bsdf_.description() + " needs a <texture>");
    return *texture;
  }

  MaterialDraft diffuse() {
    const Tint reflectance =
        color(bsdf_.find("diffuse_reflectance") != nullptr ? "diffuse_reflectance" : "reflectance", 0.5F);
    Number sigma;
    if (type_ == "roughdiffuse") {
      bsdf_.ignore({"use_fast_approx"});
      sigma = number("alpha", 0.2F);
      sigma.value *= static_cast<float>(180 / std::numbers::pi / std::numbers::sqrt2);
    }
    return foreign::one_sided(foreign::diffuse(reflectance, sigma));
  }

  MaterialDraft conductor() {
    const std::string name = bsdf_.text("material", bsdf_.is_legacy ? "Cu" : "none");
    const ComplexIndex perfect{Color(), Color::all(1)};
    const std::optional<ComplexIndex> named = lowercase(name) == "none" ? perfect : spectra::metal(name);
    if (!named) bsdf_.require("material").fail("no metal is known as " + in_quotes(name));
    ComplexIndex metal{plain_color(reading_, bsdf_, "eta", named->eta, Quantity::coefficient),
                       plain_color(reading_, bsdf_, "k", named->k, Quantity::coefficient)};
    const foreign::Roughness slopes = roughness();
    const Tint reflectance = color("specular_reflectance", 1);
    const float outside = bsdf_.is_legacy ? index("ext_eta", "air") : 1;
    // An imaginary index reflects everything.
    if (metal.eta == Color()) return foreign::one_sided(foreign::mirror(reflectance, slopes));
    metal = {metal.eta * (1 / outside), metal.k * (1 / outside)};
    return foreign::one_sided(foreign::conductor(metal, slopes, reflectance));
  }

  MaterialDraft dielectric() {
    const Number eta{relative_index("bk7")};
    const Tint reflectance = color("specular_reflectance", 1),
               transmittance = color("specular_transmittance", 1);
    return type_ == "thindielectric" ? foreign::thin_dielectric(eta, reflectance, transmittance)
                                     : foreign::dielectric(eta, roughness(), reflectance, transmittance);
  }

  MaterialDraft plastic_with(const foreign::Roughness& slopes) {
    const Tint base = color("diffuse_reflectance", 0.5F), specular = color("specular_reflectance", 1);
    const float eta = relative_index("polypropylene");
    return foreign::one_sided(
        foreign::plastic(base, eta, slopes, bsdf_.boolean("nonlinear", false), specular));
  }
  MaterialDraft plastic() { return plastic_with(roughness()); }
  MaterialDraft polarized_plastic() {
    reading_.warn(bsdf_, bsdf_.description() + " is approximated by \"roughplastic\"");
    return plastic_with(facets());
  }

  MaterialDraft principled() {
    foreign::Principled given{.base_color = color("base_color", 0.5F),
                              .roughness = share("roughness", 0.5F),
                              .anisotropic = share("anisotropic", 0),
                              .spec_trans = share("spec_trans", 0),
                              .spec_tint = share("spec_tint", 0),
                              .sheen = number("sheen", 0),
                              .sheen_tint = share("sheen_tint", 0),
                              .flatness = share("flatness", 0),
                              .eta = number("eta", 1.5F),
                              .thin = type_ == "principledthin"};
    if (given.eta.texture == no_texture && !indices.holds(given.eta.value))
      bsdf_.require("eta").fail("\"eta\" " + indices.fault(given.eta.value));
    bsdf_.ignore({"diffuse_reflectance_sampling_rate", "main_specular_sampling_rate",
                  "clearcoat_sampling_rate", "specular_reflectance_sampling_rate",
                  "specular_transmittance_sampling_rate", "diffuse_transmittance_sampling_rate"});
    if (given.thin) {
      given.diff_trans = share("diff_trans", 0, 2);
      return foreign::principled(given);
    }
    given.metallic = share("metallic", 0);
    given.clearcoat = number("clearcoat", 0);
    given.clearcoat_gloss = share("clearcoat_gloss", 0);
    if (bsdf_.find("eta") == nullptr)
      given.eta = {tamed(2 / (1 - std::sqrt(0.08 * bsdf_.number("specular", 0.5, {0, 12}))) - 1)};
    const MaterialDraft material = foreign::principled(given);
    return given.spec_trans.value > 0 ? material : foreign::one_sided(material);
  }

  MaterialDraft two_sided() {
    const std::vector<MaterialDraft> sides = inner(1, 2);
    bsdf_.ignore({"allow_transmission"});
    return at_place_of(bsdf_, [&] { return reading_.palette.sides(sides.front(), sides.back()); });
  }

  MaterialDraft mask() {
    const MaterialDraft surface = only_inner();
    const Number opacity = share("opacity", 0.5F);
    return at_place_of(bsdf_, [&] { return reading_.palette.masked(surface, opacity); });
  }

  MaterialDraft blended(const MaterialDraft& first, const MaterialDraft& second, const Number& weight) {
    return at_place_of(bsdf_, [&] { return reading_.palette.blend(first, second, weight); });
  }
  MaterialDraft blend() {
    const std::vector<MaterialDraft> both = inner(2, 2);
    return blended(both[0], both[1], share("weight", 0.5F));
  }

  /// What the weights leave of 1 is black. If they exceed it, they are scaled down.
  MaterialDraft mixture() {
    const std::vector<double> weights = bsdf_.require("weights").numbers("value");
    if (weights.empty() || std::ranges::min(weights) < 0)
      bsdf_.fail("it needs weights, none of them negative");
    const std::vector<MaterialDraft> parts = inner(weights.size(), weights.size());
    MaterialDraft whole = parts[0];
    double sum = weights[0];
    for (std::size_t i = 1; i < parts.size(); ++i) {
      sum += weights[i];
      if (weights[i] > 0) whole = blended(whole, parts[i], {tamed(weights[i] / sum)});
    }
    return sum < 1 - 1e-6 ? blended(foreign::diffuse({}), whole, {tamed(sum)}) : whole;
  }

  bool is_relief_shadowed() const {
    // It only mends normals that lean away from the surface, as glint does in its own way.
    bsdf_.ignore({"flip_invalid_normals"});
    return bsdf_.boolean("use_shadowing_function", !bsdf_.is_legacy);
  }
  MaterialDraft bump_map() {
    const bool shadowed = is_relief_shadowed();
    Number height = number_of(reading_, only_texture());
    height.value = tamed(height.value * bsdf_.number("scale", 1, any_number));
    return height.texture != no_texture ? foreign::with_bump(only_inner(), height, shadowed) : only_inner();
  }
  MaterialDraft normal_map() {
    const bool shadowed = is_relief_shadowed();
    const int texture = tint_of(reading_, only_texture(), Quantity::coefficient).texture;
    return texture != no_texture ? foreign::with_normal_map(only_inner(), texture, shadowed) : only_inner();
  }

  MaterialDraft coating() {
    MaterialDraft base = only_inner();
    const Element& below = *bsdf_.first("bsdf");
    const foreign::Coat coat{
        .eta = relative_index("bk7"), .roughness = roughness(), .thickness = 0, .max_depth = 1};
    if (below.type().ends_with("conductor")) {
      reading_.warn(bsdf_, bsdf_.description() + " is approximated by pbrt's coated conductor");
      return foreign::one_sided(foreign::coated_conductor(foreign::two_sided(base), coat));
    }
    reading_.warn(bsdf_, bsdf_.description() + " is approximated by a plastic of the colour below it");
    return foreign::one_sided(foreign::plastic(base.kd, coat.eta, coat.roughness, true));
  }

  MaterialDraft phong_or_ward() {
    MaterialDraft material = foreign::diffuse(color("diffuse_reflectance", 0.5F));
    material.ks = color("specular_reflectance", 0.2F);
    if (type_ == "phong") {
      material.model = ReflectionModel::phong;
      material.phong_exponent = share("exponent", 30, static_cast<float>(part::exponent_range.max));
      // Mitsuba's lobe is (n + 2) / (2 pi) cos^n, and glint's has no such factor.
      material.ks.value = material.ks.value * (material.phong_exponent.value / 2 + 1);
    } else {
      const auto root_of = [&](std::string_view key) {
        return Number{
            tamed(std::sqrt(bsdf_.number(key, bsdf_.number("alpha", 0.1, ranges::unit), ranges::unit)))};
      };
      material.model = ReflectionModel::ward;
      material.roughness = root_of("alpha_u");
      material.roughness_v = root_of("alpha_v");
    }
    reading_.warn(bsdf_, bsdf_.description() + " is approximated by glint's model of that name");
    return foreign::one_sided(material);
  }

  MaterialDraft hair() {
    MaterialDraft material;
    material.model = ReflectionModel::hair;
    material.ior = {relative_index("amber")};
    material.roughness = share("longitudinal_roughness", 0.3F);
    material.azimuthal_roughness = share("azimuthal_roughness", 0.3F);
    material.cuticle_tilt = tamed(bsdf_.number("scale_tilt", 2, {-90, 90}));
    const float scale = tamed(bsdf_.number("scale", 1));
    if (bsdf_.find("sigma_a") != nullptr) {
      material.hair_absorption = tint(reading_, bsdf_, "sigma_a", 0, Quantity::coefficient);
      material.hair_absorption->value = material.hair_absorption->value * scale;
    } else {
      material.eumelanin = Number{tamed(scale * bsdf_.number("eumelanin", 1.3))};
      material.pheomelanin = Number{tamed(scale * bsdf_.number("pheomelanin", 0.2))};
    }
    return material;
  }

  /// What they do to light that is not polarized.
  MaterialDraft filter() {
    Number opacity = number("transmittance", 1);
    opacity = {1 - std::min(opacity.value, 1.0F) * (type_ == "retarder" ? 1 : 0.5F)};
    reading_.replace(bsdf_, "a grey filter, as glint has no polarization");
    return reading_.palette.masked(foreign::diffuse({}), opacity);
  }

  Reading& reading_;
  const Element& bsdf_;
  const std::string& type_;
};

}  // namespace

const MaterialDraft& bsdf_of(Reading& reading, const Element& bsdf) {
  if (const auto known = reading.bsdfs.find(&bsdf); known != reading.bsdfs.end()) return known->second;
  MaterialDraft material = BsdfReader(reading, bsdf).read();
  const std::string* id = bsdf.find_attribute("id");
  material.name = id != nullptr ? *id : bsdf.type();
  return reading.bsdfs[&bsdf] = std::move(material);
}

}  // namespace glint::mitsuba
