// What can be known of a large volume without reading it again.
#pragma once

#include "engine/data/large/voxel_source.h"
#include "engine/data/raster.h"

namespace vergence {

/// Voxels along each side of a brick. Stores hold peaks by it, so it must stay as it is.
inline constexpr int kBrickSide = 32;
/// How far round its brick a peak looks: two voxels of the next level, or a gradient's reach.
inline constexpr int kPeakMargin = 4;

struct Summary {
  Voxels sample;                      ///< Runs of neighbours along x, from all over it.
  std::optional<glm::dvec2> range{};  ///< As `valueRange`.
  /// For each brick of the finest level, the greatest value in and round it. Empty if unknown.
  Raster<float> peaks{};
};

/// Makes a summary from pieces that together are the whole volume.
class Summariser {
 public:
  explicit Summariser(Volume header);

  void add(const Voxels& piece, const VoxelBox& box, Progress& progress);
  const Summary& summary() const { return summary_; }

 private:
  void addPeaks(const Voxels& piece, const VoxelBox& box, Progress& progress);

  Volume header_;
  std::vector<VoxelBox> runs_;
  Summary summary_;
};

/// A sample from a few places, for a source that has no summary. `side` is that of its chunks.
Voxels scatteredSample(const VoxelSource& source, const glm::ivec3& side, Progress& progress);

/// As a row of voxels, to be measured.
Volume volumeOfSample(const Voxels& sample, const Volume& header);

}  // namespace vergence
