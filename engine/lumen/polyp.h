#pragma once

#include "engine/lumen/wall.h"

namespace vergence {

/// Two points in RAS.
using Calliper = std::array<glm::dvec3, 2>;

inline double lengthMm(const Calliper& calliper) {
  return glm::distance(calliper[0], calliper[1]);
}

/// The longest diameter of the dome that a point of the wall lies on. Nothing if it lies on none,
/// as on a fold or the plain wall.
std::optional<Calliper> measureDome(const Wall& wall, const glm::dvec3& pointRas);

/// The classes of C-RADS, by the nearest whole millimetre.
std::string_view sizeClassOf(double diameterMm);

}  // namespace vergence
