#pragma once

#include "engine/lumen/lumen_settings.h"
#include "engine/scene/planning_settings.h"
#include "engine/tree/tree_settings.h"
#include "engine/volume/volume_settings.h"

namespace vergence {

enum class StereoFormat : uint8_t {
  Mono,
  SideBySide,
  TopBottom,
  CrossEyed,
  Anaglyph,
  Interlaced,
  QuadBuffer
};

enum class AnaglyphStyle : uint8_t { HalfColour, Colour, Grey };

struct StereoSettings {
  StereoFormat format = StereoFormat::Mono;
  bool swapEyes = false;
  bool squeeze = false;
  AnaglyphStyle anaglyph = AnaglyphStyle::HalfColour;
  Automatic<double> eyeSeparationMm{true, 20.0};

  /// How many eyes' pictures lie next to each other, across and down.
  glm::ivec2 tiles() const;
  /// Whether the display stretches each tile to its whole area.
  bool isSqueezed() const { return squeeze && tiles() != glm::ivec2(1); }
  bool operator==(const StereoSettings&) const = default;
};

/// What a real-size screen is taken to measure when nothing says otherwise: a 24-inch monitor.
inline constexpr double kUsualScreenWidthMm = 530.0;

struct ScreenSettings {
  Automatic<double> fovDegrees{true, 30.0};
  bool calibrated = false;
  Automatic<double> widthMm{true, kUsualScreenWidthMm};
  double distanceMm = 700.0;
  double ipdMm = 63.0;

  bool operator==(const ScreenSettings&) const = default;
};

/// All that decides a picture, apart from the data and the viewpoint. `declare` explains each
/// field.
struct SceneSettings {
  VolumeSettings volume;
  FusionSettings fusion;
  ScopeSettings scope;
  SliceSettings slices;
  LumenSettings lumen;
  TreeSettings tree;
  StereoSettings stereo;
  ScreenSettings screen;
  bool showSphere = false;
  bool showLabels = false;
  bool showMarks = false;
  bool showTraces = true;
  bool antialias = true;
  double gpuMemoryMb = 1000.0;

  /// Forgets all that belongs to particular scans, and keeps how they are displayed.
  void forgetScans();
  bool operator==(const SceneSettings&) const = default;
};

std::vector<Setting> declare(SceneSettings& settings);

}  // namespace vergence
