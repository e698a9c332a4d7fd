#pragma once

#include "app/controls/intents.h"
#include "engine/scene/screen_rig.h"

namespace vergence {

enum class MouseButton : uint8_t { Left, Right, Middle };

struct Modifiers {
  bool shift = false;
  bool control = false;
};

/// Turns drags and the wheel into intents. Positions are in the picture of one eye, from (0, 0) at
/// its lower left to (1, 1), and may leave that range during a drag.
class MouseControls {
 public:
  /// `sphereRoom` is the colour sphere, if it is shown.
  void press(MouseButton button, Modifiers modifiers, const glm::dvec2& position,
             const ScreenRig& rig, const std::optional<Ball>& sphereRoom);
  /// While the left button is a tool, the right one orbits.
  void pressBesideTool() {
    drag_ = Drag::Orbit;
    leftButton_ = false;
  }
  /// In a flight, every drag looks around.
  void pressInFlight(MouseButton button);
  void moveBy(const glm::dvec2& step, const ScreenRig& rig, Intents& intents);
  /// Returns whether it was a click of the left button rather than a drag.
  bool release();
  bool dragging() const { return drag_ != Drag::None; }

  static void scroll(double clicks, Intents& intents);

 private:
  enum class Drag : uint8_t { None, Orbit, Pan, Look, Window, Sphere, Steer };

  Drag drag_ = Drag::None;
  double sphereRadiusM_ = 1.0;
  bool leftButton_ = false;
  double travel_ = 0.0;
};

}  // namespace vergence
