// A rigid instrument through a keyhole: where it is, what it sees, and paths that it has taken.
#pragma once

#include "engine/core/view.h"
#include "engine/scene/planning_settings.h"

namespace vergence {

struct ScopePose {
  glm::dvec3 keyholeRas{0.0};
  glm::dquat shaft = kNoRotation;  ///< It points along its -z.
  double depthMm = 0.0;

  glm::dvec3 direction() const { return shaft * glm::dvec3(0, 0, -1); }
  glm::dvec3 tipRas() const { return keyholeRas + depthMm * direction(); }
};

/// `sceneRas` decides where an automatic keyhole is.
ScopePose poseOf(const ScopeSettings& scope, const Box& sceneRas);
void setPose(ScopeSettings& scope, const ScopePose& pose);

/// Upright where it can be, and then rolled.
glm::dquat shaftAlong(const glm::dvec3& directionRas, double rollDegrees);
double rollDegreesOf(const glm::dquat& shaft);

/// Its eye, which looks along -z. The scale is the distance at which it is focused.
Similarity rasFromOptics(const ScopeSettings& scope, const Box& sceneRas);
double fovDegreesOf(const ScopeSettings& scope);

struct ScopeKey {
  double seconds = 0.0;
  ScopePose pose;
};
/// In order of time.
using ScopePath = std::vector<ScopeKey>;

/// Between two keys the keyhole and the depth run evenly, and the shaft turns the shortest way. The
/// path must not be empty.
ScopePose poseAlong(const ScopePath& path, double seconds);

}  // namespace vergence
