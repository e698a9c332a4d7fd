#include "app/study/gestures.h"

#include <GLFW/glfw3.h>

namespace vergence::study {
namespace {

std::optional<Gesture> gestureOf(int key, Taking taking) {
  using enum Gesture::Kind;
  if (key == GLFW_KEY_ENTER || key == GLFW_KEY_KP_ENTER) return Gesture{Confirm};
  if (taking == Taking::Words)
    return key == GLFW_KEY_BACKSPACE ? std::optional(Gesture{Type}) : std::nullopt;
  if (key == GLFW_KEY_SPACE) return Gesture{Confirm};
  if (taking == Taking::Place) return std::nullopt;
  if (key == GLFW_KEY_LEFT || key == GLFW_KEY_RIGHT)
    return Gesture{Step, "key", key == GLFW_KEY_LEFT ? -1.0 : 1.0};
  for (const int zero : {GLFW_KEY_0, GLFW_KEY_KP_0}) {
    if (key >= zero && key <= zero + 9)
      return Gesture{Digit, "key", static_cast<double>(key - zero)};
  }
  return std::nullopt;
}

}  // namespace

Gesture WindowGestures::at(Gesture::Kind kind, const char* device,
                           const DesktopLayout& layout) const {
  return {kind, device, 0.0, {glm::dvec3(0.0), directionThrough(layout.rig.viewFrom(0.0), point_)}};
}

void WindowGestures::read(std::span<const WindowEvent> events, const Window& window,
                          const DesktopLayout& layout, Taking taking, double seconds,
                          std::vector<Gesture>& gestures) {
  using enum Gesture::Kind;
  for (const WindowEvent& event : events) {
    if (const auto* moved = std::get_if<CursorMoved>(&event)) {
      point_ = layout.pointInEye(moved->position);
      gestures.push_back(at(Aim, "mouse", layout));
    } else if (const auto* button = std::get_if<ButtonChanged>(&event)) {
      if (button->pressed && button->button == MouseButton::Left)
        gestures.push_back(at(Press, "mouse", layout));
    } else if (const auto* scrolled = std::get_if<Scrolled>(&event)) {
      gestures.push_back({Push, "mouse", scrolled->clicks});
    } else if (const auto* key = std::get_if<KeyPressed>(&event)) {
      if (const auto gesture = gestureOf(key->key, taking)) gestures.push_back(*gesture);
    } else if (const auto* typed = std::get_if<CharacterTyped>(&event)) {
      if (taking == Taking::Words)
        gestures.push_back({Type, "key", static_cast<double>(typed->codePoint)});
    }
  }
  const auto axis = [&](int less, int more) {
    return static_cast<double>(window.isKeyDown(more)) -
           static_cast<double>(window.isKeyDown(less));
  };
  const glm::dvec3 held(axis(GLFW_KEY_LEFT, GLFW_KEY_RIGHT), axis(GLFW_KEY_DOWN, GLFW_KEY_UP),
                        axis(GLFW_KEY_S, GLFW_KEY_W));
  // The time before the key went down was spent asleep.
  if (!std::exchange(steering_, taking == Taking::Place && held != glm::dvec3(0.0))) return;
  const glm::dvec3 step = flight(held, 1.0, seconds);
  point_ = glm::clamp(point_ + 0.2 * glm::dvec2(step), 0.0, 1.0);
  gestures.insert(gestures.end(), {at(Aim, "key", layout), {Push, "key", 16.0 * step.z}});
}

void HandGestures::read(const Hands& hands, std::vector<Gesture>& gestures) {
  using enum Gesture::Kind;
  constexpr const char* kDevice = "controller";
  before_ = std::exchange(now_, hands);
  for (size_t side = 0; side < hands.size(); ++side) {
    const Hand& hand = hands.at(side);
    const double sideways = std::abs(hand.stick.x);
    if (sideways < 0.3) flicked_.at(side) = false;
    if (sideways > 0.7 && !std::exchange(flicked_.at(side), true))
      gestures.push_back({Step, kDevice, glm::sign(hand.stick.x)});
    if (!hand.tracked) continue;
    if (!leading().tracked) leading_ = side;
    if (!hand.trigger || before_.at(side).trigger) continue;
    leading_ = side;
    gestures.push_back({Press, kDevice, 0.0, {hand.position(), hand.direction()}});
  }
  if (leading().tracked)
    gestures.push_back({Aim, kDevice, 0.0, {leading().position(), leading().direction()}});
}

bool HandGestures::pressed(bool Hand::* button) const {
  return (now_[0].*button && !(before_[0].*button)) || (now_[1].*button && !(before_[1].*button));
}

}  // namespace vergence::study
