#include "engine/scene/screen_rig.h"

#include <cmath>

namespace vergence {

std::vector<View> ScreenRig::views() const {
  if (!stereo) return {viewFrom(0.0)};
  return {viewFrom(-0.5 * eyeSeparationM), viewFrom(0.5 * eyeSeparationM)};
}

View ScreenRig::viewFrom(double eyeX) const {
  const auto angleTo = [](double offset) { return std::atan(offset / kFocusDistanceM); };
  return {{glm::dvec3(eyeX, 0.0, 0.0)},
          {angleTo(-halfSizeM.x - eyeX), angleTo(halfSizeM.x - eyeX), angleTo(-halfSizeM.y),
           angleTo(halfSizeM.y)}};
}

ScreenRig screenRig(const Scene& scene, const glm::ivec2& eyePixels, const Monitor& monitor) {
  const StereoSettings& stereo = scene.settings.stereo;
  const ScreenSettings& screen = scene.settings.screen;
  const glm::dvec2 shownPixels(stereo.isSqueezed() ? eyePixels * stereo.tiles() : eyePixels);
  ScreenRig rig{.stereo = stereo.format != StereoFormat::Mono};
  if (screen.calibrated) {
    // Only angles matter, so the real desk is scaled until its screen lies at the focus.
    const double roomPerMm = kFocusDistanceM / screen.distanceMm;
    const double pixelMm = screen.widthMm.valueOr(monitor.widthMm) / monitor.widthPixels;
    rig.halfSizeM = 0.5 * shownPixels * pixelMm * roomPerMm;
    rig.eyeSeparationM = screen.ipdMm * roomPerMm;
  } else {
    double usual = scene.showsLumen() ? 90.0 : 30.0;
    if (scene.showsScope(ScopeView::Through)) usual = fovDegreesOf(scene.settings.scope);
    const double degrees = screen.fovDegrees.valueOr(usual);
    const double halfHeight = kFocusDistanceM * std::tan(glm::radians(0.5 * degrees));
    rig.halfSizeM = shownPixels * (halfHeight / shownPixels.y);
    rig.eyeSeparationM = kFocusDistanceM / 30.0;
  }
  if (!stereo.eyeSeparationMm.automatic) {
    rig.eyeSeparationM = stereo.eyeSeparationMm.chosen * scene.roomFromRas.scale;
  }
  return rig;
}

}  // namespace vergence
