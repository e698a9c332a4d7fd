// Moves the instrument of a scene's settings. While it pivots, its shaft stays in the keyhole.
#pragma once

#include "app/controls/intents.h"

namespace vergence {

/// For a viewer who is the instrument: drags and grabs turn it, and thrust and the wheel advance
/// it.
void steerFromWithin(Scene& scene, const Intents& intents, double seconds);

/// Moves it along its shaft, by clicks of a wheel.
void advanceScope(Scene& scene, double clicks);

/// For one who holds it from outside, while a pointer goes from one pose to the next.
void holdScope(Scene& scene, const Stroke& before, const Stroke& now);

/// Puts the keyhole there, and aims at the cursor, or else at the middle of the scans.
void placeKeyhole(Scene& scene, const glm::dvec3& ras);

}  // namespace vergence
