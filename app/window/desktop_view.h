#pragma once

#include <chrono>

#include "app/panels/panels.h"
#include "app/panels/ui_context.h"
#include "app/tree/tree_legend.h"
#include "app/window/desktop_input.h"
#include "engine/scene/presenter.h"

namespace vergence {

/// The window's part of a frame: its input, its picture or the headset's mirror, and its panel.
class DesktopView {
 public:
  explicit DesktopView(Window& window);
  DesktopView(const DesktopView&) = delete;
  DesktopView& operator=(const DesktopView&) = delete;
  ~DesktopView();

  /// Sizes the window so that one eye's picture has these pixels.
  void resizeFor(const glm::ivec2& eyePixels, Workspace& workspace);

  /// Sleeps while nothing changes: not at all if a headset sets the pace, and briefly while
  /// `waiting` for a job or a runtime.
  void awaitEvents(bool paced, bool waiting);
  /// The same for a study, which takes the events for itself.
  void awaitEvents(double seconds);
  void readInput(Workspace& workspace, double seconds, Intents& intents);

  /// Shows the left eye of `mirrored` if that is given, and otherwise renders the scene.
  void draw(Workspace& workspace, Renderer& renderer, const Presenter& presenter,
            const EyeImages* mirrored, Intents& intents);

  const ScreenRig& rig() const { return layout_.rig; }
  double pixelAngle() const {
    return 2.0 * layout_.rig.halfSizeM.y / (kFocusDistanceM * std::max(layout_.eyePixels.y, 1));
  }
  const EyeImages& images() const { return images_; }

 private:
  void renderIfChanged(const Workspace& workspace, Renderer& renderer);
  void drawPanel(Workspace& workspace, Intents& intents);

  Window& window_;
  UiContext ui_;
  Panels panels_{PanelHost::Desktop};
  DesktopInput input_;
  DesktopLayout layout_;
  TreeLegend legend_;
  EyeImages images_;
  // The scan is drawn again only when one of these changes.
  SceneState drawnScene_;
  std::pair<ScreenRig, glm::ivec2> drawnFor_;
  int framesToSettle_ = 1;
  bool paced_ = false;
  std::chrono::steady_clock::time_point lastSwap_;
};

}  // namespace vergence
