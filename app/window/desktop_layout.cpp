#include "app/window/desktop_layout.h"

#include <algorithm>
#include <cmath>

#include "app/panels/panels.h"

namespace vergence {

DesktopLayout::DesktopLayout(const Window& window, const Workspace& workspace)
    : windowPixels(glm::max(window.pixels(), 2)),
      // The panel always leaves some room for the picture.
      uiScale(std::min(workspace.viewer.uiScale.valueOr(window.contentScale()),
                       std::max(0.5, 0.7 * windowPixels.x / kPanelWidth))) {
  if (workspace.viewer.desktopPanel)
    panelPixels = static_cast<int>(std::lround(kPanelWidth * uiScale));
  placePicture(window, workspace.scene, workspace.mirroring);
}

DesktopLayout::DesktopLayout(const Window& window, const Scene& scene)
    : windowPixels(glm::max(window.pixels(), 2)) {
  placePicture(window, scene, false);
}

void DesktopLayout::placePicture(const Window& window, const Scene& scene, bool mirroring) {
  const StereoSettings& stereo = scene.settings.stereo;
  squeezed = stereo.isSqueezed() && !mirroring;
  picture.origin = {squeezed ? 0 : panelPixels, 0};
  picture.size = glm::max(windowPixels - picture.origin, 2);
  eyePixels = picture.size / stereo.tiles();
  rig =
      screenRig(scene, eyePixels, scene.settings.screen.calibrated ? window.monitor() : Monitor());
}

glm::dvec2 DesktopLayout::pointInEye(const glm::dvec2& cursor) const {
  return glm::fract(stepInEye(cursor - glm::dvec2(picture.origin.x, windowPixels.y)));
}

glm::dvec2 DesktopLayout::stepInEye(const glm::dvec2& movement) const {
  return glm::dvec2(movement.x, -movement.y) / glm::dvec2(squeezed ? picture.size : eyePixels);
}

}  // namespace vergence
