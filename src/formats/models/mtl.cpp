#include "formats/models/mtl.hpp"

#include "base/fail.hpp"
#include "base/files.hpp"

// Wavefront's material library (File Formats 4.2, 1995), with the later keys for physically based shading.
namespace glint {
namespace {

template <typename T>
using MtlKey = std::pair<std::string_view, T ClassicMaterial::*>;

constexpr MtlKey<std::optional<Color>> mtl_colors[] = {{"kd", &ClassicMaterial::diffuse},
                                                       {"ks", &ClassicMaterial::specular},
                                                       {"ke", &ClassicMaterial::emission},
                                                       {"tf", &ClassicMaterial::filter}};
constexpr MtlKey<std::optional<float>> mtl_scalars[] = {
    {"ns", &ClassicMaterial::shininess},    {"d", &ClassicMaterial::opacity},
    {"tr", &ClassicMaterial::transparency}, {"ni", &ClassicMaterial::ior},
    {"pr", &ClassicMaterial::roughness},    {"pm", &ClassicMaterial::metallic}};
constexpr MtlKey<ClassicMap> mtl_maps[] = {
    {"map_kd", &ClassicMaterial::diffuse_map},    {"map_ks", &ClassicMaterial::specular_map},
    {"map_ke", &ClassicMaterial::emission_map},   {"map_ns", &ClassicMaterial::shininess_map},
    {"map_d", &ClassicMaterial::opacity_map},     {"map_pr", &ClassicMaterial::roughness_map},
    {"map_pm", &ClassicMaterial::metallic_map},   {"bump", &ClassicMaterial::bump_map},
    {"map_bump", &ClassicMaterial::bump_map},     {"norm", &ClassicMaterial::normal_map},
    {"map_norm", &ClassicMaterial::normal_map},   {"map_kn", &ClassicMaterial::normal_map},
    {"disp", &ClassicMaterial::displacement_map}, {"map_disp", &ClassicMaterial::displacement_map}};

/// Reads up to `most` finite numbers over the first of `values`. Returns how many.
int scan_mtl_numbers(Scanner& scanner, Vec3& values, int most) {
  int count = 0;
  for (; count < most; ++count) {
    Scanner ahead = scanner;
    const std::optional<double> value = ahead.try_number();
    if (!value || !std::isfinite(*value)) break;
    values[count] = tamed(*value);
    scanner = ahead;
  }
  return count;
}

Texture::Channel mtl_channel(std::string_view letter) {
  if (letter == "r") return Texture::Channel::red;
  if (letter == "g") return Texture::Channel::green;
  if (letter == "b") return Texture::Channel::blue;
  return letter == "m" ? Texture::Channel::alpha : Texture::Channel::rgb;  // m is for matte.
}

/// Reads the options at the scanner, and stops at the first word that is none.
void scan_map_options(Scanner& scanner, ClassicMap& map) {
  Texture& texture = map.texture;
  for (Scanner ahead = scanner;; scanner = ahead) {
    const std::string option = lowercase(ahead.word());
    Vec3 values = option == "-o" ? Vec3{} : Vec3::all(1);
    if (option == "-s") {
      scan_mtl_numbers(ahead, values, 3);
      texture.transform.linear = Transform::scaling({values.x(), values.y(), 1}).linear;
    } else if (option == "-o") {
      scan_mtl_numbers(ahead, values, 3);
      texture.transform.offset = {values.x(), values.y(), 0};
    } else if (option == "-bm") {
      scan_mtl_numbers(ahead, values, 1);
      map.strength = tamed(values.x());
    } else if (option == "-mm") {
      map.has_range = scan_mtl_numbers(ahead, values, 2) > 0;
      texture.low = Color::all(map.has_range ? tamed(values.x()) : 0);
      texture.high = texture.low + Color::all(tamed(values.y()));
    } else if (option == "-clamp") {
      const bool on = lowercase(ahead.word()) == "on";
      texture.wrap_u = texture.wrap_v = on ? Texture::Wrap::clamp : Texture::Wrap::repeat;
    } else if (option == "-imfchan") {
      texture.channel = mtl_channel(ahead.word());
    } else if (option == "-t") {
      scan_mtl_numbers(ahead, values, 3);
    } else if (option == "-blendu" || option == "-blendv" || option == "-cc" || option == "-boost" ||
               option == "-texres" || option == "-type" || option == "-colorspace") {
      ahead.word();
    } else {
      return;
    }
  }
}

/// What the comment at the top of a library tells of its writer.
enum class MtlWriter { unknown, some_blender, recent_blender };

MtlWriter mtl_writer(std::string_view text) {
  const std::string_view line = text.substr(0, text.find_first_of("\r\n"));
  if (line.starts_with("# Blender MTL File")) return MtlWriter::some_blender;
  return line.starts_with("# ") && names_physical_blender(line.substr(2)) ? MtlWriter::recent_blender
                                                                          : MtlWriter::unknown;
}

/// Whether it stands for the Principled BSDF of Blender 2.80 or later.
bool is_principled(const ClassicMaterial& material, MtlWriter writer) {
  const auto is_grey = [](std::optional<Color> color) { return color && *color == Color::all(color->x); };
  const bool has_its_index = material.ior == 1.45F;
  if (writer == MtlWriter::unknown)  // Its defaults give away a library that has lost its comment.
    return has_its_index && is_grey(material.ambient) && material.specular == Color::all(0.5F);
  // It writes `Ns 500` and no `Ni` for faces without a material. Before 2.80, `Ns` was a whole number over
  // 0.51.
  if (!material.ior) return false;
  const float hardness = material.shininess.value_or(0) * 0.51F;
  return writer == MtlWriter::recent_blender || has_its_index ||
         std::abs(hardness - std::round(hardness)) > 1e-3F;
}

/// Undoes what Blender's exporter did to fit its material into MTL's statements.
void restore_principled(ClassicMaterial& material, MtlWriter writer) {
  material.is_physical = material.is_from_blender = true;
  if (!material.metallic && (material.illumination == 3 || material.illumination == 6))
    material.metallic = material.ambient.value_or(Color::all(1)).x;
  if (!material.roughness && material.shininess) {
    // The scale rose from 900 to 1000 a little before the comment got its version.
    const float smoothest = writer == MtlWriter::some_blender && *material.shininess <= 900 ? 900 : 1000;
    material.roughness = 1 - std::sqrt(std::max(*material.shininess, 0.0F) / smoothest);
  }
  if (!material.roughness_map) material.roughness_map = material.shininess_map;
  if (material.filter) material.transmission = material.filter->x;
  if (material.diffuse_map) material.diffuse.reset();
  if (material.emission_map) material.emission.reset();
  if (material.opacity_map) material.opacity.reset();
}

class MtlReader {
 public:
  MtlReader(std::string_view text, const std::filesystem::path& library, ModelImages& images,
            const Warn& warn)
      : scanner_(text, library.native(), Scanner::Layout::lines),
        writer_(mtl_writer(text)),
        folder_(library.parent_path()),
        images_(images),
        warn_(warn) {}

