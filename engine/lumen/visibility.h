#pragma once

#include "engine/core/view.h"
#include "engine/lumen/lumen.h"

namespace vergence {

/// The part of a picture through which something can be seen, and how near it can be at the least.
struct Aperture {
  glm::ivec2 low{1 << 30};  ///< Pixels from the lower left; both ends count.
  glm::ivec2 high{-1};
  float nearestM = HUGE_VALF;  ///< Along the eye's axis.

  bool empty() const { return low.x > high.x || low.y > high.y; }
  bool operator==(const Aperture&) const = default;
};

struct VisibleCluster {
  uint32_t cluster = 0;
  Aperture aperture;
};

/// Finds what one eye may see, by section 4 of Knapp's paper: the culling rectangle starts as the
/// whole picture in the eye's cell, and each portal narrows it. It keeps its memory between frames.
class PortalCuller {
 public:
  /// The eye must be in the lumen. The result is sorted nearest first, and holds until the next
  /// call.
  std::span<const VisibleCluster> cull(const Lumen& lumen, const Similarity& rasFromEye,
                                       const Fov& fov, const glm::ivec2& pixels);

  /// The last culling rectangle of each cell, which is empty for one that was not reached.
  std::span<const Aperture> cellApertures() const { return cells_; }

 private:
  std::vector<Aperture> cells_;
  std::vector<uint32_t> pending_;
  std::vector<Aperture> clusters_;
  std::vector<VisibleCluster> visible_;
};

}  // namespace vergence
