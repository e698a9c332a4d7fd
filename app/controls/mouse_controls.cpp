#include "app/controls/mouse_controls.h"

#include <cmath>

namespace vergence {

void MouseControls::press(MouseButton button, Modifiers modifiers, const glm::dvec2& position,
                          const ScreenRig& rig, const std::optional<Ball>& sphereRoom) {
  const glm::dvec3 direction = directionThrough(rig.viewFrom(0.0), position);
  pressInFlight(button);
  if (button == MouseButton::Right) {
    drag_ = Drag::Look;
  } else if (button == MouseButton::Middle || modifiers.shift) {
    drag_ = Drag::Pan;
  } else if (modifiers.control) {
    drag_ = Drag::Window;
  } else if (sphereRoom && distanceToBall(glm::dvec3(0.0), direction, *sphereRoom)) {
    drag_ = Drag::Sphere;
    sphereRadiusM_ = sphereRoom->radius;
  } else {
    drag_ = Drag::Orbit;
  }
}

void MouseControls::pressInFlight(MouseButton button) {
  drag_ = Drag::Steer;
  leftButton_ = button == MouseButton::Left;
  travel_ = 0.0;
}

bool MouseControls::release() {
  constexpr double kMostTravelOfAClick = 0.005;
  return std::exchange(drag_, Drag::None) != Drag::None && leftButton_ &&
         travel_ < kMostTravelOfAClick;
}

void MouseControls::moveBy(const glm::dvec2& step, const ScreenRig& rig, Intents& intents) {
  travel_ += glm::length(step);
  constexpr glm::dvec3 kToViewer(0.0, 0.0, 1.0);
  const glm::dvec3 onScreenM(2.0 * step * rig.halfSizeM, 0.0);
  const glm::dvec3 inHeights = onScreenM / (2.0 * rig.halfSizeM.y);
  switch (drag_) {
    case Drag::None:
      break;
    case Drag::Orbit:
      intents.addGrab(about(kFocusRoom, rolled(kToViewer, glm::pi<double>() * inHeights)));
      break;
    case Drag::Pan:
      intents.addGrab({onScreenM});
      break;
    case Drag::Look:
      intents.addGrab({.rotation = rolled(kToViewer, 2.0 * onScreenM / kFocusDistanceM)});
      break;
    case Drag::Steer:
      intents.flight.lookDegrees +=
          glm::degrees(glm::dvec2(onScreenM.x, -onScreenM.y) / kFocusDistanceM);
      break;
    case Drag::Window:
      intents.dragWindow += glm::dvec2(4.0 * inHeights.x, 2.0 * inHeights.y);
      break;
    case Drag::Sphere:
      intents.addSphereTurn(rolled(kToViewer, onScreenM / sphereRadiusM_));
      break;
  }
}

void MouseControls::scroll(double clicks, Intents& intents) {
  intents.addGrab(about(kFocusRoom, kNoRotation, std::pow(1.12, clicks)));
}

}  // namespace vergence
