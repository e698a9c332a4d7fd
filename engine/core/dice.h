#pragma once

#include <glm/glm.hpp>

#include <cstdint>
#include <utility>
#include <vector>

namespace vergence {

/// SplitMix64. Unlike the standard distributions, it is the same with every compiler.
class Dice {
 public:
  explicit Dice(uint64_t seed) : state_(seed) {}

  uint64_t bits();
  double between(double low, double high);
  glm::dvec3 inBall();
  size_t below(size_t count) { return bits() % count; }
  bool chance(double probability) { return between(0.0, 1.0) < probability; }
  /// With a mean of 0 and a deviation of 1.
  double normal();

  template <class T>
  void shuffle(std::vector<T>& items) {
    for (size_t left = items.size(); left > 1; --left)
      std::swap(items[left - 1], items[below(left)]);
  }

 private:
  uint64_t state_;
};

}  // namespace vergence
