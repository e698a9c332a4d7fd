#pragma once

#include "engine/core/job.h"
#include "engine/data/volume.h"

namespace vergence {

/// Moves slices onto another grid. `places` says where each slice's first voxel truly lies, in the
/// indices of `target`, whose first two axes are the slices' own; its z must ascend. Values are
/// interpolated linearly, except for labels and beside padding or NaN, where the nearest is taken.
/// What no slice covers gets `outside`, a stored number.
Volume restacked(const Volume& slices, std::span<const glm::dvec3> places, const Grid& target,
                 double outside, Progress& progress);

/// Whether the grid's axes are at right angles, as ITK needs those of a NIfTI file to be.
bool isRectangular(const Grid& grid);

/// The same scan on a wider grid whose slices are stacked straight.
Volume withoutShear(const Volume& volume, double outside, Progress& progress);

/// With a voxel in the middle of each box of `factors`.
Grid coarserGrid(const Grid& grid, const glm::ivec3& factors);

/// Averages boxes of `factors` voxels, leaving out padding and NaN. Labels take the middle voxel.
Volume downsampled(const Volume& volume, const glm::ivec3& factors, Progress& progress);

}  // namespace vergence
