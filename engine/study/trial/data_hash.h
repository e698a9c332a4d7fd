#pragma once

#include "engine/scene/source.h"

namespace vergence::study {

/// Of the content, wherever it was read from; of a large store, of its overview. Logs hold it, so
/// the method must never change.
std::string hashOfAll(const Loaded& loaded);

}  // namespace vergence::study
