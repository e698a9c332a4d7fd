#pragma once

#include "engine/core/job.h"
#include "engine/data/raster.h"

namespace vergence {

/// Cells along each side of a block.
inline constexpr int kBlockCells = 8;

/// For each block, the voxel of greatest value among the corners of its cells, which no point of
/// the trilinear field in that block can exceed. The result has the voxel type and scale of
/// `volume`, so both become texels by one conversion. NaN counts as less than any number.
Volume blockMaxima(const Volume& volume, Progress& progress);

/// As `Summary::peaks`, from the block maxima of a volume of this size.
Raster<float> brickPeaks(const Volume& maxima, const glm::ivec3& size);

}  // namespace vergence
