#pragma once

#include "engine/volume/gpu_volume.h"

namespace vergence {

/// What a volume must fit into, or be shown in bricks.
struct VolumeBudget {
  int mostPerSide = 2048;
  double mostBytes = 0.0;
  double cacheBytes = 500e6;  ///< Of main memory, for a store's chunks.

  bool holds(const Grid& grid, double texelBytes) const;
};

/// The least reduction that fits. The finest axis goes first, which makes voxels more nearly cubes.
glm::ivec3 factorsToFit(const Grid& grid, double texelBytes, const VolumeBudget& budget);

bool fitsWhole(const Pyramid& store, const VolumeBudget& budget);

/// These run on any thread, and throw an Error about `name` if even bricks cannot hold it.
PreparedVolume prepareToFit(Volume volume, const VolumeBudget& budget, std::string_view name,
                            Progress& progress);
/// It reads an overview, and leaves the rest on the disk.
PreparedVolume prepareStore(Pyramid store, const VolumeBudget& budget, std::string_view name,
                            Progress& progress);

/// From a store's summary, or a sample of it.
Statistics statisticsOf(const Pyramid& store);

}  // namespace vergence
