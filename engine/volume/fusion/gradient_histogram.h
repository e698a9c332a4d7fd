#pragma once

#include "engine/data/raster.h"

namespace vergence {

/// How many voxels to either side a gradient is taken over. Within thick slices that is more than
/// one, or the noise between their fine pixels would outweigh the slope from slice to slice.
glm::ivec3 gradientReach(const Grid& grid);

/// Counts a sample of the voxels by value, across `range`, and by gradient magnitude, from 0 to the
/// steepest. That comes second, in values per millimetre.
std::pair<Raster<float>, double> gradientHistogram(const Volume& volume, const glm::dvec2& range);

}  // namespace vergence
