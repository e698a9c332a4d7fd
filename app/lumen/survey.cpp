#include "app/lumen/survey.h"

#include <algorithm>

namespace vergence {

Survey::Survey(const GpuLumen& lumen) : readback_(lumen.lumen().wall.mesh.positions.size()) {}

void Survey::update(const GpuLumen& lumen, uint64_t viewsDrawn) {
  constexpr std::chrono::milliseconds kPeriod(700);
  stale_ = std::exchange(viewsDrawn_, viewsDrawn) != viewsDrawn || stale_;
  if (job_ && job_->finished()) {
    coverage_ = job_->take();
    job_.reset();
  }
  if (const auto seen = readback_.poll()) {
    job_.emplace([shared = lumen.shared(), seen = *seen](Progress& /*unused*/) {
      return surveyCoverage(shared->wall, seen);
    });
  }
  const auto now = std::chrono::steady_clock::now();
  if (!stale_ || job_ || readback_.pending() || now - lastRequest_ < kPeriod) return;
  readback_.request(lumen.seenBuffer());
  lastRequest_ = now;
  stale_ = false;
}

void Survey::startAfresh(const GpuLumen& lumen) {
  lumen.forgetSeen();
  visited_.clear();
  stale_ = true;
}

std::optional<Patch> Survey::nextPatch(const Wall& wall) const {
  // What is left of a patch after a visit has its middle elsewhere, and is offered again.
  constexpr float kSamePlaceMm = 2.0F;
  const auto next = std::ranges::find_if(coverage_.missed, [&](const Patch& patch) {
    return std::ranges::none_of(visited_, [&](uint32_t vertex) {
      return glm::distance(wall.mesh.positions[vertex], wall.mesh.positions[patch.vertex]) <
             kSamePlaceMm;
    });
  });
  return next != coverage_.missed.end() ? std::optional(*next) : std::nullopt;
}

}  // namespace vergence
