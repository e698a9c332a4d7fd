#include "engine/scene/still.h"

#include "engine/lumen/flight.h"
#include "engine/scene/placement.h"

namespace vergence {

ScreenRig rigOfStill(const Scene& scene, const glm::ivec2& eyePixels) {
  const StereoSettings& stereo = scene.settings.stereo;
  return screenRig(scene, eyePixels, {eyePixels.x * (stereo.isSqueezed() ? stereo.tiles().x : 1)});
}

Similarity usualPlacement(const Scene& scene, const ScreenRig& rig) {
  if (scene.showsScope(ScopeView::Through)) return placeForScope(scene);
  if (!scene.lumen) return placeToFit(scene, usualSide(scene), rig.halfSizeM);
  const LumenSettings& flight = scene.settings.lumen;
  const Lumen& lumen = scene.lumen->lumen();
  return placeForPose(Route(lumen.centerline).poseAt(flight.positionMm, flight.backwards), lumen,
                      flight);
}

}  // namespace vergence
