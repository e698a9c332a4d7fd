#pragma once

#include <chrono>

#include "engine/gl/readback.h"
#include "engine/lumen/coverage.h"
#include "engine/lumen/draw/gpu_lumen.h"

namespace vergence {

/// Keeps the coverage up to date without holding up a frame: the GPU's record is copied behind a
/// fence, and summed up on another thread.
class Survey {
 public:
  explicit Survey(const GpuLumen& lumen);

  /// Call after drawing. `viewsDrawn` is any count that rises when the record may have changed.
  void update(const GpuLumen& lumen, uint64_t viewsDrawn);
  void startAfresh(const GpuLumen& lumen);

  const Coverage& coverage() const { return coverage_; }
  bool busy() const { return stale_ || readback_.pending() || job_.has_value(); }

  /// The largest missed patch that has not been visited.
  std::optional<Patch> nextPatch(const Wall& wall) const;
  void noteVisit(const Patch& patch) { visited_.push_back(patch.vertex); }

 private:
  gl::Readback readback_;
  std::optional<Job<Coverage>> job_;  // reads what the read-back maps, so it must end first
  Coverage coverage_;
  std::vector<uint32_t> visited_;
  uint64_t viewsDrawn_ = 0;
  bool stale_ = false;
  std::chrono::steady_clock::time_point lastRequest_;
};

}  // namespace vergence
