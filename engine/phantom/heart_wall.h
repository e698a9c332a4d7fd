// The shape of the synthetic heart: a prolate spheroid cut open at its base, with the right
// ventricle bulging from one side. A place on it is two angles in degrees: round the long axis from
// the front groove towards the patient's left, and up from the apex.
#pragma once

#include <glm/glm.hpp>

#include <span>
#include <vector>

namespace vergence {

inline constexpr double kHeartBaseDegrees = 114.0;

/// A layer of muscle, from `outer` to `inner` in units of the spheroid's radius.
struct WallLayer {
  double outer = 1.0;
  double inner = 1.0;
};

WallLayer freeWallAt(const glm::dvec2& place);
/// It has no thickness outside the right ventricle.
WallLayer septumAt(const glm::dvec2& place);

glm::dvec3 heartPoint(const glm::dvec2& place, double radius);
/// Under the heart's surface, on the way to its centre; with a negative depth, above it.
glm::dvec3 atHeartDepth(const glm::dvec3& ras, double depthMm);
double heartDepthOf(const glm::dvec3& ras);

/// The course of a vessel on the surface.
struct ArteryCourse {
  int branch = 0;     ///< 1 for the RCA, 2 for the LAD and 3 for the LCx.
  int parent = -1;    ///< An earlier course,
  double from = 0.0;  ///< and the share of the way along it at which this one leaves.
  std::vector<glm::dvec2> places;
};

std::span<const ArteryCourse> arteryCourses();

}  // namespace vergence
