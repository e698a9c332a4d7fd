// The parts of the panel that are shown in a lumen.
#pragma once

#include "app/viewer/workspace.h"

namespace vergence {

/// What must never be out of sight: that fluid has been removed, or that this is a gap.
void drawLumenLabels(const Workspace& workspace);
bool hasLumenLabels(const Workspace& workspace);

/// The map, the transport and the next fork.
void drawFlightControls(Expedition& expedition, LumenSettings& settings);

/// The pieces, and the path's two ends.
void drawLumenEditor(const Expedition& expedition, LumenOptions& options);

void drawFindings(Expedition& expedition, const Scene& scene);
void drawCoverage(Workspace& workspace, Expedition& expedition);
void drawMissedPatches(Expedition& expedition);

}  // namespace vergence
