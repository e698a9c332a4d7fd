// One synthetic head in five kinds of scan, each on a grid of its own, and its labels. The tumour
// is on the patient's left, and a grid of electrodes lies on the right of the brain.
#pragma once

#include "engine/data/volume.h"

namespace vergence {

enum class HeadLabel : uint8_t { None, Skin, Skull, Brain, Vessels, Electrodes, Tumour };

Volume headCt();
Volume headMr();
/// The same MR, with nothing of the skull or what is outside it: what a perfect peel would show.
Volume headMrOfBrain();
Volume headAngiogram();
Volume headPet();
Volume headFmri();
Volume headLabels();

inline constexpr Ball kHeadTumour{{-37, 28, 31}, 12.0};

/// How far a point is outside the skull's outer surface.
double beyondHeadSkullMm(const glm::dvec3& ras);

}  // namespace vergence
