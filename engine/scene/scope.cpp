#include "engine/scene/scope.h"

#include <algorithm>

namespace vergence {

glm::dquat shaftAlong(const glm::dvec3& directionRas, double rollDegrees) {
  const glm::dvec3 forward =
      glm::length(directionRas) > 1e-9 ? glm::normalize(directionRas) : glm::dvec3(0, 0, -1);
  const bool upright = glm::length(glm::dvec2(forward)) > 1e-6;
  return lookingAlong(forward, upright ? glm::dvec3(0, 0, 1) : glm::dvec3(0, 1, 0)) *
         glm::angleAxis(glm::radians(rollDegrees), glm::dvec3(0, 0, -1));
}

double rollDegreesOf(const glm::dquat& shaft) {
  const glm::dvec3 up =
      glm::conjugate(shaftAlong(shaft * glm::dvec3(0, 0, -1), 0.0)) * shaft * glm::dvec3(0, 1, 0);
  const double degrees = std::clamp(glm::degrees(std::atan2(up.x, up.y)), -180.0, 180.0);
  return std::abs(degrees) < 1e-9 ? 0.0 : degrees;
}

ScopePose poseOf(const ScopeSettings& scope, const Box& sceneRas) {
  ScopePose pose{{}, shaftAlong(scope.directionRas, scope.rollDegrees), scope.depthMm};
  const glm::dvec3 reach =
      (sceneRas.high - sceneRas.centre()) / glm::max(glm::abs(pose.direction()), 1e-9);
  pose.keyholeRas = scope.keyholeRas.valueOr(
      sceneRas.centre() - std::min({reach.x, reach.y, reach.z}) * pose.direction());
  return pose;
}

void setPose(ScopeSettings& scope, const ScopePose& pose) {
  scope.keyholeRas = {false, glm::clamp(pose.keyholeRas, kPlaceInRas.least, kPlaceInRas.most)};
  scope.directionRas = glm::clamp(pose.direction(), -1.0, 1.0);
  scope.depthMm = std::clamp(pose.depthMm, -1000.0, 1000.0);
  scope.rollDegrees = rollDegreesOf(pose.shaft);
}

Similarity rasFromOptics(const ScopeSettings& scope, const Box& sceneRas) {
  constexpr double kEndoscopeFocusMm = 14.0;
  const ScopePose pose = poseOf(scope, sceneRas);
  if (scope.instrument == Instrument::Microscope)
    return {pose.tipRas() - scope.workingMm * pose.direction(), pose.shaft, scope.workingMm};
  return {pose.tipRas(), pose.shaft * rotationFromDegrees({0.0, -scope.angleDegrees, 0.0}),
          kEndoscopeFocusMm};
}

double fovDegreesOf(const ScopeSettings& scope) {
  return scope.fovDegrees.valueOr(scope.instrument == Instrument::Endoscope ? 90.0 : 16.0);
}

ScopePose poseAlong(const ScopePath& path, double seconds) {
  const auto next = std::ranges::upper_bound(path, seconds, {}, &ScopeKey::seconds);
  if (next == path.begin()) return path.front().pose;
  if (next == path.end()) return path.back().pose;
  const ScopeKey& last = *(next - 1);
  const double share = (seconds - last.seconds) / (next->seconds - last.seconds);
  return {glm::mix(last.pose.keyholeRas, next->pose.keyholeRas, share),
          glm::slerp(last.pose.shaft, next->pose.shaft, share),
          glm::mix(last.pose.depthMm, next->pose.depthMm, share)};
}

}  // namespace vergence
