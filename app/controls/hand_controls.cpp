#include "app/controls/hand_controls.h"

#include <algorithm>
#include <cmath>

#include "app/controls/hand_props.h"

namespace vergence {
namespace {

/// The sphere is a small target, so it is taken from a little further out.
constexpr double kSphereMargin = 1.3;
constexpr double kScrollClicksPerS = 12.0;

/// Zero within the dead zone, and rising gently from there.
glm::dvec2 deflection(const glm::dvec2& stick) {
  constexpr double kDeadZone = 0.2;
  const double length = glm::length(stick);
  if (length <= kDeadZone) return glm::dvec2(0.0);
  const double amount = (std::min(length, 1.0) - kDeadZone) / (1.0 - kDeadZone);
  return stick * (amount * amount / length);
}

/// The part of a rotation that is about a unit axis, in radians.
double twistAbout(const glm::dquat& rotation, const glm::dvec3& axis) {
  const double sine = glm::dot(glm::dvec3(rotation.x, rotation.y, rotation.z), axis);
  return 2.0 * std::atan2(std::copysign(1.0, rotation.w) * sine, std::abs(rotation.w));
}

}  // namespace

void HandControls::update(const Hands& hands, const std::optional<Ball>& sphereRoom, double seconds,
                          ViewerSettings& settings, Intents& intents) {
  panel_.follow(settings.panelAnchor, hands);
  for (size_t side = 0; side < hands.size(); ++side) {
    State& state = states_.at(side);
    state.before = std::exchange(state.now, hands.at(side));
    if (state.now.recentre && !state.before.recentre) intents.recentre = true;
    if (state.now.menu && !state.before.menu) settings.headsetPanel = !settings.headsetPanel;
    aim(side, sphereRoom, settings.headsetPanel);
    const bool heldTarget = state.held == Thing::Target;
    takeOrRelease(state);
    stroke(side, state, heldTarget, seconds, intents);

    if (state.moves(Thing::Panel)) panel_.move(state.motion());
    if (state.moves(Thing::Sphere) && sphereRoom)
      intents.addSphereTurn(sphereTurn(state, *sphereRoom));
    if (state.justTaken && state.held == Thing::Target)
      intents.flight.pick = {state.now.position(), state.now.direction()};
    if (state.now.tracked && state.aimedAt != Thing::Panel && !state.scrolls) {
      if (flying_) steer(state, intents.flight);
      const glm::dvec2 stick = deflection(state.now.stick);
      intents.flyM += flight(state.now.roomFromAim.rotation * glm::dvec3(stick.x, 0.0, -stick.y),
                             settings.flySpeed, seconds);
    }
  }
  moveScan(intents);
  point(seconds);
}

void HandControls::stroke(size_t side, const State& state, bool wasHeld, double seconds,
                          Intents& intents) {
  using enum Stroke::Phase;
  const bool held = state.held == Thing::Target;
  const bool hovers = state.held == Thing::Nothing && state.aimedAt == Thing::Target;
  if (!held && !wasHeld && !hovers) return;
  const double scroll = flight({deflection(state.now.stick), 0.0}, kScrollClicksPerS, seconds).y;
  intents.strokes.push_back({held ? (wasHeld ? Move : Begin) : (wasHeld ? End : Hover), side,
                             (state.now.tracked ? state.now : state.before).roomFromAim,
                             state.scrolls ? scroll : 0.0});
}

bool HandControls::facesPanel(const Similarity& roomFromHead) const {
  // Either side will do, so long as it is not the one that carries the panel.
  return std::ranges::any_of(std::array{0U, 1U}, [&](size_t side) {
    const auto hit = panel_.hit(side, {true, roomFromHead});
    return hit && hit->point == glm::clamp(hit->point, -0.3, 1.3);
  });
}

// The stick does one thing at a time, so that flying a little askew does not turn.
void HandControls::steer(State& state, FlightIntents& intents) {
  constexpr double kFlickFrom = 0.7;
  constexpr double kFlickUntil = 0.3;
  const glm::dvec2 stick = state.now.stick;
  if (std::abs(stick.x) < kFlickUntil) state.flicked = false;
  if (std::abs(stick.y) >= std::abs(stick.x)) {
    intents.thrust += state.now.direction() * deflection(stick).y;
    return;
  }
  intents.yaw += deflection(stick).x;
  if (std::abs(stick.x) > kFlickFrom && !std::exchange(state.flicked, true))
    intents.flicks += stick.x > 0.0 ? 1 : -1;
}

void HandControls::reset() {
  panel_ = {};
  for (State& state : states_) state.held = Thing::Nothing;
}

void HandControls::aim(size_t side, const std::optional<Ball>& sphereRoom, bool panelShown) {
  State& state = states_.at(side);
  const Hand& hand = state.now;
  state.onPanel = panelShown && hand.tracked ? panel_.hit(side, hand) : std::nullopt;
  if (state.held == Thing::Widget && state.onPanel)
    state.reachM = std::min(state.onPanel->distanceM, 3.0);
  if (state.held != Thing::Nothing && state.held != Thing::Target) return;

  state.aimedAt = Thing::Scan;
  const HandTarget target = targetOf_ && hand.tracked ? targetOf_(side, hand) : HandTarget();
  state.reachM = target.reachM;
  state.scrolls = target.scrolls;
  if (target.reachM > 0.0) state.aimedAt = Thing::Target;
  if (state.onPanel && state.onPanel->inside()) {
    state.aimedAt = Thing::Panel;
    state.reachM = state.onPanel->distanceM;
  }
  if (!sphereRoom) return;
  const auto reach = distanceToBall(hand.position(), hand.direction(),
                                    {sphereRoom->centre, kSphereMargin * sphereRoom->radius});
  if (reach && (state.aimedAt == Thing::Scan || *reach < state.reachM)) {
    state.aimedAt = Thing::Sphere;
    state.reachM = distanceToBall(hand.position(), hand.direction(), *sphereRoom).value_or(*reach);
  }
}

// The trigger grabs too, wherever it has nothing to click: the simple profile has no grip.
void HandControls::takeOrRelease(State& state) {
  const Hand& hand = state.now;
  const bool pressed = (hand.grip && !state.before.grip) || (hand.trigger && !state.before.trigger);
  state.justTaken = hand.tracked && pressed && state.held == Thing::Nothing;
  if (state.justTaken) {
    const bool clicks = hand.trigger && !state.before.trigger;
    state.held = state.aimedAt;
    if (state.held == Thing::Panel && clicks) state.held = Thing::Widget;
    if (state.held == Thing::Target && !clicks) state.held = Thing::Scan;
  }
  const bool holding = hand.trigger || (hand.grip && state.held != Thing::Widget);
  if (!hand.tracked || !holding) state.held = Thing::Nothing;
}

void HandControls::moveScan(Intents& intents) const {
  const auto& [left, right] = states_;
  if (!left.moves(Thing::Scan) || !right.moves(Thing::Scan)) {
    for (const State& state : states_) {
      if (state.moves(Thing::Scan)) intents.addGrab(state.motion());
    }
    return;
  }
  // Both held points follow their hands. That leaves a roll about the line between them free, and
  // the wrists decide it.
  constexpr double kLeastSpanM = 0.02;
  const glm::dvec3 was = right.before.position() - left.before.position();
  const glm::dvec3 is = right.now.position() - left.now.position();
  if (glm::length(was) < kLeastSpanM || glm::length(is) < kLeastSpanM) return;
  const glm::dvec3 axis = glm::normalize(is);
  const double roll =
      0.5 * (twistAbout(left.motion().rotation, axis) + twistAbout(right.motion().rotation, axis));
  const glm::dquat rotation = glm::angleAxis(roll, axis) * rotationBetween(was, is);
  intents.addGrab(Similarity{left.now.position(), rotation, glm::length(is) / glm::length(was)} *
                  Similarity{-left.before.position()});
}

glm::dquat HandControls::sphereTurn(const State& state, const Ball& sphereRoom) {
  const glm::dquat wrist = state.motion().rotation;
  if (state.reachM < sphereRoom.radius) return wrist;
  // From afar, the ray drags the sphere's surface, and the wrist rolls it about the ray.
  const auto tip = [&](const Hand& hand) {
    return hand.position() + state.reachM * hand.direction();
  };
  const glm::dvec3 ray = state.now.direction();
  return rolled(-ray, (tip(state.now) - tip(state.before)) / sphereRoom.radius) *
         glm::angleAxis(twistAbout(wrist, ray), ray);
}

// The panel has one pointer. It stays with its hand until that leaves or the other one clicks.
void HandControls::point(double seconds) {
  const auto points = [](const State& state) {
    return state.held == Thing::Widget ||
           (state.held == Thing::Nothing && state.aimedAt == Thing::Panel);
  };
  const State& current = states_.at(pointingSide_);
  const State& other = states_.at(1 - pointingSide_);
  const bool wasPressed = pointer_.pressed;
  const bool takesOver = other.held == Thing::Widget ? current.held != Thing::Widget
                                                     : points(other) && !points(current);
  if (takesOver && !wasPressed) pointingSide_ = 1 - pointingSide_;

  const State& state = states_.at(pointingSide_);
  pointer_ = {};
  if (!points(state) || !state.onPanel) return;
  pointer_ = {state.onPanel->point, state.held == Thing::Widget,
              flight({deflection(state.now.stick), 0.0}, kScrollClicksPerS, seconds).y};
}

void HandControls::addProps(std::vector<Prop>& props) const {
  for (const State& state : states_) {
    addHand(props, state.now, state.held != Thing::Nothing);
    if (state.held != Thing::Scan) {
      addRay(props, state.now,
             state.aimedAt != Thing::Scan ? std::optional(state.reachM) : std::nullopt);
    }
  }
}

}  // namespace vergence
