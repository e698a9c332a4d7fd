#pragma once

#include "app/study/gestures.h"

namespace vergence::study {

/// Follows the gestures on a card with buttons, and returns the one that is chosen. Of two, a step
/// chooses at once; among more it moves the highlight.
class Chooser {
 public:
  std::optional<size_t> follow(const Gesture& gesture, Card& card);

 private:
  std::optional<size_t> aimedAt_;
};

/// Adds or takes away a character.
void type(const Gesture& gesture, std::string& text);

/// The ball of the reach task. It is on a controller's wand, or else on the mouse's ray at a depth
/// that the wheel sets.
class Wand {
 public:
  void follow(const Gesture& gesture);
  glm::dvec3 tipRoom() const;
  bool moved() const { return moved_; }
  const Pointing& ray() const { return ray_; }

 private:
  Pointing ray_;
  double depthM_ = kFocusDistanceM;
  bool held_ = false;
  bool moved_ = false;
};

}  // namespace vergence::study
