#pragma once

#include "engine/scene/scene.h"

namespace vergence {

struct Probe {
  /// By scan number, the value of the nearest voxel, exactly as in its file; NaN outside the scan.
  std::map<int, double> values;
  int object = 0;
};

Probe probeAt(const Scene& scene, const glm::dvec3& ras);

}  // namespace vergence
