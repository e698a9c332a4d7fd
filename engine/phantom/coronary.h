#pragma once

#include "engine/core/job.h"
#include "engine/data/tree.h"
#include "engine/io/read_options.h"

namespace vergence {

/// A synthetic coronary tree with exactly this many segments, and the columns branch, flow and
/// pressure. Ten million reach the capillaries everywhere. Fewer end in wider tips, except for one
/// sprig on the front of the heart.
Tree coronaryPhantom(const ReadOptions::Coronary& options, Progress& progress);

}  // namespace vergence
