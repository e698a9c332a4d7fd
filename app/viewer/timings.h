#pragma once

#include "engine/scene/layers/governor.h"

namespace vergence {

/// What the last frames took, for the panels.
struct Timings {
  gl::LapTimes times;
  double periodS = 0.0;  ///< The headset's, or 0.
  Economy economy;
  bool refined = false;

  /// In a headset they are smoothed, as they would flicker too fast to be read.
  void note(const gl::LapTimes& latest) {
    for (size_t i = 0; i < gl::kLapCount; ++i) {
      times.seconds.at(i) =
          glm::mix(times.seconds.at(i), latest.seconds.at(i), periodS > 0.0 ? 0.1 : 1.0);
    }
  }
};

}  // namespace vergence
