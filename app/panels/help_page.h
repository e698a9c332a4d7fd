#pragma once

namespace vergence {

/// The controls, with those of the place where it is read coming first.
void drawHelp(bool inHeadset, bool inLumen, bool hasTrees);

}  // namespace vergence
