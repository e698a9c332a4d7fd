// Ways to put the scan in the room, as `roomFromRas`.
#pragma once

#include "engine/scene/scene.h"

namespace vergence {

struct Camera {
  glm::dvec3 eyeRas;  ///< The point between the eyes.
  glm::dvec3 targetRas;
  glm::dvec3 upRas;
};

/// Puts the eye at the room's origin and the target at its focus.
Similarity placeForCamera(const Camera& camera);

/// The inverse of `placeForCamera`.
Camera cameraOf(const Similarity& roomFromRas);

/// Puts the viewer where the instrument's eye is.
Similarity placeForScope(const Scene& scene);

enum class Side : uint8_t { Anterior, Posterior, Left, Right, Superior, Inferior };

/// The orientation that shows this side of the patient, as radiologists expect it.
glm::dquat orientationShowing(Side side);

/// Centres the scan on the focus, at the size that just fills a rectangle there.
Similarity placeToFit(const Scene& scene, Side side, const glm::dvec2& halfSizeM);
Similarity placeToFit(const Box& box, Side side, const glm::dvec2& halfSizeM);

/// The one to show first: the front, or the face of a stack of sections.
Side usualSide(const Scene& scene);

}  // namespace vergence
