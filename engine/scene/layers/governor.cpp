#include "engine/scene/layers/governor.h"

#include <algorithm>
#include <cmath>

namespace vergence {
namespace {

constexpr double kLongestStep = 2.0;
constexpr double kLeastResolution = 0.25;
constexpr double kLeastOfTheWork = kLeastResolution * kLeastResolution / kLongestStep;
/// The rest of a frame is left to the compositor, the window's mirror and bad luck.
constexpr double kUsableShare = 0.8;
/// If all else takes the whole frame, starving the scene would not save it. Of that time:
constexpr double kLeastSceneShare = 0.4;

}  // namespace

Economy Governor::economy() const {
  const double stepScale = std::min(1.0 / std::cbrt(share_), kLongestStep);
  return {std::sqrt(share_ * stepScale), stepScale};
}

void Governor::note(const gl::LapTimes& times, double periodS) {
  const double sceneS = times[gl::Lap::Geometry] + times[gl::Lap::Rays];
  if (times.tag <= 0.0 || sceneS <= 0.0 || periodS <= 0.0) return;
  const double otherS = times.total() - sceneS;
  const double budgetS = std::max((kUsableShare * periodS) - otherS, kLeastSceneShare * otherS);
  const double fitting = times.tag * budgetS / sceneS;
  // Down at once, though one stall must not blur everything; up gently, and only with room to
  // spare, so that the picture does not pump.
  if (fitting < share_) {
    share_ = std::max(0.93 * fitting, 0.5 * share_);
  } else if (fitting > 1.2 * share_) {
    share_ *= fitting > 2.0 * share_ ? 1.2 : 1.03;
  }
  share_ = std::clamp(share_, kLeastOfTheWork, 1.0);
}

}  // namespace vergence
