#include "app/window/desktop_input.h"

#include <GLFW/glfw3.h>

#include "engine/scene/legends.h"
#include "engine/scene/unfolded.h"

namespace vergence {
namespace {

void pressFlightKey(int key, LumenSettings& settings, FlightIntents& intents) {
  if (key == GLFW_KEY_SPACE) intents.togglePlaying = !intents.togglePlaying;
  if (key == GLFW_KEY_B) intents.bookmark = true;
  if (key == GLFW_KEY_N) intents.nextPatch = true;
  if (key == GLFW_KEY_T) settings.backwards = !settings.backwards;
  if (key == GLFW_KEY_F) settings.freeFlight = !settings.freeFlight;
}

std::optional<Pointing> pointingAt(const glm::dvec2& point, const DesktopLayout& layout,
                                   const Scene& scene) {
  const std::optional<glm::dvec3> direction =
      scene.showsUnfolded() ? directionThroughUnfolded({}, layout.eyePixels, point)
                            : directionThrough(layout.rig.viewFrom(0.0), point);
  return direction ? std::optional(Pointing{glm::dvec3(0.0), *direction}) : std::nullopt;
}

void pressKey(const KeyPressed& press, Window& window, Workspace& workspace, Intents& intents) {
  ViewerSettings& viewer = workspace.viewer;
  if (press.modifiers.control) {
    if (press.key == GLFW_KEY_Q) window.close();
    if (press.key == GLFW_KEY_Z) (press.modifiers.shift ? intents.redo : intents.undo) = true;
    if (press.key == GLFW_KEY_Y) intents.redo = true;
    return;
  }
  if (press.key >= GLFW_KEY_1 && press.key <= GLFW_KEY_6 && !workspace.mirroring) {
    intents.showSide = static_cast<Side>(press.key - GLFW_KEY_1);
  }
  if (workspace.scene.showsLumen() && !workspace.mirroring)
    pressFlightKey(press.key, workspace.scene.settings.lumen, intents.flight);
  if (press.key == GLFW_KEY_R) intents.recentre = true;
  if (press.key == GLFW_KEY_V) intents.switchHeadset = true;
  if (press.key == GLFW_KEY_F12) intents.screenshot = true;
  if (press.key == GLFW_KEY_TAB) viewer.desktopPanel = !viewer.desktopPanel;
  if (press.key == GLFW_KEY_F11) viewer.fullscreen = !viewer.fullscreen;
  if (press.key != GLFW_KEY_ESCAPE) return;
  if (workspace.explorer.pointer == TreePointer::Move) {
    workspace.explorer.pointer = TreePointer::Pick;
  } else if (std::exchange(viewer.planning.tool, Tool::None) == Tool::None) {
    viewer.fullscreen = false;
  }
}

glm::dvec3 flyingDirection(const Window& window) {
  const auto axis = [&](int less, int more) {
    return static_cast<double>(window.isKeyDown(more)) -
           static_cast<double>(window.isKeyDown(less));
  };
  const double haste = window.isKeyDown(GLFW_KEY_LEFT_SHIFT) ? 3.0 : 1.0;
  return haste * glm::dvec3(axis(GLFW_KEY_A, GLFW_KEY_D), axis(GLFW_KEY_Q, GLFW_KEY_E),
                            axis(GLFW_KEY_W, GLFW_KEY_S));
}

}  // namespace

Stroke DesktopInput::strokeAtCursor(Stroke::Phase phase, const DesktopLayout& layout) const {
  // A stroke that leaves one eye's picture must not come back in at its other side.
  const glm::dvec2 point = stroke_
                               ? layout.pointInEye(*stroke_) + layout.stepInEye(cursor_ - *stroke_)
                               : layout.pointInEye(cursor_);
  return {
      phase,
      Stroke::kMouse,
      {.rotation = rotationBetween({0, 0, -1}, directionThrough(layout.rig.viewFrom(0.0), point))}};
}

void DesktopInput::press(const ButtonChanged& button, const DesktopLayout& layout,
                         const Workspace& workspace, Intents& intents) {
  const Scene& scene = workspace.scene;
  const Stroke stroke = strokeAtCursor(Stroke::Phase::Begin, layout);
  const bool plain = !button.modifiers.shift && !button.modifiers.control;
  const bool tool =
      plain && (workspace.explorer.takesPress() ||
                workspace.planner.takesPress(stroke.ray(), insetsOnScreen(scene, layout.rig, 1)));
  if (tool && button.button == MouseButton::Left) {
    intents.strokes.push_back(stroke);
    stroke_ = cursor_;
  } else if (workspace.flying()) {
    mouse_.pressInFlight(button.button);
  } else if (tool && button.button == MouseButton::Right) {
    mouse_.pressBesideTool();
  } else {
    mouse_.press(
        button.button, button.modifiers, layout.pointInEye(cursor_), layout.rig,
        showsSphere(scene) ? std::optional(legendsOnScreen(layout.rig).sphereRoom) : std::nullopt);
  }
}

void DesktopInput::scroll(double clicks, const DesktopLayout& layout, const Workspace& workspace,
                          Intents& intents) const {
  Stroke stroke = strokeAtCursor(Stroke::Phase::Hover, layout);
  stroke.scroll = clicks;
  if (workspace.planner.takesScroll(stroke.ray(), insetsOnScreen(workspace.scene, layout.rig, 1))) {
    intents.strokes.push_back(stroke);
  } else if (workspace.flying()) {
    intents.flight.clicks += clicks;
  } else {
    MouseControls::scroll(clicks, intents);
  }
}

bool DesktopInput::read(Window& window, const DesktopLayout& layout, PanelFocus focus,
                        double seconds, Workspace& workspace, Intents& intents) {
  // Moving the scan under someone in a headset would make them ill, so the mirror does not steer.
  const bool steers = !workspace.mirroring;
  const auto overScan = [&] { return steers && !focus.mouse && cursor_.x >= layout.panelPixels; };

  const std::vector<WindowEvent> events = window.takeEvents();
  for (const WindowEvent& event : events) {
    if (const auto* moved = std::get_if<CursorMoved>(&event)) {
      mouse_.moveBy(layout.stepInEye(moved->position - cursor_), layout.rig, intents);
      cursor_ = moved->position;
      if (stroke_) intents.strokes.push_back(strokeAtCursor(Stroke::Phase::Move, layout));
    } else if (const auto* button = std::get_if<ButtonChanged>(&event)) {
      if (mouse_.release() && !button->pressed)
        intents.flight.pick = pointingAt(layout.pointInEye(cursor_), layout, workspace.scene);
      if (stroke_) intents.strokes.push_back(strokeAtCursor(Stroke::Phase::End, layout));
      stroke_.reset();
      if (button->pressed && overScan()) press(*button, layout, workspace, intents);
    } else if (const auto* scrolled = std::get_if<Scrolled>(&event)) {
      if (overScan()) scroll(scrolled->clicks, layout, workspace, intents);
    } else if (const auto* key = std::get_if<KeyPressed>(&event)) {
      pressed_.push_back(*key);
      if (!focus.keyboard) pressKey(*key, window, workspace, intents);
    } else if (const auto* dropped = std::get_if<FilesDropped>(&event)) {
      intents.open = {dropped->paths, workspace.viewer.reading};
    }
  }

  const glm::dvec3 direction =
      steers && !focus.keyboard ? flyingDirection(window) : glm::dvec3(0.0);
  intents.flight.thrust += direction;
  // The time before the key went down was spent asleep, not flying.
  if (flying_) intents.flyM += flight(direction, workspace.viewer.flySpeed, seconds);
  flying_ = direction != glm::dvec3(0.0);
  return flying_ || !events.empty();
}

}  // namespace vergence
