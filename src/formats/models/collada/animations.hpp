#pragma once

#include "formats/models/collada/document.hpp"
#include "formats/models/nodes/rig_builder.hpp"

namespace glint::collada {

/// The numbers of an element, over time.
struct Moving {
  std::vector<double> still;
  std::map<std::size_t, const KeyCurve*> curves;

  std::vector<double> at(double seconds) const;
  KeyCurves all_curves() const;
};

/// The curves of the animations that play.
class Animations {
 public:
  /// Offers the file's clips to `builder`, or else all of its channels as one, and reads those that it
  /// chooses. Throws Error.
  Animations(const Document& document, RigBuilder& builder);

  Moving moving(Element element, std::vector<double> still) const;

 private:
  Element source_for(Element channel, const char* semantic) const;
  void read_channel(Element channel, double start);

  const Document& document_;
  bool plays_ = false;
  std::map<Element, std::map<std::size_t, KeyCurve>> curves_;
};

}  // namespace glint::collada
