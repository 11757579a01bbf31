#include "base/fail.hpp"
#include "formats/foreign/measured_media.hpp"
#include "formats/pbrt/context.hpp"
#include "scene/subsurface.hpp"

namespace glint::pbrt {
namespace {

using foreign::Roughness;

class MaterialMaker {
 public:
  MaterialMaker(Context& context, const Definition& definition)
      : context_(context), given_(definition.statement), ingredients_(definition.ingredients) {}

  MaterialDraft make() {
    const bool is_named = given_.directive == Directive::make_named_material;
    const std::string kind = is_named ? given_.require("type", type::string).word() : given_.words[0];
    std::optional<MaterialDraft> known = of_version_4(kind);
    if (!known) known = of_version_3(kind);
    MaterialDraft material = known ? *known : of_either(kind);
    material.name = given_.words[0];
    if (const Parameter* name = given_.find("normalmap", type::string)) {
      given_.ignore({"displacement"});
      auto bitmap = context_.image(*name, false);
      if (!bitmap) return material;
      context_.dependence.uv = true;
      const Tint map =
          context_.palette.add({.bitmap = bitmap, .srgb = false, .filter = Texture::Filter::bilinear});
      return foreign::with_normal_map(material, map.texture);
    }
    const Number height = number(context_.is_version_3 ? "bumpmap" : "displacement", 0);
    return height.texture == no_texture ? material : foreign::with_bump(material, height);
  }

 private:
  void warn(const std::string& cause) { context_.warn(given_.place, cause); }

  Tint tint(std::string_view name, float fallback) {
    return find_tint(context_, given_, name).value_or(Tint{Color::all(fallback)});
  }
  /// Version 4 lets nothing reflect more than it gets.
  Tint albedo(std::string_view name, float fallback) {
    Tint value = tint(name, fallback);
    if (value.texture == no_texture) value.value = min(value.value, Color::all(1));
    return value;
  }
  Number number(std::string_view name, float fallback, Range range = {}) {
    Number value = find_number(context_, given_, name).value_or(Number{fallback});
    const double most = value.texture == no_texture ? range.max : limits::coordinate;
    value.value = static_cast<float>(std::clamp<double>(value.value, range.min, most));
    return value;
  }
  Number share(std::string_view name, float fallback) { return number(name, fallback, ranges::unit); }

  /// For what glint cannot vary over a surface.
  template <typename T>
  T even(std::string_view name, const Textured<T>& value, T fallback) {
    if (value.texture == no_texture) return value.value;
    warn(fmt::format("the texture of \"{}\" is left out", name));
    return fallback;
  }
  float even_number(std::string_view name, float fallback, Range range) {
    return even(name, number(name, fallback, range), fallback);
  }
  Color even_color(std::string_view name, Color fallback) {
    return even(name, find_tint(context_, given_, name).value_or(Tint{fallback}), fallback);
  }

  Roughness roughness(float fallback, Roughness::Remap remap, const std::string& prefix = "") {
    const Number both = number(prefix + "roughness", fallback, ranges::not_negative);
    const auto along = [&](const char* axis) {
      const std::string name = prefix + axis + "roughness";
      return given_.find(name, type::number | type::texture) != nullptr
                 ? number(name, 0, ranges::not_negative)
                 : both;
    };
    const Roughness facets{.u = along("u"),
                           .v = along("v"),
                           .remap = given_.boolean("remaproughness", true) ? remap : Roughness::Remap::none,
                           .correlated = true};
    if (facets.u != facets.v) context_.dependence.uv = true;
    return facets;
  }
  Roughness new_roughness(const std::string& prefix = "") {
    return roughness(0, Roughness::Remap::root, prefix);
  }
  Roughness old_roughness(float fallback) { return roughness(fallback, Roughness::Remap::logarithmic); }
  /// Version 3 makes glass smooth before it remaps.
  Roughness glass_roughness() {
    if (!context_.is_version_3) return new_roughness();
    const Roughness facets = old_roughness(0);
    return facets.u.value == 0 && facets.v.value == 0 ? Roughness() : facets;
  }

  /// Sets abbe_ if it is a spectrum.
  Number ior(const std::string& name, float fallback) {
    constexpr Range sane{0.01, 100};
    const Parameter* colored = given_.find(name, type::color);
    if (colored == nullptr) {
      const bool is_old_name = given_.find("index", type::number | type::texture) != nullptr;
      return number(is_old_name && given_.find(name, ~0U) == nullptr ? "index" : name, fallback, sane);
    }
    const auto table = context_.table(*colored);
    const spectra::Glass glass =
        table ? spectra::of_glass(*table) : spectra::Glass{mean(context_.reflectance(*colored)), 0};
    abbe_ = static_cast<float>(glass.abbe);
    return {static_cast<float>(std::clamp(glass.ior, sane.min, sane.max))};
  }

