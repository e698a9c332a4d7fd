// Skeletons for studies of depth. Each is its own mirror image, apart from a missing tooth, and all
// its bone has one value. So a plain projection cannot tell its near side from its far one.
#pragma once

#include "engine/data/volume.h"

namespace vergence {

Volume bodyPhantom();
Volume skullPhantom();

/// Both jaws, without the lower tooth that would stand at `gap`.
Volume jawPhantom(const Ball& gap);
inline constexpr Ball kLeftGap{{-24.0, 6.0, -6.0}, 4.0};
inline constexpr Ball kRightGap{{24.0, 6.0, -6.0}, 4.0};

}  // namespace vergence
