#pragma once

#include "engine/lumen/path/skeleton.h"

namespace vergence {

/// Where two loops of one tube have fused over more than the tube's own narrowest width, the
/// spanning tree goes through the fusion and is cut at that narrowing. This moves each such cut to
/// where it leaves the longest way through the lumen.
/// Without `moveCuts`, it only keeps that way from ending at such a cut.
void mendFusedLoops(const LumenGraph& graph, Skeleton& skeleton, bool moveCuts);

}  // namespace vergence