  ComplexIndex complex_index(const std::string& prefix) {
    const auto table = [&](const char* part) -> std::optional<spectra::Table> {
      const Parameter* given = given_.find(prefix + part, type::color | type::texture);
      return given != nullptr ? context_.table(*given)
                              : spectra::named_table(fmt::format("metal-Cu-{}", part));
    };
    const auto eta = table("eta"), k = table("k");
    if (eta && k && !context_.is_version_3) return spectra::of_conductor(*eta, *k);
    const ComplexIndex copper = spectra::metal("Cu").value_or(ComplexIndex());
    return {even_color(prefix + "eta", copper.eta), even_color(prefix + "k", copper.k)};
  }

  MaterialDraft conductor(const std::string& prefix) {
    const Roughness facets = new_roughness(prefix);
    if (given_.find("reflectance", type::color | type::texture) != nullptr)
      return foreign::colored_conductor(albedo("reflectance", 1), facets);
    return foreign::conductor(complex_index(prefix), facets);
  }

  foreign::Coat coat(const std::string& prefix) {
    given_.ignore({"nsamples", "g"});
    const foreign::Coat layer{even(prefix + "eta", ior(prefix + "eta", 1.5F), 1.5F), new_roughness(prefix),
                              even_number("thickness", 0.01F, ranges::not_negative),
                              min(even_color("albedo", {}), Color::all(1)),
                              given_.integer("maxdepth", 10, {0, 1e6})};
    if (layer.albedo != Color()) warn("what the coat would scatter goes straight on");
    return layer;
  }

  std::optional<MaterialDraft> of_version_4(std::string_view kind) {
    if (kind == "diffuse") return foreign::diffuse(albedo("reflectance", 0.5F));
    if (kind == "conductor") return conductor("");
    if (kind == "thindielectric") return foreign::thin_dielectric(ior("eta", 1.5F));
    if (kind == "dielectric") {
      const Number eta = ior("eta", 1.5F);
      MaterialDraft glass = foreign::dielectric(eta, new_roughness());
      glass.abbe = abbe_;
      return glass;
    }
    if (kind == "coateddiffuse") {
      const Tint base = albedo("reflectance", 0.5F);
      return foreign::coated_diffuse(base, coat(""));
    }
    if (kind == "coatedconductor") {
      const MaterialDraft base = conductor("conductor.");
      return foreign::coated_conductor(base, coat("interface."));
    }
    if (kind != "diffusetransmission") return std::nullopt;
    const float scale = tamed(given_.number("scale", 1, ranges::not_negative));
    std::array sides{tint("reflectance", 0.25F), tint("transmittance", 0.25F)};
    for (Tint& side : sides)
      side.value = min(side.value * scale, Color::all(side.texture == no_texture ? 1 : 1e9F));
    return foreign::diffuse_sheet(sides[0], sides[1]);
  }

  // Arguments are evaluated in any order, and the order of textures must not depend on the compiler.
  std::optional<MaterialDraft> of_version_3(std::string_view kind) {
    if (kind == "mirror") return foreign::mirror(tint("Kr", 0.9F));
    if (kind == "disney") return disney();
    if (kind == "matte") {
      const Tint kd = tint("Kd", 0.5F);
      return foreign::diffuse(kd, number("sigma", 0, {0, 90}));
    }
    if (kind == "metal") {
      const ComplexIndex index = complex_index("");
      return foreign::conductor(index, old_roughness(0.01F));
    }
    if (kind == "glass") {
      const Tint kr = tint("Kr", 1), kt = tint("Kt", 1);
      const Number eta = ior("eta", 1.5F);
      return foreign::dielectric(eta, glass_roughness(), kr, kt);
    }
    if (kind != "plastic" && kind != "substrate" && kind != "translucent" && kind != "uber")
      return std::nullopt;
    const float fallback = kind == "substrate" ? 0.5F : 0.25F;
    const Tint kd = tint("Kd", fallback), ks = tint("Ks", fallback);
    const Roughness facets = old_roughness(0.1F);
    if (kind == "plastic") return foreign::uber(kd, ks, facets, {1 / 1.5F});  // Its indices are swapped.
    if (kind == "substrate") return foreign::substrate(kd, ks, facets);
    if (kind == "translucent") {
      const Tint reflect = tint("reflect", 0.5F);
      return context_.palette.translucent(kd, ks, facets, reflect, tint("transmit", 0.5F));
    }
    const Tint kr = tint("Kr", 0), kt = tint("Kt", 0), opacity = tint("opacity", 1);
    const MaterialDraft material = foreign::uber(kd, ks, facets, ior("eta", 1.5F), kr, kt);
    if (opacity.value != Color::all(opacity.value.x)) warn("the opacity is the mean of its channels");
    return opacity == foreign::white ? material
                                     : context_.palette.masked(material, context_.palette.number(opacity));
  }

