#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "engine/core/space.h"

namespace vergence {

struct PathPoint {
  glm::vec3 ras{0.0F};
  float radiusMm = 0.0F;    ///< To the nearest wall; 0 in a gap.
  float distanceMm = 0.0F;  ///< Along the path, from its start.
  int32_t parent = -1;
  uint32_t branch = 0;

  bool inGap() const { return radiusMm == 0.0F; }
};

/// A tree of points about a voxel apart. Each branch's points follow each other, after the point
/// that it forks from. Branch 0 is the main path.
using Centerline = std::vector<PathPoint>;

/// Where the path crosses what is not lumen, in a straight line.
struct Gap {
  glm::dvec3 fromRas{0.0};
  glm::dvec3 toRas{0.0};
  double distanceMm = 0.0;

  double lengthMm() const { return glm::distance(fromRas, toRas); }
};

std::vector<Gap> gapsOf(const Centerline& centerline);

/// Of the main path, gaps included.
double mainLengthMm(const Centerline& centerline);

/// The median along the main path.
double usualRadiusMm(const Centerline& centerline);

/// The last point of a point's branch.
size_t tipOf(const Centerline& centerline, size_t point);

/// The point whose free ball comes nearest; never one in a gap.
size_t pointNear(const Centerline& centerline, const glm::dvec3& pointRas);

}  // namespace vergence
