#pragma once

#include <array>

#include "engine/data/volume.h"
#include "engine/volume/volume_settings.h"

namespace vergence {

/// Half-spaces in RAS. A point p is kept where `dot(plane, (p, 1)) <= 0` for all of them.
struct ClipPlanes {
  static constexpr size_t kMost = 9;  ///< Six sides, an oblique plane and the slab's two faces.
  std::array<glm::dvec4, kMost> planes{};
  size_t count = 0;

  bool operator==(const ClipPlanes&) const = default;
};

/// Only the planes that are in use. A slab that faces the viewer lies across `forwardRas`, at
/// `focusRas`.
ClipPlanes clipPlanesOf(const VolumeSettings& settings, const Box& bounds,
                        const glm::dvec3& focusRas, const glm::dvec3& forwardRas);

}  // namespace vergence
