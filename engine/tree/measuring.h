// Finds one segment and measures it, from the tree's own nodes whatever detail is drawn. These may
// wait for the disk.
#pragma once

#include "engine/tree/open_tree.h"

namespace vergence {

struct SegmentFacts {
  vtree::Segment segment;
  std::optional<uint32_t> parentRow{};
  double length = 0.0;
  double volume = 0.0;  ///< These two are those of a truncated cone, without its ends.
  double surfaceArea = 0.0;
  std::vector<float> values{};  ///< By column.
  uint32_t segmentsBelow = 0;   ///< In the subtree, without this one.
  uint32_t thinnestRowBelow = 0;
  uint32_t pathSegments = 0;  ///< From its far end to the root.
  double pathLength = 0.0;
  /// Points on that path, few enough to fit a page.
  std::vector<glm::vec3> path{};
};

/// Nothing if the tree has no such row.
std::optional<SegmentFacts> measureSegment(const EditedTree& tree, uint32_t row,
                                           Progress& progress);

struct TreeRay {
  glm::dvec3 origin{0.0};
  glm::dvec3 direction{0.0};
  double pixel = 1e-3;        ///< The angle of one.
  double leastWidthPx = 0.0;  ///< As drawn.
  double finestPx = 0.0;      ///< Thinner vessels are passed by, which is much faster.

  bool operator==(const TreeRay&) const = default;
};

struct TreeHit {
  uint32_t row = 0;
  double distanceMm = 0.0;
  double merit = 0.0;  ///< 1 if the ray meets it; less, the thinner it is and the more it misses.

  bool beats(const TreeHit& other) const {
    return merit != other.merit ? merit > other.merit : distanceMm < other.distanceMm;
  }
};

/// The first segment that the ray meets and that is wide enough to be seen as such; or else the
/// most prominent within a few pixels.
std::optional<TreeHit> pickSegment(const EditedTree& tree, const TreeRay& ray,
                                   const TreeFilter& filter);

}  // namespace vergence
