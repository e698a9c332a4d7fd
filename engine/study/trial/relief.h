// Takes perspective out of a picture and leaves its disparity; docs/study-method.md says why.
#pragma once

#include "engine/study/record.h"

namespace vergence::study {

/// The share of natural perspective that is left in a block without it.
inline constexpr double kTraceOfPerspective = 1.0 / 16.0;

/// The scene is drawn from eyes that are moved away from the focus point, and apart, by one factor.
/// What they see is a projective image of the scene, in which sizes on the retina hardly change
/// with depth. Only the plane through the focus point, across the line of sight, stays where it is.
class Relief {
 public:
  /// Of the record's trial, for a head at the room's origin.
  explicit Relief(const Record& record, const Similarity& roomFromHead = {});

  /// To draw the scene with. The eyes must be parallel.
  View distant(const View& view) const;
  /// Where a thing must be put among the scene for it to seem to be where it is.
  glm::dmat4 drawnFromSeen() const;
  glm::dvec3 seenAt(const glm::dvec3& drawnRoom) const;

 private:
  double farther_ = 1.0;
  glm::dvec4 falloff_{0.0};  // the plane whose distance is taken from w
};

/// Where the record's points seem to be, in the room.
std::vector<glm::dvec3> seenPoints(const Record& record, const Similarity& roomFromHead = {});

}  // namespace vergence::study
