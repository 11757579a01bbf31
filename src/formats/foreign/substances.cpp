#include <algorithm>

#include "formats/foreign/spectra.hpp"

namespace glint::spectra {
namespace {

constexpr std::pair<std::string_view, std::string_view> element_names[] = {
    {"Ag", "silver"},  {"Al", "aluminium"}, {"Au", "gold"},    {"Cr", "chrome"}, {"Cu", "copper"},
    {"Hg", "mercury"}, {"Ni", "nickel"},    {"Rh", "rhodium"}, {"W", "tungsten"}};

/// From the same source as named_metals.
constexpr NamedMetal rarer_conductors[] = {
    {"a-C", {{2.944F, 2.227F, 1.968F}, {0.887F, 0.799F, 0.815F}}},
    {"AlAs", {{3.605F, 3.233F, 2.218F}, {0.001F, 0, 0.007F}}},
    {"AlSb", {{0, 4.143F, 4.670F}, {0, 0.094F, 1.301F}}},
    {"Be", {{4.185F, 3.185F, 2.784F}, {3.835F, 3.010F, 2.869F}}},
    {"CsI", {{2.145F, 1.702F, 1.662F}, {0, 0, 0}}},
    {"Cu2O", {{3.549F, 2.952F, 2.737F}, {0.113F, 0.195F, 0.600F}}},
    {"CuO", {{3.245F, 2.450F, 2.197F}, {0.520F, 0.571F, 0.717F}}},
    {"d-C", {{2.711F, 2.319F, 2.229F}, {0, 0, 0}}},
    {"HgTe", {{4.780F, 3.231F, 2.660F}, {1.632F, 1.581F, 1.730F}}},
    {"Ir", {{3.086F, 2.082F, 1.618F}, {5.592F, 4.067F, 3.267F}}},
    {"K", {{0.064F, 0.046F, 0.038F}, {2.104F, 1.349F, 0.913F}}},
    {"Li", {{0.266F, 0.196F, 0.221F}, {3.540F, 2.311F, 1.669F}}},
    {"MgO", {{2.090F, 1.651F, 1.595F}, {0, 0, 0}}},
    {"Mo", {{4.484F, 3.525F, 2.776F}, {4.111F, 3.421F, 3.151F}}},
    {"Na", {{0.060F, 0.056F, 0.062F}, {3.179F, 2.112F, 1.579F}}},
    {"Nb", {{3.420F, 2.790F, 2.396F}, {3.441F, 2.738F, 2.580F}}},
    {"Se", {{4.059F, 2.843F, 2.821F}, {0.754F, 0.639F, 0.522F}}},
    {"Se-e", {{5.724F, 4.165F, 4.082F}, {0.871F, 1.105F, 1.565F}}},
    {"SiC", {{3.172F, 2.526F, 2.479F}, {0, 0, 0}}},
    {"SnTe", {{4.525F, 1.981F, 1.282F}, {0, 0, 0}}},
    {"Ta", {{2.063F, 2.393F, 2.628F}, {2.408F, 1.741F, 1.947F}}},
    {"Te", {{7.391F, 4.482F, 2.637F}, {3.256F, 3.527F, 3.292F}}},
    {"Te-e", {{7.509F, 4.296F, 2.370F}, {5.584F, 4.948F, 3.998F}}},
    {"ThF4", {{1.831F, 1.442F, 1.388F}, {0, 0, 0}}},
    {"TiC", {{3.700F, 2.837F, 2.582F}, {3.266F, 2.352F, 2.173F}}},
    {"TiN", {{1.648F, 1.150F, 1.380F}, {3.368F, 1.943F, 1.102F}}},
    {"TiO2", {{3.457F, 2.802F, 2.905F}, {0, 0, 0.001F}}},
    {"TiO2-e", {{3.107F, 2.513F, 2.582F}, {0, 0, 0}}},
    {"V", {{4.278F, 3.513F, 2.761F}, {3.491F, 2.889F, 3.112F}}},
    {"VC", {{3.658F, 2.753F, 2.533F}, {3.068F, 2.199F, 1.963F}}},
    {"VN", {{2.866F, 2.119F, 1.940F}, {3.032F, 2.056F, 1.616F}}},
};

/// At 589 nm, as Mitsuba takes them from Hecht's "Optics".
constexpr std::pair<std::string_view, float> clear_substances[] = {
    {"vacuum", 1},         {"helium", 1.000036F},        {"hydrogen", 1.000132F},
    {"air", 1.000277F},    {"carbon dioxide", 1.00045F}, {"water", 1.333F},
    {"acetone", 1.36F},    {"ethanol", 1.361F},          {"carbon tetrachloride", 1.461F},
    {"glycerol", 1.4729F}, {"benzene", 1.501F},          {"silicone oil", 1.52045F},
    {"bromine", 1.661F},   {"water ice", 1.31F},         {"fused quartz", 1.458F},
    {"pyrex", 1.47F},      {"acrylic glass", 1.49F},     {"polypropylene", 1.49F},
    {"bk7", 1.5046F},      {"sodium chloride", 1.544F},  {"amber", 1.55F},
    {"pet", 1.575F},       {"diamond", 2.419F}};

/// From Schott's catalogue. The three that pbrt calls F are its SF glasses.
constexpr std::pair<std::string_view, Glass> optical_glasses[] = {
    {"glass-BK7", {1.5168, 64.17}},    {"glass-BAF10", {1.67003, 47.11}}, {"glass-FK51A", {1.48656, 84.47}},
    {"glass-LASF9", {1.85025, 32.17}}, {"glass-F5", {1.67271, 32.25}},    {"glass-F10", {1.72828, 28.53}},
    {"glass-F11", {1.78472, 25.68}}};

constexpr std::array measured_wavelengths{359.4, 399.9, 427.5, 459.2, 476.9, 495.9, 516.6, 539.1,
                                          563.6, 590.4, 619.9, 652.5, 688.8, 729.3, 826.6};

/// The measurements that come with pbrt, at fewer wavelengths. Brass is Querry's (1985), for 70% of copper.
constexpr std::pair<std::string_view, std::array<double, measured_wavelengths.size()>> measured_indices[] = {
    // clang-format off
    {"metal-Ag-eta", {0.195, 0.173, 0.160, 0.144, 0.132, 0.130, 0.130, 0.129, 0.120, 0.121, 0.131, 0.140, 0.140, 0.148, 0.145}},
    {"metal-Ag-k", {1.534, 1.950, 2.260, 2.560, 2.720, 2.880, 3.070, 3.250, 3.450, 3.660, 3.880, 4.150, 4.440, 4.740, 5.500}},
    {"metal-Al-eta", {0.396, 0.490, 0.558, 0.644, 0.695, 0.755, 0.826, 0.912, 1.020, 1.150, 1.300, 1.490, 1.740, 2.140, 2.740}},
    {"metal-Al-k", {4.365, 4.860, 5.200, 5.580, 5.800, 6.030, 6.280, 6.550, 6.850, 7.150, 7.480, 7.820, 8.210, 8.570, 8.310}},
    {"metal-Au-eta", {1.728, 1.658, 1.616, 1.426, 1.242, 0.916, 0.608, 0.402, 0.306, 0.236, 0.194, 0.166, 0.160, 0.164, 0.188}},
    {"metal-Au-k", {1.852, 1.956, 1.940, 1.846, 1.796, 1.840, 2.120, 2.540, 2.880, 2.970, 3.060, 3.150, 3.800, 4.357, 5.390}},
    {"metal-Cu-eta", {1.282, 1.175, 1.175, 1.160, 1.150, 1.135, 1.120, 1.040, 0.826, 0.468, 0.272, 0.214, 0.213, 0.223, 0.260}},
    {"metal-Cu-k", {1.932, 2.130, 2.289, 2.433, 2.504, 2.564, 2.605, 2.583, 2.599, 2.809, 3.240, 3.670, 4.050, 4.430, 5.260}},
    {"metal-CuZn-eta", {1.503, 1.445, 1.296, 1.002, 0.842, 0.710, 0.615, 0.551, 0.497, 0.460, 0.449, 0.444, 0.445, 0.452, 0.482}},
    {"metal-CuZn-k", {1.815, 1.805, 1.785, 1.879, 2.018, 2.207, 2.428, 2.659, 2.895, 3.163, 3.433, 3.716, 4.015, 4.340, 5.089}},
    {"metal-MgO-eta", {1.774, 1.762, 1.756, 1.751, 1.748, 1.746, 1.744, 1.741, 1.739, 1.737, 1.735, 1.734, 1.732, 1.730, 1.727}},
    {"metal-MgO-k", {}},
    {"metal-TiO2-eta", {3.870, 3.400, 3.256, 3.133, 3.088, 3.040, 3.005, 2.950, 2.936, 2.910, 2.880, 2.857, 2.836, 2.815, 2.787}},
    {"metal-TiO2-k", {0.251}}
    // clang-format on
};

/// The value of this name in a list of pairs, or null.
const auto* entry_of(const auto& pairs, std::string_view name) {
  const auto found = std::ranges::find_if(pairs, [&](const auto& pair) { return pair.first == name; });
  return found != std::end(pairs) ? &found->second : nullptr;
}

}  // namespace

std::optional<ComplexIndex> metal(std::string_view name) {
  // Palik's handbook is a second source for the same substances.
  if (constexpr std::string_view palik = "_palik"; name.ends_with(palik)) name.remove_suffix(palik.size());
  if (const auto* element = entry_of(element_names, name)) {
    for (const NamedMetal& each : named_metals) {
      if (each.name.starts_with(*element)) return each.index;
    }
  }
  for (const NamedMetal& each : rarer_conductors) {
    if (each.name == name) return each.index;
  }
  if (name != "CuZn") return std::nullopt;
  return ComplexIndex{of_emission(named_table("metal-CuZn-eta").value_or(Table())),
                      of_emission(named_table("metal-CuZn-k").value_or(Table()))};
}

std::optional<float> named_ior(std::string_view name) {
  std::string lower(name);
  for (char& c : lower) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  const float* ior = entry_of(clear_substances, lower);
  return ior != nullptr ? std::optional(*ior) : std::nullopt;
}

std::optional<Table> named_table(std::string_view name) {
  Table table;
  const Glass* glass = entry_of(optical_glasses, name);
  const auto* measured = entry_of(measured_indices, name);
  if (glass == nullptr && measured == nullptr) return std::nullopt;
  for (std::size_t i = 0; i < measured_wavelengths.size(); ++i) {
    const double nanometres = measured_wavelengths[i];
    table.push_back({nanometres, glass != nullptr ? glass->ior_at(nanometres) : (*measured)[i]});
  }
  return table;
}

}  // namespace glint::spectra
