#pragma once

#include <set>
#include <string>

#include "engine/data/large/chunk_cache.h"
#include "engine/data/large/summary.h"

namespace vergence {

struct PyramidLevel {
  glm::ivec3 halvings{0};  ///< Each of its voxels stands for 2 to this power of the finest.
  VoxelSource source;

  glm::ivec3 factors() const { return glm::ivec3(1) << halvings; }
};

/// What went wrong in reads that went on regardless. Any thread may call it.
class DamageLog {
 public:
  /// Each message is kept once, and only the first few are.
  void add(const std::string& message);
  /// Those since the last call.
  std::vector<std::string> take();

 private:
  std::mutex mutex_;
  std::set<std::string> seen_;
  std::vector<std::string> fresh_;
};

/// A volume at several resolutions, none of which need be in memory.
struct Pyramid {
  Volume header;
  std::vector<PyramidLevel> levels;  ///< The finest first. No axis is finer in a later one.
  Summary summary{};
  std::shared_ptr<ChunkCache> cache{};  ///< Of what has been read from a disk.
  std::shared_ptr<DamageLog> damage = std::make_shared<DamageLog>();
  bool coarseInMemory = false;  ///< Its last level is quick to read.

  const VoxelSource& finest() const { return levels.front().source; }
  Grid gridOf(const PyramidLevel& level) const;
  /// Whole, in memory.
  Volume volumeOf(const PyramidLevel& level, Progress& progress) const;
};

/// 2 for each axis that the next level halves, or else 1. An axis waits while it is much coarser
/// than another, so voxels become more nearly cubes. All are 1 once the grid fits a brick.
glm::ivec3 nextFactors(const Grid& grid);

/// Adds levels until one fits a brick. Their voxels are averaged when first read, and kept in
/// `cache`.
void completeLevels(Pyramid& pyramid, const std::shared_ptr<ChunkCache>& cache);

/// With no summary. It takes no time until it is read.
Pyramid pyramidOf(const std::shared_ptr<const Volume>& volume);

}  // namespace vergence
