#include "app/headset/pacer.h"

#include <algorithm>

namespace vergence {
namespace {

/// The compositor makes up for so small a turn, and so small a shift does not show.
bool isNear(const View& a, const View& b) {
  constexpr double kStillM = 0.002;
  constexpr double kStillDegrees = 0.5;
  return a.fov == b.fov &&
         glm::distance(a.roomFromEye.translation, b.roomFromEye.translation) < kStillM &&
         std::abs(glm::dot(a.roomFromEye.rotation, b.roomFromEye.rotation)) >
             std::cos(glm::radians(0.5 * kStillDegrees));
}

}  // namespace

bool Pacer::rests(const Workspace& workspace, const LayeredEyes::Views& views,
                  const glm::ivec2& size, double seconds) {
  constexpr double kMomentS = 0.3;
  if (!drawn_ || !drawn_->scene.isOf(workspace) || drawn_->size != size ||
      !std::ranges::equal(views, drawn_->views, isNear)) {
    Drawn& drawn = drawn_ ? *drawn_ : drawn_.emplace(Drawn());
    drawn.scene.take(workspace);
    drawn.size = size;
    drawn.views = views;
    stillS_ = 0.0;
    return false;
  }
  stillS_ += seconds;
  return stillS_ >= kMomentS && governor_.share() < 1.0;
}

void Pacer::learn(gl::Stopwatch& stopwatch, double periodS, Workspace& workspace) {
  // Runtimes tell a slow program a multiple of the display's period, which would hide that it is
  // slow.
  const double multiple = periodS / displayPeriodS_;
  if (periodS > 0.0 && multiple < 1.9) displayPeriodS_ = periodS;
  periodS = std::max(std::min(displayPeriodS_, periodS),
                     1.0 / workspace.viewer.headsetRate.valueOr(HUGE_VAL));
  if (const std::optional<gl::LapTimes> times = stopwatch.take()) {
    governor_.note(*times, periodS);
    workspace.timings.note(*times);
  }
  if (!workspace.viewer.headsetAdapts) governor_.reset();
  workspace.timings.periodS = periodS;
  workspace.timings.economy = governor_.economy();
}

int Pacer::strips() const {
  // A scan often fills only a third of the rows, and they are not foveated.
  constexpr double kUnevenness = 4.0;
  return static_cast<int>(std::min(kUnevenness / governor_.share(), 96.0));
}

}  // namespace vergence
