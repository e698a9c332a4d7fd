#pragma once

#include <string>

#include "engine/core/job.h"
#include "engine/data/tree.h"

namespace vergence {

/// The bytes of a .vtree file: the whole tree, and its coarser levels. Time and memory grow in step
/// with the nodes.
std::string pagedImage(const Tree& tree, Progress& progress);

}  // namespace vergence
