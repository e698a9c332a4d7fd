// The unfolded cube (Serlie et al., 2001): six views of 90° from one point, laid out as a cross.
#pragma once

#include <optional>

#include "engine/core/view.h"

namespace vergence {

struct CubeFace {
  glm::ivec2 origin{0};  ///< In the picture's pixels, from its lower left.
  int pixels = 0;
  View view;
};

/// Left, ahead, right and behind in a row; above and below over and under what is ahead.
std::array<CubeFace, 6> unfoldedFaces(const Similarity& roomFromEye, const glm::ivec2& pictureSize);

/// As `directionThrough`, for such a picture. Nothing beside the cross.
std::optional<glm::dvec3> directionThroughUnfolded(const Similarity& roomFromEye,
                                                   const glm::ivec2& pictureSize,
                                                   const glm::dvec2& point);

}  // namespace vergence
