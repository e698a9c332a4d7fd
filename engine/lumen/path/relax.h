#pragma once

#include "engine/data/raster.h"

namespace vergence {

/// Points at even steps of at most `step` along a line, with both of its ends.
std::vector<glm::dvec3> evenlySpaced(std::span<const glm::dvec3> line, double step);

/// Turns a line of points in the lumen, in RAS, into a smooth one along its middle, with a point
/// for each voxel's width. Its ends stay, and it never passes through a wall on the way.
std::vector<glm::dvec3> relaxed(std::span<const glm::dvec3> line, const Raster<float>& clearance);

}  // namespace vergence
