#include "engine/tree/cone.h"

#include <algorithm>
#include <cmath>

namespace vergence {
namespace {

/// Of the balls `start + s × step`, the s in 0..1 of that whose surface is nearest the origin.
double nearestBall(const glm::dvec4& start, const glm::dvec4& step) {
  const glm::dvec3 from(start);
  const glm::dvec3 axis(step);
  const double span = glm::dot(axis, axis);
  if (span <= step.w * step.w) return step.w > 0.0 ? 1.0 : 0.0;
  const double foot = -glm::dot(from, axis) / span;
  const double lean = step.w / std::sqrt(span * (span - (step.w * step.w)));
  return std::clamp(foot + (lean * glm::length(from + foot * axis)), 0.0, 1.0);
}

}  // namespace

double distanceTo(const Cone& cone, const glm::dvec3& point) {
  const glm::dvec4 start = cone.start - glm::dvec4(point, 0.0);
  const glm::dvec4 step = cone.end - cone.start;
  const glm::dvec4 ball = start + nearestBall(start, step) * step;
  return glm::length(glm::dvec3(ball)) - ball.w;
}

Passage passageOf(const Cone& cone, const glm::dvec3& origin, const glm::dvec3& unitDirection) {
  const glm::dvec4 way(unitDirection, 0.0);
  glm::dvec4 start = cone.start - glm::dvec4(origin, 0.0);
  glm::dvec4 step = cone.end - cone.start;
  const glm::dvec2 depth(glm::dot(start, way), glm::dot(step, way));
  start -= depth.x * way;
  step -= depth.y * way;
  const double nearest = nearestBall(start, step);
  const glm::dvec4 ball = start + nearest * step;
  const double along = depth.x + (nearest * depth.y);
  Passage passage{glm::length(glm::dvec3(ball)) - ball.w, along, ball.w, along};
  if (passage.gap > 0.0) return passage;

  // Half the chord through ball s is the root of a s² + 2 b s + c.
  const auto product = [](const glm::dvec4& u, const glm::dvec4& v) {
    return (2.0 * u.w * v.w) - glm::dot(u, v);
  };
  const double a = product(step, step);
  const double b = product(start, step);
  const double c = product(start, start);
  double first = nearest;
  if (depth.y * depth.y > a) {
    const double chord = std::max((b * b) - (a * c), 0.0) / ((depth.y * depth.y) - a);
    const double slope = depth.y * std::sqrt(chord);
    first = slope * b > 0.0 ? (chord - c) / (slope + b) : (slope - b) / a;
    // Seen from nearly along it, the root may belong to the cone's mirror image beyond its apex.
    if (a >= 0.0 && slope * step.w < 0.0) first = step.w > 0.0 ? 1.0 : 0.0;
    first = std::isnan(first) ? (depth.y > 0.0 ? 0.0 : 1.0) : std::clamp(first, 0.0, 1.0);
  }
  passage.entry = depth.x + (first * depth.y) -
                  std::sqrt(std::max((((a * first) + (2.0 * b)) * first) + c, 0.0));
  return passage;
}

}  // namespace vergence
