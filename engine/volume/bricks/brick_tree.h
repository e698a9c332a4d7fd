// Every level is cut into bricks of one size, so a brick covers several of the level below. A cell
// is the space of one brick of the finest level.
#pragma once

#include "engine/data/large/pyramid.h"

namespace vergence {

/// Bricks begin this far before the centres of their first finest voxels; see raycast/bricks.glsl.
inline constexpr double kBrickLead = 1.0 / 3.0;
/// With one more on each side, for filtering.
inline constexpr int kBrickTexels = kBrickSide + 2;

struct BrickPlace {
  int level = 0;
  glm::ivec3 index{0};
};

/// A parent's is greater than its children's.
using BrickId = uint32_t;

/// Which bricks a pyramid has, and how they lie. It never changes, so any thread may use it.
class BrickTree {
 public:
  explicit BrickTree(const Pyramid& pyramid);

  size_t count() const { return levels_.back().first + 1; }
  BrickId root() const { return levels_.back().first; }
  int levelCount() const { return static_cast<int>(levels_.size()); }
  const glm::ivec3& halvings(int level) const { return levels_[level].halvings; }
  const glm::ivec3& cells() const { return levels_.front().bricks.size; }

  BrickId idOf(const BrickPlace& place) const;
  BrickPlace placeOf(BrickId id) const;
  bool exists(const BrickPlace& place) const {
    return holds(levels_[place.level].bricks.size, place.index);
  }
  /// There must be one.
  BrickPlace parentOf(const BrickPlace& place) const;
  /// The indices of those of a level that overlap a box of cells.
  VoxelBox bricksOver(const VoxelBox& box, int level) const;
  VoxelBox cellsOf(const BrickPlace& place) const;
  /// In the finest level's voxel indices, and within its bounds.
  Box boxOf(const BrickPlace& place) const;

  bool hasPeaks() const { return !levels_.front().peaks.empty(); }
  /// No value is greater in it or near it, at its own level or at its parent's. With `widely`, that
  /// holds after a filter too.
  float peakOf(const BrickPlace& place, bool widely) const;

 private:
  struct Level {
    glm::ivec3 halvings{0};
    Grid bricks;
    BrickId first = 0;
    std::vector<float> peaks{};
  };

  void gatherPeaks(const Raster<float>& finest);

  std::vector<Level> levels_;
  Box bounds_;
};

template <class Visit>
void forEachIndex(const VoxelBox& box, Visit visit) {
  forEachIndex(box.low, box.end() - 1, visit);
}

}  // namespace vergence
