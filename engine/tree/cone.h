// A segment's solid is the hull of the balls at its two ends. shaders/tree/cone.glsl does the same
// arithmetic.
#pragma once

#include <glm/glm.hpp>

#include <optional>

namespace vergence {

/// Each end has its radius in w.
struct Cone {
  glm::dvec4 start{0.0};
  glm::dvec4 end{0.0};
};

/// Negative inside.
double distanceTo(const Cone& cone, const glm::dvec3& point);

/// How a line passes a cone.
struct Passage {
  double gap = 0.0;     ///< To its surface; negative if the line goes through.
  double along = 0.0;   ///< How far along the line that is,
  double radius = 0.0;  ///< and the cone's radius there.
  double entry = 0.0;   ///< Where the line enters. It is `along` if it does not.
};

Passage passageOf(const Cone& cone, const glm::dvec3& origin, const glm::dvec3& unitDirection);

}  // namespace vergence
