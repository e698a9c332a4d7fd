// Ways to choose voxels of the labels. `grid` is where the labels have been put, and each returns
// an edit that gives the chosen voxels `id`. All may run on any thread.
#pragma once

#include "engine/volume/fusion/object_survey.h"

namespace vergence {

/// What a ball sweeps on its way between two points; at the least, the voxel that it ends in.
LabelEdit brushStroke(const Grid& grid, const glm::dvec3& fromRas, const Ball& toRas, uint8_t id);

/// Where the scan lies within `values`.
LabelEdit thresholded(const Grid& grid, const PlacedVolume& scan, const glm::dvec2& values,
                      uint8_t id);

/// The part of that which is joined, face to face, to the seed. Empty if the seed is not in it.
LabelEdit grownFrom(const Grid& grid, const PlacedVolume& scan, const glm::dvec2& values,
                    const glm::dvec3& seedRas, uint8_t id);

struct Marker {
  Ball ras;
  uint8_t id = 0;  ///< 0 marks what is outside every object.
};

/// Floods the scan's gradient magnitude from the markers, within `marginMm` of those of objects.
/// The faces of that box count as outside.
LabelEdit watershed(const Grid& grid, const PlacedVolume& scan, std::span<const Marker> markers,
                    double marginMm);

}  // namespace vergence
