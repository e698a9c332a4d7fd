#pragma once

#include "engine/core/job.h"
#include "engine/data/raster.h"

namespace vergence {

/// Cells along each side of a block.
inline constexpr int kBlockCells = 8;

/// Blocks begin `stride` cells apart, so larger ones overlap.
struct BlockShape {
  int stride = kBlockCells;
  int cells = kBlockCells;
};

/// For each block, the voxel of greatest value among the corners of its cells, which no point of
/// the trilinear field in that block can exceed. The result has the voxel type and scale of
/// `volume`, so both become texels by one conversion. NaN counts as less than any number.
Volume blockMaxima(const Volume& volume, Progress& progress, BlockShape shape = {});

/// A block of the pyramid is this many strides long.
inline constexpr int kPyramidSpan = 3;

/// Maxima of overlapping blocks, which bound a box tightly wherever it lies. Each level has twice
/// the stride of the last, and the size of its mipmap level.
struct MaxPyramid {
  int finestShift = 1;  ///< The first level's stride is two to this power.
  std::vector<Volume> levels;
};
MaxPyramid maxPyramid(const Volume& volume, Progress& progress);

/// As `Summary::peaks`, from the block maxima of a volume of this size.
Raster<float> brickPeaks(const Volume& maxima, const glm::ivec3& size);

}  // namespace vergence
