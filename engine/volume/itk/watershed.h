#pragma once

#include "engine/data/raster.h"

namespace vergence {

/// Floods `heights` from the markers, which are the voxels that are not 0 (Meyer's algorithm). Each
/// voxel gets the marker whose water reaches it first.
Raster<uint8_t> floodFromMarkers(const Raster<uint8_t>& heights, Raster<uint8_t> markers);

}  // namespace vergence
