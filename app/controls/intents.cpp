#include "app/controls/intents.h"

#include <algorithm>
#include <cmath>

#include "engine/scene/looks.h"
#include "engine/volume/ray_caster.h"

namespace vergence {
namespace {

void move(const Intents& intents, Scene& scene) {
  constexpr double kLeastRadiusM = 0.01;
  const double mostRadiusM = scene.showsTrees() ? 1e6 : 1e3;  // A capillary must hold a head.
  const Similarity moved = Similarity{-intents.flyM} * intents.grab * scene.roomFromRas;
  const double radiusM = moved.scale * 0.5 * scene.diagonalMm();
  const bool tooSmall = radiusM < kLeastRadiusM && intents.grab.scale < 1.0;
  const bool tooLarge = radiusM > mostRadiusM && intents.grab.scale > 1.0;
  if (!tooSmall && !tooLarge) scene.roomFromRas = moved;
}

void turnSphere(const glm::dquat& turnRoom, Scene& scene) {
  VolumeSettings::Sphere& sphere = scene.settings.volume.sphere;
  const glm::dquat now = roomFromSphere(sphere, scene.roomFromRas);
  sphere.rotationDegrees = degreesFromRotation(rotationFromDegrees(sphere.rotationDegrees) *
                                               glm::conjugate(now) * turnRoom * now);
}

void dragWindow(const glm::dvec2& drag, const Scan& scan, Scene& scene) {
  const Statistics& statistics = scan.gpu.statistics();
  Automatic<glm::dvec2>& window = windowInUse(scene, scan);
  const glm::dvec2 old = window.valueOr(automaticWindow(scene, scan));
  const double usual = statistics.window.y - statistics.window.x;
  const double width = std::clamp((old.y - old.x) * std::exp2(drag.x), 1e-4 * usual, 1e4 * usual);
  const double level = (0.5 * (old.x + old.y)) + (drag.y * width);
  window = {false, level + width * glm::dvec2(-0.5, 0.5)};
}

}  // namespace

void apply(const Intents& intents, Scene& scene) {
  if (intents.movesScan()) move(intents, scene);
  if (intents.turnSphere != kNoRotation) turnSphere(intents.turnSphere, scene);
  if (const Scan* scan = scene.shownScan();
      scan != nullptr && intents.dragWindow != glm::dvec2(0.0))
    dragWindow(intents.dragWindow, *scan, scene);
}

glm::dquat rolled(const glm::dvec3& toViewer, const glm::dvec3& travel) {
  const glm::dvec3 axis = glm::cross(toViewer, travel);
  const double angle = glm::length(axis);
  return angle > 0.0 ? glm::angleAxis(angle, axis / angle) : kNoRotation;
}

std::optional<double> distanceToBall(const glm::dvec3& origin, const glm::dvec3& direction,
                                     const Ball& ball) {
  const glm::dvec3 toCentre = ball.centre - origin;
  const double along = glm::dot(toCentre, direction);
  const double halfChordSquared =
      (ball.radius * ball.radius) - glm::dot(toCentre, toCentre) + (along * along);
  if (halfChordSquared < 0.0 || along + std::sqrt(halfChordSquared) < 0.0) return std::nullopt;
  return std::max(along - std::sqrt(halfChordSquared), 0.0);
}

glm::dvec3 flight(const glm::dvec3& direction, double speed, double seconds) {
  constexpr double kLongestStepS = 0.1;
  return direction * speed * std::min(seconds, kLongestStepS);
}

}  // namespace vergence
