// Grows a tree to fill a cloud of points, by dividing the cloud again and again, after Tawhai,
// Pullan and Hunter, "Generation of an anatomically based three-dimensional model of the conducting
// airways", 2000. Here the parts are unequal, and each node uses up one point.
#pragma once

#include <span>

#include "engine/core/dice.h"
#include "engine/data/tree.h"

namespace vergence {

/// The radius of a vessel that feeds this many capillaries.
double radiusFeeding(double capillaries);
double capillariesFedBy(double radiusMm);

struct Sprout {
  int32_t parent = 0;
  int32_t firstRow = 0;  ///< Its nodes go here, one for each point.
  std::span<glm::vec3> points{};
  double capillariesPerTip = 1.0;
  bool onSurface = false;  ///< Its wider vessels then keep to the heart's surface.
  uint64_t seed = 0;
};

/// The tree must have room for the nodes. Sprouts with rows of their own can grow at the same time.
void grow(Tree& tree, const Sprout& sprout);

}  // namespace vergence
