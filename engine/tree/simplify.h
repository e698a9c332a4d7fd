// Makes the coarser levels of a tree. Thin segments that are joined, or that leave one vessel near
// each other, gather into tufts that keep their area. Wider ones stay vessels, and merge where they
// run straight on.
#pragma once

#include "engine/io/vtree/file.h"

namespace vergence {

/// A strand, with what it takes to merge it further.
struct TreePiece {
  vtree::Strand strand;
  int32_t parent = Tree::kNoParent;  ///< The node that it hangs from.
  uint32_t last = 0;                 ///< The node that a vessel ends in.
  uint32_t endOfSubtree = 0;
  uint8_t highestOrder = 1;
  float error = 0.0F;  ///< As in vtree::Page.
  float blur = 0.0F;

  double area = 0.0;  ///< Length × diameter, by which all below is weighted.
  double length = 0.0;
  double order = 1.0;
  glm::dvec3 centre{0.0};
  glm::mat3 covariance{0.0F};
  glm::mat3 directions{0.0F};  ///< The mean outer product of its members' directions.

  /// Never zero, so that it can be divided by.
  double weight() const { return area + (1e-9 * length) + 1e-60; }
};

TreePiece pieceOf(const vtree::Segment& segment, uint32_t endOfSubtree);

struct Simplified {
  std::vector<TreePiece> pieces;
  std::vector<uint32_t> groupOf;  ///< For each piece that was given, the one that it is now in.
};

/// As finely as it can be done with `most` pieces, which must be at least 1. They are given, and
/// returned, in depth-first order.
Simplified simplify(std::span<const TreePiece> pieces, size_t most);

}  // namespace vergence
