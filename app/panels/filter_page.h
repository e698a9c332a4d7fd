#pragma once

#include "app/viewer/workspace.h"

namespace vergence {

/// The scene must have a scan.
void drawFilterPage(Workspace& workspace);

/// How many bricks there are, if any, and in how much memory.
void drawBrickFacts(const Scene& scene);

}  // namespace vergence
