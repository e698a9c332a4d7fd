// From any triangles to closed surfaces, and from those to voxels.
#pragma once

#include "engine/data/mesh.h"
#include "engine/data/raster.h"

namespace vergence {

/// A connected, closed surface that faces outwards.
struct Shell {
  Mesh mesh;
  double volume = 0.0;
  size_t holesClosed = 0;
};

/// Welds the mesh and splits it, turns each part's triangles one way, and closes each hole with a
/// fan. The largest comes first; those with less than `leastShare` of all triangles are left out.
std::vector<Shell> shellsOf(const Mesh& mesh, double leastShare);

/// Sets the voxels whose centres a closed surface encloses.
void fillInside(Raster<uint8_t>& raster, const Mesh& closed, uint8_t value);

}  // namespace vergence
