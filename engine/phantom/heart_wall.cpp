#include "engine/phantom/heart_wall.h"

#include <cmath>

#include "engine/core/space.h"

namespace vergence {
namespace {

constexpr double kRightVentricleDegrees = 166.0;

/// From the unit ball, with the front groove along x and the base along z.
const glm::dmat3& rasFromHeart() {
  static const glm::dmat3 map = [] {
    const glm::dvec3 base = glm::normalize(glm::dvec3(0.5, -0.3, 0.8));
    const glm::dvec3 left = glm::normalize(glm::cross(base, glm::dvec3(-0.35, 1.0, 0.1)));
    return glm::dmat3(35.0 * glm::cross(left, base), 35.0 * left, 64.0 * base);
  }();
  return map;
}

/// From 0 at the grooves and the apex to 1 in the middle of the right ventricle.
double bulgeAt(const glm::dvec2& place) {
  const double across = -std::remainder(place.x + 83.0, 360.0) / kRightVentricleDegrees;
  if (std::abs(across) > 0.5) return 0.0;
  return std::pow(std::cos(glm::pi<double>() * across), 0.8) * glm::smoothstep(8.0, 85.0, place.y);
}

glm::dvec2 placeOnHeart(const glm::dvec3& ras) {
  static const glm::dmat3 heartFromRas = glm::inverse(rasFromHeart());
  const glm::dvec3 point = heartFromRas * ras;
  return glm::degrees(
      glm::dvec2(std::atan2(point.y, point.x), std::atan2(std::hypot(point.x, point.y), -point.z)));
}

glm::dvec3 surfaceOver(const glm::dvec3& ras) {
  const glm::dvec2 place = placeOnHeart(ras);
  return heartPoint(place, freeWallAt(place).outer);
}

/// The wall is thinnest at the apex, and rounds off at the base.
double leftWallAt(const glm::dvec2& place) {
  const double rim = glm::smoothstep(98.0, kHeartBaseDegrees + 3.0, place.y);
  return glm::mix(0.12, 0.31, glm::smoothstep(0.0, 55.0, place.y)) * (1.0 - (0.5 * rim));
}

}  // namespace

WallLayer freeWallAt(const glm::dvec2& place) {
  const double bulge = bulgeAt(place);
  const double shoulder = 0.1 * std::pow(glm::smoothstep(92.0, 130.0, place.y), 1.5);
  const double outer = 1.0 + (0.36 * bulge) - shoulder;
  return {outer, outer - glm::mix(leftWallAt(place), 0.12, glm::smoothstep(0.0, 0.35, bulge))};
}

WallLayer septumAt(const glm::dvec2& place) {
  const double inner = freeWallAt({90.0, place.y}).inner;
  const double outer = std::min(inner + (0.8 * leftWallAt(place)), freeWallAt(place).inner);
  return {std::max(outer, inner), inner};
}

glm::dvec3 heartPoint(const glm::dvec2& place, double radius) {
  const glm::dvec2 sine = glm::sin(glm::radians(place));
  const glm::dvec2 cosine = glm::cos(glm::radians(place));
  return rasFromHeart() * (radius * glm::dvec3(sine.y * cosine.x, sine.y * sine.x, -cosine.y));
}

glm::dvec3 atHeartDepth(const glm::dvec3& ras, double depthMm) {
  const glm::dvec3 surface = surfaceOver(ras);
  return surface - depthMm * glm::normalize(surface);
}

double heartDepthOf(const glm::dvec3& ras) {
  return glm::length(surfaceOver(ras)) - glm::length(ras);
}

std::span<const ArteryCourse> arteryCourses() {
  static const std::vector<ArteryCourse> all{
      // The right coronary artery, which ends as the posterior descending one.
      {1,
       -1,
       0.0,
       {{-18, 122},
        {-38, 109},
        {-62, 103},
        {-95, 102},
        {-128, 103},
        {-154, 101},
        {-165, 86},
        {-167, 62},
        {-169, 38},
        {-172, 16}}},
      {2, -1, 0.0, {{30, 120}, {14, 106}, {4, 88}, {1, 68}, {-1, 48}, {-3, 28}, {-12, 6}}},
      {3, -1, 0.0, {{30, 120}, {52, 108}, {88, 103}, {122, 103}, {152, 100}, {168, 86}, {172, 62}}},
      // The conus branch, the right ventricle's, and the acute marginal.
      {1, 0, 0.09, {{-30, 98}, {-20, 88}, {-14, 78}}},
      {1, 0, 0.2, {{-58, 88}, {-50, 68}, {-46, 48}}},
      {1, 0, 0.33, {{-94, 84}, {-90, 58}, {-84, 34}, {-80, 18}}},
      {1, 0, 0.47, {{-132, 84}, {-131, 62}, {-128, 42}}},
      // The diagonals, and two twigs to the right ventricle.
      {2, 1, 0.08, {{40, 96}, {60, 78}, {72, 56}, {76, 38}}},
      {2, 1, 0.26, {{22, 78}, {38, 60}, {48, 40}, {54, 20}}},
      {2, 1, 0.52, {{12, 50}, {22, 34}, {26, 18}}},
      {2, 1, 0.42, {{-12, 62}, {-24, 50}}},
      {2, 1, 0.68, {{-22, 32}, {-44, 22}}},
      // The obtuse marginals.
      {3, 2, 0.27, {{90, 86}, {99, 62}, {105, 38}, {112, 14}}},
      {3, 2, 0.5, {{130, 86}, {137, 60}, {144, 32}}}};
  return all;
}

}  // namespace vergence
