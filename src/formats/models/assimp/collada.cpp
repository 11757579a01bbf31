// Assimp takes the number of a set of texture coordinates for its place among the mesh's sets, and loses the
// material's binding to it. So the sets are numbered from 0 here, and each texture is named after its set.
#include "formats/models/assimp/collada.hpp"

#include <map>
#include <set>

#include "base/fail.hpp"
#include "formats/models/xml_file.hpp"

namespace glint {
namespace {

/// From the number that the file gives a set to its place.
using SetPlaces = std::map<unsigned, unsigned>;

/// Does so for one semantic of one geometry. Inputs of a primitive that claim the same set get the next ones.
SetPlaces renumber_sets(pugi::xml_node geometry, std::string_view semantic) {
  std::vector<std::pair<pugi::xml_node, unsigned>> inputs;
  SetPlaces places;
  for (const pugi::xml_node primitive : geometry.child("mesh")) {
    std::set<unsigned> taken;
    for (const pugi::xml_node input : primitive.children("input")) {
      if (input.attribute("semantic").value() != semantic) continue;
      unsigned set = input.attribute("set").as_uint();
      if (taken.contains(set)) set = *taken.rbegin() + 1;
      taken.insert(set);
      places[set] = 0;
      inputs.emplace_back(input, set);
    }
  }
  unsigned count = 0;
  for (auto& [set, place] : places) place = count++;
  for (auto& [input, set] : inputs) {
    input.remove_attribute("set");
    input.append_attribute("set") = places[set];
  }
  return places;
}

/// In the document's order, and without recursion.
template <typename Visit>
void for_each_below(pugi::xml_node top, const Visit& visit) {
  top.find_node([&](pugi::xml_node node) {
    visit(node);
    return false;
  });
}

class ColladaTidier {
 public:
  explicit ColladaTidier(pugi::xml_node root) {
    // What is not drawn cannot then be the reason to refuse the file.
    for (const char* unused :
         {"library_animations", "library_animation_clips", "library_cameras", "library_lights"}) {
      while (root.remove_child(unused)) continue;
    }
    std::vector<pugi::xml_node> instances;
    for_each_below(root, [&](pugi::xml_node node) {
      const std::string_view kind = node.name();
      if (kind == "geometry" || kind == "controller" || kind == "material" || kind == "effect") {
        by_url_[fmt::format("{}#{}", kind, node.attribute("id").value())] = node;
      }
      if (kind == "geometry") {
        uv_sets_[node] = renumber_sets(node, "TEXCOORD");
        renumber_sets(node, "COLOR");
      }
      if (kind == "instance_geometry" || kind == "instance_controller") instances.push_back(node);
    });
    for (const pugi::xml_node instance : instances) bind_textures(instance);
  }

 private:
  pugi::xml_node target(std::string_view kind, pugi::xml_attribute url) const {
    const auto found = by_url_.find(fmt::format("{}{}", kind, url.value()));
    return found != by_url_.end() ? found->second : pugi::xml_node();
  }

  /// A skin may lie on a morph, and that on the geometry.
  pugi::xml_node geometry_of(pugi::xml_node instance) const {
    pugi::xml_attribute url = instance.attribute("url");
    for (int step = 0; step < 2 && target("geometry", url).empty(); ++step) {
      const pugi::xml_node controller = target("controller", url);
      url = controller.child(controller.child("skin").empty() ? "morph" : "skin").attribute("source");
    }
    return target("geometry", url);
  }

  /// The set that `use`, an instance_material, gives to this name. Without a binding, exporters mean the
  /// number at its end, as in "CHANNEL2".
  static unsigned bound_set(pugi::xml_node use, const std::string& name) {
    const pugi::xml_node binding = use.find_child_by_attribute("bind_vertex_input", "semantic", name.c_str());
    if (!binding.empty()) return binding.attribute("input_set").as_uint();
    return std::strtoul(name.c_str() + (name.find_last_not_of("0123456789") + 1), nullptr, 10);
  }

  /// Assimp has one choice for each texture, so the first use that has a choice makes it.
  void bind_textures(pugi::xml_node instance) {
    const SetPlaces& places = uv_sets_[geometry_of(instance)];
    for (pugi::xml_node use : instance.child("bind_material").child("technique_common")) {
      const pugi::xml_node material = target("material", use.attribute("target"));
      const pugi::xml_node effect = target("effect", material.child("instance_effect").attribute("url"));
      if (places.size() > 1 && bound_effects_.insert(effect).second) {
        for_each_below(effect, [&](pugi::xml_node node) {
          if (std::string_view(node.name()) != "texture") return;
          const auto place = places.find(bound_set(use, node.attribute("texcoord").value()));
          node.attribute("texcoord") =
              fmt::format("set{}", place != places.end() ? place->second : 0).c_str();
        });
      }
      while (use.remove_child("bind_vertex_input")) continue;
    }
  }

  std::map<std::string, pugi::xml_node> by_url_;
  std::map<pugi::xml_node, SetPlaces> uv_sets_;
  std::set<pugi::xml_node> bound_effects_;
};

struct TextWriter : pugi::xml_writer {
  void write(const void* data, std::size_t size) override {
    text.append(static_cast<const char*>(data), size);
  }

  std::string text;
};

}  // namespace

std::string tidied_collada(std::string bytes, const std::string& name) {
  TextWriter writer;
  writer.text.reserve(bytes.size());
  // Parsing also drops the blanks before numbers, at which Assimp stops.
  const XmlFile xml(std::move(bytes), name);
  if (std::string_view(xml.root().name()) != "COLLADA") xml.fail(xml.root(), "expected <COLLADA>");
  const ColladaTidier tidier(xml.root());
  xml.root().print(writer, "", pugi::format_raw, pugi::encoding_utf8);
  return std::move(writer.text);
}

}  // namespace glint
