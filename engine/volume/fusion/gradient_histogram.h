#pragma once

#include "engine/data/raster.h"

namespace vergence {

/// Counts a sample of the voxels by value, across `range`, and by gradient magnitude, from 0 to the
/// steepest. That comes second, in values per millimetre.
std::pair<Raster<float>, double> gradientHistogram(const Volume& volume, const glm::dvec2& range);

}  // namespace vergence