  MaterialDraft disney() {
    if (tint("scatterdistance", 0).value != Color())
      warn("diffuse reflection stands in for \"scatterdistance\"");
    return foreign::principled({.base_color = tint("color", 0.5F),
                                .roughness = share("roughness", 0.5F),
                                .anisotropic = share("anisotropic", 0),
                                .metallic = share("metallic", 0),
                                .spec_trans = share("spectrans", 0),
                                .spec_tint = share("speculartint", 0),
                                .sheen = share("sheen", 0),
                                .sheen_tint = share("sheentint", 0.5F),
                                .flatness = share("flatness", 0),
                                .clearcoat = share("clearcoat", 0),
                                .clearcoat_gloss = share("clearcoatgloss", 1),
                                .eta = ior("eta", 1.5F),
                                .thin = given_.boolean("thin", false),
                                .diff_trans = number("difftrans", 1, {0, 2})});
  }

  MaterialDraft of_either(std::string_view kind) {
    if (kind.empty() || kind == "none" || kind == "interface") return foreign::null_surface();
    if (kind == "hair") return hair();
    if (kind == "subsurface" || kind == "kdsubsurface") return subsurface(kind == "kdsubsurface");
    if (kind == "mix") {
      if (ingredients_[1] == nullptr) given_.place.fail("a mix needs the names of two materials");
      const MaterialDraft first = material_of(context_, *ingredients_[0]).draft();
      const MaterialDraft second = material_of(context_, *ingredients_[1]).draft();
      // The amount is that of the first in version 3, and that of the second in version 4.
      if (given_.find("materials", type::string) != nullptr)
        return context_.palette.blend(first, second, share("amount", 0.5F));
      const Tint amount = albedo("amount", 0.5F);
      if (amount.value != Color::all(amount.value.x)) warn("the amount is the mean of its channels");
      return context_.palette.blend(second, first, context_.palette.number(amount));
    }
    warn(fmt::format("matte grey stands in for the material {}", quoted_word(kind)));
    given_.ignore({"filename", "bsdffile"});
    return foreign::diffuse({Color::all(0.5F)});
  }

  MaterialDraft hair() {
    MaterialDraft fibre;
    fibre.model = ReflectionModel::hair;
    fibre.ior = ior("eta", 1.55F);
    fibre.roughness = share("beta_m", 0.3F);
    fibre.azimuthal_roughness = share("beta_n", 0.3F);
    fibre.cuticle_tilt = even_number("alpha", 2, {-90, 90});
    fibre.hair_absorption = find_tint(context_, given_, "sigma_a");
    if (fibre.hair_absorption) return fibre;
    for (const char* name : {"reflectance", "color"}) {
      if (given_.find(name, type::color | type::texture) == nullptr) continue;
      fibre.kd = albedo(name, 0);
      return fibre;
    }
    const bool is_red = given_.find("pheomelanin", type::number | type::texture) != nullptr;
    fibre.eumelanin = number("eumelanin", is_red ? 0 : 1.3F, ranges::not_negative);
    fibre.pheomelanin = number("pheomelanin", 0, ranges::not_negative);
    return fibre;
  }

  MaterialDraft subsurface(bool has_kd) {
    const Number eta = ior("eta", 1.33F);
    const Roughness facets = glass_roughness();
    const Tint kr = tint("Kr", 1), kt = tint("Kt", 1);
    MaterialDraft wax = foreign::dielectric(eta, facets, kr, kt);
    wax.anisotropy = even_number("g", 0, {-0.99, 0.99});
    const double scale = given_.number("scale", 1, ranges::positive);
    if (has_kd || given_.find("reflectance", type::color | type::texture) != nullptr) {
      const Tint color = albedo(has_kd ? "Kd" : "reflectance", 0.5F);
      const Color reach = tamed_color(even_color("mfp", Color::all(1)).as<double>() * scale);
      if (color.texture != no_texture) {
        warn("a coated surface stands in for a subsurface with a texture");
        return foreign::plastic(color, eta.value, facets, false);
      }
      wax.subsurface = {color.value, max(reach, Color::all(1e-9F))};
      set_subsurface(wax);
    } else {
      foreign::set_measured_medium("Wholemilk", wax);
      if (const Parameter* name = given_.find("name", type::string)) {
        if (!foreign::set_measured_medium(name->word(), wax)) name->fail("names no measured medium");
        wax.anisotropy = 0;
      }
      wax.absorption = tamed_color(even_color("sigma_a", wax.absorption).as<double>() * scale);
      wax.scattering = tamed_color(even_color("sigma_s", wax.scattering).as<double>() * scale);
    }
    warn("a random walk stands in for diffusion below the surface, and all walks count as one bounce");
    context_.scene.settings.depth_counting = DepthCounting::rays;
    return wax;
  }

  Context& context_;
  const Statement& given_;
  std::array<Definition*, 2> ingredients_;
  float abbe_ = 0;
};

}  // namespace

Material material_of(Context& context, Definition& material) {
  context.update(material, "material", [&] { material.material = MaterialMaker(context, material).make(); });
  return material.material;
}

}  // namespace glint::pbrt
