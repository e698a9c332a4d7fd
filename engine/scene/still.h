// How a picture with no display is framed.
#pragma once

#include "engine/scene/screen_rig.h"

namespace vergence {

ScreenRig rigOfStill(const Scene& scene, const glm::ivec2& eyePixels);

/// Through the scene's instrument, from its place in a lumen, or else fitted from its usual side.
Similarity usualPlacement(const Scene& scene, const ScreenRig& rig);

}  // namespace vergence
