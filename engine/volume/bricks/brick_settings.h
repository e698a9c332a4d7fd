#pragma once

#include "engine/core/setting.h"

namespace vergence {

/// `declare` explains each field.
struct BrickSettings {
  bool always = false;
  double voxelPixels = 1.0;
  bool smooth = true;
  bool showLevels = false;
  double ramMb = 500.0;

  bool operator==(const BrickSettings&) const = default;
};

std::vector<Setting> declare(BrickSettings& settings);

}  // namespace vergence
