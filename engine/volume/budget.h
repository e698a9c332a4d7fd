#pragma once

#include "engine/volume/gpu_volume.h"

namespace vergence {

/// What a volume must fit into, or be downsampled.
struct VolumeBudget {
  int mostPerSide = 2048;
  double mostBytes = 0.0;
};

/// The least reduction that fits. The finest axis goes first, which makes voxels more nearly cubes.
glm::ivec3 factorsToFit(const Grid& grid, double texelBytes, const VolumeBudget& budget);

/// Adds a warning if it had to be downsampled. Runs on any thread.
PreparedVolume prepareToFit(Volume volume, const VolumeBudget& budget,
                            std::vector<std::string>& warnings, Progress& progress);

}  // namespace vergence
