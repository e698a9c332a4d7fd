#include "engine/scene/placement.h"

#include <algorithm>

namespace vergence {
namespace {

Similarity placeAtFocus(const glm::dvec3& pointRas, const glm::dquat& orientation, double scale) {
  return Similarity{kFocusRoom, orientation, scale} * Similarity{-pointRas};
}

}  // namespace

Similarity placeForCamera(const Camera& camera) {
  const glm::dvec3 forward = camera.targetRas - camera.eyeRas;
  return placeAtFocus(camera.targetRas, glm::conjugate(lookingAlong(forward, camera.upRas)),
                      kFocusDistanceM / glm::length(forward));
}

Similarity placeForScope(const Scene& scene) {
  return Similarity{.scale = kFocusDistanceM} *
         inverse(rasFromOptics(scene.settings.scope, scene.scansBoxRas()));
}

Camera cameraOf(const Similarity& roomFromRas) {
  const Similarity rasFromRoom = inverse(roomFromRas);
  return {rasFromRoom.translation, rasFromRoom * kFocusRoom,
          rasFromRoom.rotation * glm::dvec3(0, 1, 0)};
}

Similarity placeToFit(const Scene& scene, Side side, const glm::dvec2& halfSizeM) {
  return placeToFit(scene.boxRas(), side, halfSizeM);
}

Similarity placeToFit(const Box& box, Side side, const glm::dvec2& halfSizeM) {
  const glm::dquat orientation = orientationShowing(side);
  // The box is square to the view, so its near face looks largest.
  const glm::dvec3 halfMm = glm::abs(orientation * (box.high - box.centre()));
  const glm::dvec2 awayMm = glm::dvec2(halfMm) * kFocusDistanceM / halfSizeM;
  return placeAtFocus(box.centre(), orientation,
                      kFocusDistanceM / (std::max(awayMm.x, awayMm.y) + halfMm.z));
}

Side usualSide(const Scene& scene) {
  const Scan* scan = scene.shownScan();
  return scan != nullptr && scene.kindOf(*scan) == ScanKind::Em ? Side::Inferior : Side::Anterior;
}

glm::dquat orientationShowing(Side side) {
  constexpr std::array<glm::dvec3, 6> kOutwards{
      {{0, 1, 0}, {0, -1, 0}, {-1, 0, 0}, {1, 0, 0}, {0, 0, 1}, {0, 0, -1}}};
  const glm::dvec3 outward = kOutwards.at(static_cast<size_t>(side));
  const glm::dvec3 up = outward.z == 0.0 ? glm::dvec3(0, 0, 1) : glm::dvec3(0, 1, 0);
  return glm::conjugate(lookingAlong(-outward, up));
}

}  // namespace vergence
