#pragma once

#include "app/viewer/workspace.h"

namespace vergence {

/// The time of each pass, if the settings ask for it.
void drawTimings(const Workspace& workspace);

}  // namespace vergence
