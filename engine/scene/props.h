// Simple meshes that stand in the room for one frame: hands, rays, panels, markers and legends.
#pragma once

#include "engine/core/space.h"
#include "engine/scene/shapes.h"

namespace vergence {

enum class Finish : uint8_t {
  Lit,
  Flat,
  SphereMap,  ///< The colour sphere's colours.
  Picture,    ///< A texture, across the front of a square.
  Slice       ///< The same on both sides, and only where its alpha is not 0.
};

struct Prop {
  Shape shape = Shape::Ball;
  glm::dmat4 roomFromLocal{1.0};
  glm::vec3 colour{1.0F};  ///< sRGB
  Finish finish = Finish::Lit;
  /// Keeps a volume from covering it, for what must stay readable inside one.
  bool uncovered = false;
  bool inFront = false;  ///< Of every mesh and earlier prop, whatever their depth.
  unsigned picture = 0;
  glm::dquat sphereFromLocal = kNoRotation;
};

inline Prop ballProp(const Ball& ballRoom, const glm::vec3& colour, Finish finish = Finish::Lit) {
  return {Shape::Ball, toMatrix({ballRoom.centre, kNoRotation, ballRoom.radius}), colour, finish};
}

inline Prop pictureProp(unsigned texture, const Similarity& roomFromPicture,
                        const glm::dvec2& sizeM) {
  return {.shape = Shape::Square,
          .roomFromLocal = glm::scale(toMatrix(roomFromPicture), glm::dvec3(sizeM, 1.0)),
          .finish = Finish::Picture,
          .uncovered = true,
          .picture = texture};
}

inline Prop rodProp(const glm::dvec3& fromRoom, const glm::dvec3& toRoom, double radiusM,
                    const glm::vec3& colour, Finish finish = Finish::Lit) {
  const glm::dmat4 pose = toMatrix({fromRoom, rotationBetween({0, 0, 1}, toRoom - fromRoom)});
  return {Shape::Rod, glm::scale(pose, {radiusM, radiusM, glm::distance(fromRoom, toRoom)}), colour,
          finish};
}

}  // namespace vergence
