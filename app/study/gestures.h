#pragma once

#include "app/controls/hand.h"
#include "app/study/card.h"
#include "app/window/desktop_layout.h"

namespace vergence::study {

/// One thing that a participant does. Keys, the mouse and the controllers all say it this way.
struct Gesture {
  enum class Kind : uint8_t {
    Aim,      ///< At `ray`, which is on `button` if that is set.
    Press,    ///< There.
    Confirm,  ///< What is highlighted.
    Step,     ///< `amount` to the right.
    Digit,    ///< `amount`.
    Push,     ///< The ball, `amount` clicks of a wheel further away.
    Type,     ///< The character `amount`, or with 0 one less.
  };

  Kind kind = Kind::Aim;
  const char* device = "key";
  double amount = 0.0;
  Pointing ray{};
  std::optional<size_t> button{};
};

/// What the screen takes just now, which decides what some keys mean.
enum class Taking : uint8_t { Choice, Words, Place };

class WindowGestures {
 public:
  /// `seconds` have passed since the last call.
  void read(std::span<const WindowEvent> events, const Window& window, const DesktopLayout& layout,
            Taking taking, double seconds, std::vector<Gesture>& gestures);
  /// Whether a key is being held to move the pointer.
  bool steering() const { return steering_; }

 private:
  Gesture at(Gesture::Kind kind, const char* device, const DesktopLayout& layout) const;

  glm::dvec2 point_{0.5};  // in an eye's picture
  bool steering_ = false;
};

class HandGestures {
 public:
  void read(const Hands& hands, std::vector<Gesture>& gestures);
  /// Whether either hand's button went down in the last `read`.
  bool pressed(bool Hand::* button) const;
  /// The one that pressed last.
  const Hand& leading() const { return now_.at(leading_); }

 private:
  Hands now_{};
  Hands before_{};
  std::array<bool, 2> flicked_{};
  size_t leading_ = 1;
};

}  // namespace vergence::study
