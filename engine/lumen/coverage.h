#pragma once

#include "engine/lumen/lumen.h"

namespace vergence {

/// A connected part of the wall that has not been displayed.
struct Patch {
  double areaMm2 = 0.0;
  uint32_t vertex = 0;  ///< The one nearest to its middle.
};

struct Coverage {
  double fraction = 0.0;      ///< Of the wall's area.
  std::vector<Patch> missed;  ///< Largest first, down to `kLeastPatchMm2`.
};

/// What a polyp of 3 mm could hide in.
inline constexpr double kLeastPatchMm2 = 7.0;

/// `seen` is not 0 for each vertex that has been displayed.
Coverage surveyCoverage(const Wall& wall, std::span<const uint8_t> seen);

/// Upright, as far as it can be.
Similarity poseLookingAt(const glm::dvec3& eyeRas, const glm::dvec3& targetRas);

/// A pose in the lumen that looks straight at a vertex, with nothing in the way.
Similarity poseFacing(const Lumen& lumen, uint32_t vertex);

}  // namespace vergence
