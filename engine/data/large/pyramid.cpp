#include "engine/data/large/pyramid.h"

#include "engine/data/resample.h"

namespace vergence {

void DamageLog::add(const std::string& message) {
  constexpr size_t kMostMessages = 8;
  const std::lock_guard lock(mutex_);
  if (seen_.size() > kMostMessages || !seen_.insert(message).second) return;
  fresh_.push_back(seen_.size() > kMostMessages ? message + " Any more are not listed." : message);
}

std::vector<std::string> DamageLog::take() {
  const std::lock_guard lock(mutex_);
  return std::exchange(fresh_, {});
}

Grid Pyramid::gridOf(const PyramidLevel& level) const {
  return {level.source.size, coarserGrid(header.grid, level.factors()).rasFromIndex};
}

Volume Pyramid::volumeOf(const PyramidLevel& level, Progress& progress) const {
  constexpr int kSlab = 64;
  const VoxelBox whole = level.source.whole();
  Volume volume = header;
  volume.grid = gridOf(level);
  volume.voxels = makeVoxels(level.source.type, whole.count());
  for (const VoxelBox& slab : tilesOf(whole, {whole.size.x, whole.size.y, kSlab})) {
    progress.report(static_cast<double>(slab.low.z) / whole.size.z);
    copyOverlap(readInParallel(level.source, slab, progress), slab, volume.voxels, whole);
  }
  return volume;
}

glm::ivec3 nextFactors(const Grid& grid) {
  const glm::bvec3 tooLong = glm::greaterThan(grid.size, glm::ivec3(kBrickSide));
  const glm::dvec3 spacing = glm::mix(glm::dvec3(HUGE_VAL), grid.spacingMm(), tooLong);
  const double finest = std::min({spacing.x, spacing.y, spacing.z});
  return 1 + glm::ivec3(glm::lessThan(spacing, glm::dvec3(1.5 * finest)));
}

void completeLevels(Pyramid& pyramid, const std::shared_ptr<ChunkCache>& cache) {
  while (true) {
    const PyramidLevel& last = pyramid.levels.back();
    // By the finest level's extent, as a store may have rounded its coarser sizes down.
    const glm::ivec3 factors = nextFactors(coarserGrid(pyramid.header.grid, last.factors()));
    if (factors == glm::ivec3(1)) return;
    pyramid.levels.push_back(
        {last.halvings + factors - 1,
         cachedSource(coarserSource(last.source, pyramid.header, factors), cache)});
  }
}

Pyramid pyramidOf(const std::shared_ptr<const Volume>& volume) {
  Pyramid pyramid{headerOf(*volume), {{glm::ivec3(0), sourceOf(volume)}}};
  completeLevels(pyramid, std::make_shared<ChunkCache>(HUGE_VAL));
  return pyramid;
}

}  // namespace vergence