  void read(MtlMaterials& wanted) {
    ClassicMaterial* material = nullptr;
    for (; scanner_.skip_blank_lines(); scanner_.next_line()) {
      const std::string key = lowercase(scanner_.word());
      if (key == "newmtl") {
        finish(material);
        const auto entry = wanted.find(scan_material_name(scanner_));
        // Libraries are searched in order, so the first definition holds.
        const bool needed = entry != wanted.end() && !entry->second;
        material = needed ? &entry->second.emplace(ClassicMaterial{entry->first}) : nullptr;
      } else if (material != nullptr) {
        read_statement(key, *material);
      }
    }
    finish(material);
  }

 private:
  void finish(ClassicMaterial* material) const {
    if (material != nullptr && is_principled(*material, writer_)) restore_principled(*material, writer_);
  }

  void read_statement(std::string_view key, ClassicMaterial& material) {
    Vec3 values;
    const auto read_numbers = [&](int most) {
      const int count = scan_mtl_numbers(scanner_, values, most);
      if (count == 1) values = Vec3::all(values.x());
      if (count == 1 || count == 3) return true;
      scanner_.more();
      warn_(fmt::format("{}: expected a number; ignoring this line", scanner_.place()));
      return false;
    };
    if (key == "d" && scanner_.peek_word() == "-halo") scanner_.word();
    if (key == "illum" && read_numbers(1)) material.illumination = static_cast<int>(values.x());
    // The specification's reflection map is Blender's map of metalness.
    if ((key == "refl" || key == "map_refl") && writer_ != MtlWriter::unknown)
      material.metallic_map = read_map();
    // `Ka` is of no use to other writers' materials, so what is wrong with it needs no warning.
    if (key == "ka" && scan_mtl_numbers(scanner_, values, 3) == 3) material.ambient = tamed_color(values);
    for (const auto& [name, member] : mtl_colors) {
      if (key == name && read_numbers(3)) material.*member = tamed_color(values);
    }
    for (const auto& [name, member] : mtl_scalars) {
      if (key == name && read_numbers(1)) material.*member = tamed(values.x());
    }
    for (const auto& [name, member] : mtl_maps) {
      if (key == name) material.*member = read_map();
    }
  }

  ClassicMap read_map() {
    ClassicMap map;
    scan_map_options(scanner_, map);
    const std::size_t begin = scanner_.offset();
    Scanner named = scanner_;
    std::string_view reference = named.rest_of_line();
    // The name may hold spaces. It ends early at a comment, or at options that an exporter put after it.
    for (std::string_view word; !(word = scanner_.word()).empty();) {
      if (word.find('.') == std::string_view::npos) continue;
      ClassicMap extended = map;
      Scanner ahead = scanner_;
      scan_map_options(ahead, extended);
      if (!ahead.more()) {
        reference = named.part(begin, scanner_.offset()).rest_of_line();
        map = extended;
      }
      scanner_ = ahead;
    }
    reference = unquoted(reference);
    if (reference.empty() || reference == ".") return map;  // What exporters write for no map.
    map.texture.bitmap = images_.from_file(reference, folder_, [&] { return named.place(); });
    return map;
  }

  Scanner scanner_;
  MtlWriter writer_;
  std::filesystem::path folder_;
  ModelImages& images_;
  const Warn& warn_;
};

}  // namespace

void read_mtl(std::string_view text, const std::filesystem::path& library, MtlMaterials& wanted,
              ModelImages& images, const Warn& warn) {
  MtlReader(text, library, images, warn).read(wanted);
}

std::string_view unquoted(std::string_view text) {
  const bool quoted = text.starts_with('"') && text.find('"', 1) == text.size() - 1;
  return quoted ? text.substr(1, text.size() - 2) : text;
}

std::string scan_material_name(Scanner& scanner) {
  // A # starts a comment only with blanks on both sides, as 3ds Max names materials like "Material #25".
  std::string name;
  for (const char c : scanner.rest_of_line()) {
    const bool blank = c == ' ' || c == '\t';
    if (!blank || !name.ends_with(' ')) name += blank ? ' ' : c;
  }
  return std::string(unquoted(std::string_view(name).substr(0, name.find(" # "))));
}

}  // namespace glint
