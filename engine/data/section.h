#pragma once

#include "engine/data/image.h"
#include "engine/data/volume.h"

namespace vergence {

/// A square, grey picture of the plane through the origin of `rasFromPicture`, which maps from -1
/// to 1 across the picture, with y up. `window` is black and white; what is outside the scan is
/// black.
Image sectionOf(const Volume& volume, const Similarity& rasFromPicture, int pixels,
                const glm::dvec2& window);

}  // namespace vergence
