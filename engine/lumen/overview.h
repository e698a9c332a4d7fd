#pragma once

#include "engine/data/image.h"
#include "engine/lumen/lumen.h"

namespace vergence {

/// A map of a lumen: its outside, from the patient's front.
struct Overview {
  /// Where a point is in the picture, from (0, 0) at the top left to (1, 1).
  glm::dvec2 placeOf(const glm::dvec3& pointRas) const {
    return glm::dvec2(transformPoint(pictureFromRas, pointRas));
  }

  Image picture;
  glm::dmat4 pictureFromRas{1.0};
};

Overview overviewOf(const Field& field);

}  // namespace vergence
