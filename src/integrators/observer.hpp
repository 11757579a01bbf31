#pragma once

#include "integrators/rays/ray_queue.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

struct BatchTrace;
struct Departure;
struct DirectLight;
struct Interaction;
struct LightTerms;
struct PathPacket;
struct Sampler;
struct TreePlace;
struct Vertices;

/// Is told what an integrator does, through BatchTrace::tell. Each packet arrives, and all events up to the
/// next arrival are that packet's. Lanes come by value, so that they are stored only if there is an observer.
class Observer : public BatchObserver {
 public:
  void arrive(const BatchTrace* trace, const RayPacket* packet, const TreePlace* place,
              const Interaction* at) {
    trace_ = trace;
    packet_ = packet;
    place_ = place;
    at_ = at;
    arrived();
  }

  virtual void arrived() {}
  /// To the samples' colours.
  virtual void added(Rgb /*weighted*/) {}
  /// A shadow catcher shows the background, or else adds its shadow to the coverage.
  virtual void caught(Rgb /*weighted*/) {}
  virtual void shadowed(Float /*coverage*/) {}
  /// The depth cue leaves this share.
  virtual void faded(Float /*share*/) {}

  // In Whitted's tree, in this order:
  virtual void hazed(Rgb /*weighted*/) {}
  /// The background and the lights in view.
  virtual void saw(Rgb /*color*/) {}
  /// One light's diffuse term.
  virtual void diffused(Rgb /*color*/) {}
  virtual void shaded(const Sampler* /*sampler*/, Rgb /*ambient*/) {}

  // On a path, in this order:
  /// What the rays meet before their hits, weighted.
  virtual void passed(Rgb /*sky*/, Rgb /*lamps*/) {}
  virtual void glowed(Rgb /*color*/) {}
  /// Both, weighted: the glow is now among the `lamps`. The samples get `clamped`.
  virtual void met(const PathPacket& /*packet*/, Rgb /*sky*/, Rgb /*lamps*/, Rgb /*clamped*/) {}
  /// Shadow rays from surfaces, and the irradiance that each brings, without and with what is in its way.
  virtual void aimed(LightOrigin /*source*/, LaneVec /*direction*/, Float /*offered*/, Float /*arrived*/) {}
  /// `index` is that of the first lane's light.
  virtual void lit(LightOrigin /*source*/, std::size_t /*index*/, const LightTerms& /*terms*/) {}
  /// From all sources.
  virtual void gathered(const Vertices& /*vertices*/, const DirectLight& /*light*/, Rgb /*weight*/) {}
  virtual void departed(const Departure& /*departure*/) {}

 protected:
  const BatchTrace* trace_ = nullptr;
  const RayPacket* packet_ = nullptr;
  const TreePlace* place_ = nullptr;
  const Interaction* at_ = nullptr;
};

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
