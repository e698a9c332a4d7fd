// Labels that are drawn from bricks.
#pragma once

#include "engine/volume/fusion/labels.h"
#include "engine/volume/gpu_volume.h"

namespace vergence {

/// Gives them their `detail`.
void cutIntoBricks(Labels& labels);

/// Its objects are those that its overview has. Throws as `labelsOf`.
Labels labelsOfStore(const PreparedVolume& store, std::string_view name, Progress& progress);

}  // namespace vergence
