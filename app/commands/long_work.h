#pragma once

#include <string>

#include "engine/core/job.h"

namespace vergence {

/// Shows a terminal how far the work has come. An interrupt cancels it, so that it can clear away
/// what it has half written, and then becomes an Error about `subject`.
void runWatched(const std::string& subject, const std::function<void(Progress&)>& work);

}  // namespace vergence
