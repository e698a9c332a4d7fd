#pragma once

#include "engine/io/vtree/file.h"

namespace vergence {

/// How densely a tree's vessels fill each cell of a coarse grid. From it the CPU estimates how much
/// of a part is hidden, so nothing waits for a query, and a picture never depends on the one
/// before.
class Haze {
 public:
  static constexpr int kSide = 40;
  static constexpr size_t kBytes = sizeof(float) * kSide * kSide * kSide;

  explicit Haze(const vtree::File& file);

  /// The share of light that passes between two points. What lies beyond any of `planes` is not in
  /// the way.
  double transmittance(const glm::dvec3& from, const glm::dvec3& to,
                       std::span<const glm::dvec4> planes) const;

 private:
  size_t cellAt(const glm::dvec3& point) const;

  Box box_;
  double cellMm_ = 1.0;
  std::vector<float> cells_;  // optical depth per millimetre
};

}  // namespace vergence
