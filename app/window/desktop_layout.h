#pragma once

#include "app/viewer/workspace.h"
#include "app/window/window.h"
#include "engine/gl/target.h"

namespace vergence {

/// How the window's pixels are divided just now.
struct DesktopLayout {
  DesktopLayout() = default;
  DesktopLayout(const Window& window, const Workspace& workspace);
  /// With no panel.
  DesktopLayout(const Window& window, const Scene& scene);

  /// Where the cursor is in an eye's picture, from (0, 0) at the lower left to (1, 1).
  glm::dvec2 pointInEye(const glm::dvec2& cursor) const;
  /// How far a movement of the cursor goes in that picture.
  glm::dvec2 stepInEye(const glm::dvec2& movement) const;

  glm::ivec2 windowPixels{1};
  double uiScale = 1.0;
  int panelPixels = 0;
  gl::Region picture;  ///< Beside the panel; or under it, where the display stretches the window.
  glm::ivec2 eyePixels{1};
  bool squeezed = false;
  ScreenRig rig;

 private:
  void placePicture(const Window& window, const Scene& scene, bool mirroring);
};

}  // namespace vergence
