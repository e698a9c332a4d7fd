// The one volume that says which object each voxel belongs to, and changes to it.
#pragma once

#include "engine/core/job.h"
#include "engine/data/regions.h"

namespace vergence {

inline constexpr size_t kMostObjects = 255;

struct BrickSource;

/// Voxels hold small ids. Files and settings know an object by its number, which may be any.
struct Labels {
  Raster<uint8_t> ids;
  std::vector<int> numbers{0};  ///< By id. Id 0 is what has no label.
  /// For labels that are too large for one texture: the same ids, to be cut into bricks.
  std::shared_ptr<const BrickSource> detail{};
  bool overview = false;  ///< `ids` is coarser than that, which stays in a store.

  /// Gives the number an id if it has none. Throws Error if there is no room.
  uint8_t idOf(int number);
  int unusedNumber() const;
};

/// Throws an Error about `name` unless it holds at most `kMostObjects` whole numbers above zero.
Labels labelsOf(const Volume& volume, std::string_view name, Progress& progress);
Volume volumeOf(const Labels& labels);

/// Whether two grids differ only by whole voxels, and by the order and direction of their axes.
bool shareVoxels(const Grid& a, const Grid& b);

/// The same, with as many more voxels as it takes to hold `other`. Throws Error if that is absurd.
Labels widenedOver(const Labels& labels, const Grid& other, std::string_view name);

/// Adds the objects of `more` on the grid of `labels`, which grows as needed. Where two overlap,
/// the smaller stays. Returns the number that each id of `more` now has: its own, unless that was
/// taken.
std::vector<int> merge(Labels& labels, const Labels& more, std::string_view name);

/// Voxels that follow one another along x, and the id to give them.
struct LabelRun {
  glm::ivec3 first{0};
  int count = 0;
  uint8_t id = 0;
};
using LabelEdit = std::vector<LabelRun>;

/// The runs of the voxels that pass `test`, which is called on several threads.
RunMap runsWhere(const glm::ivec3& size, const std::function<bool(const glm::ivec3&)>& test);

/// Gives `id` to those voxels.
LabelEdit editWhere(const glm::ivec3& size, uint8_t id,
                    const std::function<bool(const glm::ivec3&)>& test);

/// Carries out the runs in order, but only on voxels whose id `mayChange`. Returns the edit that
/// undoes it, which is empty if nothing changed.
LabelEdit applyEdit(Raster<uint8_t>& ids, const LabelEdit& edit,
                    const std::function<bool(uint8_t)>& mayChange);

}  // namespace vergence
