#pragma once

#include "app/controls/hand_controls.h"
#include "app/panels/panels.h"
#include "app/panels/ui_context.h"
#include "engine/gl/target.h"

namespace vergence {

/// The control panel as a texture, with a hand's ray for its mouse.
class HeadsetPanel {
 public:
  /// Draws the texture, and returns the prop that shows it.
  Prop draw(Workspace& workspace, const HandControls& hands, double seconds, Intents& intents);

  /// A strip with only the labels of a lumen and the timings, low in front of the seat, for when
  /// the panel is hidden.
  Prop drawLabels(const Workspace& workspace);

 private:
  UiContext ui_;
  Panels panels_{PanelHost::Headset};
  gl::Target texture_;
  gl::Target labels_;
};

}  // namespace vergence
