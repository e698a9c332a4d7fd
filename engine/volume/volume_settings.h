#pragma once

#include "engine/core/setting.h"
#include "engine/volume/bricks/brick_settings.h"
#include "engine/volume/filter/filter_settings.h"
#include "engine/volume/modes.h"

namespace vergence {

enum class DepthMeasure : uint8_t { Exact, OpenGl, RayLength, EntryPlusLength };
enum class SlabAxis : uint8_t { View, Sagittal, Coronal, Axial };
enum class SphereAnchor : uint8_t { Viewer, Patient };

/// How a volume is drawn. `declare` explains each field.
struct VolumeSettings {
  Mode mode = Mode::Automatic;
  Mode automaticMode =
      Mode::DemipSphere;  ///< Not a setting: the scene keeps it suited to its scan.
  Automatic<glm::dvec2> window;
  double samplingRate = 2.0;
  bool accelerate = true;

  struct Demip {
    double depthWeight = 0.15;
    double tolerance = 0.1;
    DepthMeasure depth = DepthMeasure::Exact;
    bool analytic = false;
    double fade = 0.0;
    bool operator==(const Demip&) const = default;
  } demip{};

  struct Sphere {
    double weight = 0.3;
    size_t map = 0;
    glm::dvec3 rotationDegrees{0.0};
    SphereAnchor anchor = SphereAnchor::Viewer;
    bool operator==(const Sphere&) const = default;
  } sphere{};

  double depthMipStrength = 0.8;
  double chromadepthWeight = 0.3;
  double lmipThreshold = 0.4;
  double midaGamma = 0.0;
  double isoLevel = 0.25;

  struct Dvr {
    size_t preset = 0;  ///< 0 is automatic; the rest count `transferPresets()` from 1.
    double density = 1.0;
    bool shading = true;
    bool operator==(const Dvr&) const = default;
  } dvr{};

  struct Slab {
    double thicknessMm = 0.0;
    double offsetMm = 0.0;
    SlabAxis axis = SlabAxis::View;
    bool operator==(const Slab&) const = default;
  } slab{};

  struct Clip {
    glm::dvec2 x{0.0, 1.0};
    glm::dvec2 y{0.0, 1.0};
    glm::dvec2 z{0.0, 1.0};
    bool plane = false;
    glm::dvec3 normalRas{0.0, 1.0, 0.0};
    double offsetMm = 0.0;
    double nearMm = 0.0;
    bool operator==(const Clip&) const = default;
  } clip{};

  BrickSettings bricks{};
  FilterSettings filter{};

  Mode effectiveMode() const { return mode == Mode::Automatic ? automaticMode : mode; }
  bool isDemip() const;
  /// Whether maxima are found cell by cell rather than by sampling.
  bool isAnalytic() const;
  bool operator==(const VolumeSettings&) const = default;
};

std::vector<Setting> declare(VolumeSettings& settings);

}  // namespace vergence
