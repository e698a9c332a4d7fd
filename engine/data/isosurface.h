#pragma once

#include "engine/data/mesh.h"
#include "engine/data/raster.h"

namespace vergence {

/// The surface at half a step below `level`, in RAS, facing the voxels that are below it. It is
/// watertight and manifold wherever it does not meet the raster's border, and each triangle lies
/// inside one cube of eight voxels. Voxels below the level are joined only through faces. The
/// normals are left empty.
Mesh isosurface(const Raster<uint8_t>& raster, uint8_t level);

}  // namespace vergence
