#include "engine/core/dice.h"

#include <cmath>
#include <numbers>

namespace vergence {

uint64_t Dice::bits() {
  uint64_t mixed = state_ += 0x9E3779B97F4A7C15U;
  mixed = (mixed ^ (mixed >> 30U)) * 0xBF58476D1CE4E5B9U;
  mixed = (mixed ^ (mixed >> 27U)) * 0x94D049BB133111EBU;
  return mixed ^ (mixed >> 31U);
}

double Dice::between(double low, double high) {
  return glm::mix(low, high, std::ldexp(static_cast<double>(bits() >> 11U), -53));
}

glm::dvec3 Dice::inBall() {
  while (true) {
    const glm::dvec3 point{between(-1, 1), between(-1, 1), between(-1, 1)};
    if (glm::dot(point, point) <= 1.0) return point;
  }
}

double Dice::normal() {
  const double radius = std::sqrt(-2.0 * std::log1p(-between(0.0, 1.0)));
  return radius * std::cos(between(0.0, 2.0 * std::numbers::pi));
}

}  // namespace vergence
