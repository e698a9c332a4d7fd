#pragma once

#include "app/controls/floating_panel.h"
#include "app/controls/intents.h"
#include "engine/scene/props.h"

namespace vergence {

/// A hand's ray as the panel's mouse.
struct PanelPointer {
  std::optional<glm::dvec2> point;  ///< As in FloatingPanel::Hit.
  bool pressed = false;
  double scroll = 0.0;  ///< In clicks of a wheel.
};

/// What a hand's trigger would act on instead of grabbing the scan: a lumen's wall, a slice, or
/// whatever a tool is for.
struct HandTarget {
  double reachM = 0.0;   ///< The length of its ray; 0 if there is no such thing.
  bool scrolls = false;  ///< The stick acts on it too.
};

/// Turns two controllers into intents. What a button takes hold of is decided as it goes down, by
/// what the hand points at, and is kept until it is let go.
class HandControls {
 public:
  /// `sphereRoom` is the colour sphere, if it is shown.
  void update(const Hands& hands, const std::optional<Ball>& sphereRoom, double seconds,
              ViewerSettings& settings, Intents& intents);

  /// While `flying`, the sticks fly and turn.
  void setTargets(std::function<HandTarget(size_t side, const Hand&)> targetOf, bool flying) {
    targetOf_ = std::move(targetOf);
    flying_ = flying;
  }

  /// Whether a head is turned to the panel.
  bool facesPanel(const Similarity& roomFromHead) const;

  /// Lets go of everything and brings the panel back, as the room has just moved under the hands.
  void reset();

  /// Buttons that are down now went down for someone else.
  void overlook(const Hands& hands) {
    for (size_t side = 0; side < hands.size(); ++side) states_.at(side).now = hands.at(side);
  }

  void fetchPanel(const Similarity& roomFromSeat) { panel_.fetch(roomFromSeat); }

  const PanelPointer& pointer() const { return pointer_; }
  Similarity roomFromPanel() const { return panel_.roomFromPanel(); }

  /// The hands and their rays.
  void addProps(std::vector<Prop>& props) const;

 private:
  enum class Thing : uint8_t { Nothing, Scan, Sphere, Panel, Widget, Target };

  struct State {
    Hand now;
    Hand before;
    Thing aimedAt = Thing::Scan;
    Thing held = Thing::Nothing;
    bool justTaken = false;
    bool flicked = false;  ///< The stick has gone to one side, and not come back yet.
    double reachM = 0.0;   ///< Along the ray, to the panel, the sphere or the target.
    bool scrolls = false;
    std::optional<FloatingPanel::Hit> onPanel;

    Similarity motion() const { return now.roomFromAim * inverse(before.roomFromAim); }
    bool moves(Thing thing) const { return held == thing && !justTaken; }
  };

  void aim(size_t side, const std::optional<Ball>& sphereRoom, bool panelShown);
  void point(double seconds);
  void moveScan(Intents& intents) const;
  static void stroke(size_t side, const State& state, bool wasHeld, double seconds,
                     Intents& intents);
  static void steer(State& state, FlightIntents& intents);
  static void takeOrRelease(State& state);
  static glm::dquat sphereTurn(const State& state, const Ball& sphereRoom);

  std::array<State, 2> states_;
  FloatingPanel panel_;
  size_t pointingSide_ = 1;
  PanelPointer pointer_;
  std::function<HandTarget(size_t, const Hand&)> targetOf_;
  bool flying_ = false;
};

}  // namespace vergence
