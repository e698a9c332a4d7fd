// The instrument, the slices and the ruler. `declare` explains each field.
#pragma once

#include "engine/volume/fusion/fusion_settings.h"

namespace vergence {

enum class ScopeView : uint8_t { Off, Through, Beside };
enum class Instrument : uint8_t { Endoscope, Microscope };

struct ScopeSettings {
  ScopeView view = ScopeView::Off;
  Instrument instrument = Instrument::Endoscope;
  Automatic<double> fovDegrees{true, 90.0};
  double angleDegrees = 0.0;
  bool round = true;
  double lightMm = 25.0;
  double clearMm = 0.0;
  double workingMm = 250.0;
  bool pivot = true;
  Automatic<glm::dvec3> keyholeRas;
  glm::dvec3 directionRas{0.0, -0.6, -0.8};
  double depthMm = 0.0;
  double rollDegrees = 0.0;

  bool operator==(const ScopeSettings&) const = default;
};

enum class Plane : uint8_t { Axial, Coronal, Sagittal, Free };
inline constexpr size_t kPlaneCount = 4;

/// The last four are in the order of Plane.
enum class SliceLayout : uint8_t { Off, Beside, Grid, Axial, Coronal, Sagittal, Free };
/// Shaders know these numbers; see fusion/slice.frag.
enum class Comparison : uint8_t { Automatic, Transfer, TwoColours, Chequers };

struct SliceSettings {
  SliceLayout layout = SliceLayout::Off;
  size_t cut = 0;  ///< 0 is none; the rest count Plane from 1.
  Automatic<glm::dvec3> cursorRas{};
  Automatic<glm::dvec3> centreRas{};
  double zoom = 1.0;
  glm::dvec3 normalRas{0.0, 0.6, 0.8};
  Automatic<double> secondScan{true, 0.0};
  Comparison comparison = Comparison::Automatic;
  bool labels = true;
  Automatic<glm::dvec3> rulerFromRas{};
  Automatic<glm::dvec3> rulerToRas{};

  /// Its two ends, if it has been laid.
  std::optional<std::array<glm::dvec3, 2>> ruler() const;
  bool operator==(const SliceSettings&) const = default;
};

std::vector<Setting> declare(ScopeSettings& settings);
std::vector<Setting> declare(SliceSettings& settings);

}  // namespace vergence
