#include "app/planning/scope_steering.h"

#include "engine/scene/slices.h"

namespace vergence {
namespace {

/// One click of a wheel.
double clickMm(const Scene& scene) {
  return scene.diagonalMm() / 200.0;
}

void turnScope(ScopePose& pose, const glm::dquat& turnRas, bool pivot) {
  const glm::dvec3 tip = pose.tipRas();
  pose.shaft = glm::normalize(turnRas * pose.shaft);
  if (!pivot) pose.keyholeRas += tip - pose.tipRas();
}

}  // namespace

void steerFromWithin(Scene& scene, const Intents& intents, double seconds) {
  constexpr double kTurnDegreesPerS = 25.0;
  constexpr double kClicksPerS = 6.0;
  ScopeSettings& scope = scene.settings.scope;
  const FlightIntents& asked = intents.flight;
  const glm::dvec3 thrust = flight(asked.thrust, 1.0, seconds);
  // With no way sideways through a keyhole, thrust to a side turns it that way.
  const glm::dvec3 aside = scope.pivot ? thrust : glm::dvec3(0.0);
  const double yaw = flight({asked.yaw, 0.0, 0.0}, 1.0, seconds).x + aside.x;
  const glm::dvec2 degrees = asked.lookDegrees + kTurnDegreesPerS * glm::dvec2(-yaw, aside.y);
  const glm::dquat turnRoom =
      rotationFromDegrees({degrees, 0.0}) * glm::conjugate(intents.grab.rotation);
  if (degrees == glm::dvec2(0.0) && intents.grab.rotation == kNoRotation &&
      thrust == glm::dvec3(0.0) && asked.clicks == 0.0) {
    return;
  }
  const Box box = scene.scansBoxRas();
  const glm::dquat rasFromRoom = rasFromOptics(scope, box).rotation;
  ScopePose pose = poseOf(scope, box);
  turnScope(pose, rasFromRoom * turnRoom * glm::conjugate(rasFromRoom), scope.pivot);
  pose.depthMm += clickMm(scene) * (asked.clicks - (scope.pivot ? kClicksPerS * thrust.z : 0.0));
  if (!scope.pivot) pose.keyholeRas += rasFromRoom * (kClicksPerS * clickMm(scene) * thrust);
  setPose(scope, pose);
}

void advanceScope(Scene& scene, double clicks) {
  ScopePose pose = poseOf(scene.settings.scope, scene.scansBoxRas());
  pose.depthMm += clicks * clickMm(scene);
  setPose(scene.settings.scope, pose);
}

void holdScope(Scene& scene, const Stroke& before, const Stroke& now) {
  ScopeSettings& scope = scene.settings.scope;
  ScopePose pose = poseOf(scope, scene.scansBoxRas());
  const Similarity rasFromRoom = inverse(scene.roomFromRas);
  const Similarity was = rasFromRoom * before.roomFromPointer;
  const Similarity is = rasFromRoom * now.roomFromPointer;
  const double shaftMm = scene.diagonalMm() / 3.0;
  if (now.pointer == Stroke::kMouse) {
    // The mouse drags the handle across the picture.
    const glm::dvec3 handle = pose.keyholeRas - 0.6 * shaftMm * pose.direction();
    const glm::dvec3 reach(0.0, 0.0, -glm::distance(handle, is.translation));
    const glm::dvec3 moved = is.rotation * reach - was.rotation * reach;
    if (scope.pivot) {
      turnScope(pose, rotationBetween(pose.direction(), pose.keyholeRas - handle - moved), true);
    } else {
      pose.keyholeRas += moved;
    }
  } else if (scope.pivot) {
    const glm::dvec3 inwards = pose.keyholeRas - is.translation;
    if (glm::length(inwards) < 0.02 * shaftMm) return;
    // The wrist's turn is kept only about the shaft, which must lead to the keyhole.
    turnScope(pose, is.rotation * glm::conjugate(was.rotation), true);
    turnScope(pose, rotationBetween(pose.direction(), inwards), true);
    pose.depthMm += glm::distance(pose.keyholeRas, was.translation) - glm::length(inwards);
  } else {
    pose.shaft = is.rotation;
    pose.keyholeRas = is.translation + (shaftMm - pose.depthMm) * pose.direction();
  }
  setPose(scope, pose);
}

void placeKeyhole(Scene& scene, const glm::dvec3& ras) {
  ScopeSettings& scope = scene.settings.scope;
  ScopePose pose = poseOf(scope, scene.scansBoxRas());
  if (const glm::dvec3 inwards = cursorRas(scene) - ras; glm::length(inwards) > clickMm(scene))
    pose.shaft = shaftAlong(inwards, scope.rollDegrees);
  setPose(scope, {ras, pose.shaft, -4.0 * clickMm(scene)});
}

}  // namespace vergence
