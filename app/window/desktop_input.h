#pragma once

#include "app/window/desktop_layout.h"

namespace vergence {

/// What the panel has claimed for itself.
struct PanelFocus {
  bool mouse = false;
  bool keyboard = false;
};

/// Turns the window's events into intents.
class DesktopInput {
 public:
  /// Returns whether anything happened or a key is being held.
  bool read(Window& window, const DesktopLayout& layout, PanelFocus focus, double seconds,
            Workspace& workspace, Intents& intents);

  /// The keys that have gone down since the last call, even if they are up again.
  std::vector<KeyPressed> takePresses() { return std::exchange(pressed_, {}); }

 private:
  Stroke strokeAtCursor(Stroke::Phase phase, const DesktopLayout& layout) const;
  void press(const ButtonChanged& button, const DesktopLayout& layout, const Workspace& workspace,
             Intents& intents);
  void scroll(double clicks, const DesktopLayout& layout, const Workspace& workspace,
              Intents& intents) const;

  std::optional<glm::dvec2> stroke_;  // where the one under way began
  std::vector<KeyPressed> pressed_;
  MouseControls mouse_;
  glm::dvec2 cursor_{0.0};
  bool flying_ = false;
};

}  // namespace vergence
