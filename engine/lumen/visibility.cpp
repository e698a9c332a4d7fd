#include "engine/lumen/visibility.h"

#include <algorithm>
#include <utility>

namespace vergence {
namespace {

Aperture joined(const Aperture& a, const Aperture& b) {
  return {glm::min(a.low, b.low), glm::max(a.high, b.high), std::min(a.nearestM, b.nearestM)};
}

class Projector {
 public:
  Projector(const Similarity& rasFromEye, const Fov& fov, const glm::ivec2& pixels)
      : clipFromRas_(clipFromEye(fov) * toMatrix(inverse(rasFromEye))), pixels_(pixels) {}

  /// What is left of `open` after a prism that lies somewhere behind it.
  Aperture through(const Aperture& open, std::span<const glm::vec3> ringRas,
                   const glm::vec3& thicknessRas) const {
    constexpr double kNearestM = 1e-9;
    glm::dvec3 low(HUGE_VAL);  // x and y from -1 to 1 across the picture, and distance
    glm::dvec3 high(-HUGE_VAL);
    const auto add = [&](const glm::dvec4& clip) {
      const glm::dvec3 point(glm::dvec2(clip) / std::max(clip.w, kNearestM), clip.w);
      low = glm::min(low, point);
      high = glm::max(high, point);
    };
    // An edge that passes the eye's plane runs off the picture on the side where it does so.
    const auto addEdge = [&](const glm::dvec4& a, const glm::dvec4& b) {
      if (a.w > kNearestM) add(a);
      if ((a.w > kNearestM) != (b.w > kNearestM))
        add(glm::mix(a, b, (kNearestM - a.w) / (b.w - a.w)));
    };
    const glm::dvec4 thickness = clipFromRas_ * glm::dvec4(thicknessRas, 0.0);
    glm::dvec4 before = clipFromRas_ * glm::dvec4(ringRas.back(), 1.0);
    for (const glm::vec3& corner : ringRas) {
      const glm::dvec4 clip = clipFromRas_ * glm::dvec4(corner, 1.0);
      addEdge(clip, before);
      addEdge(clip + thickness, before + thickness);
      if ((clip.w > kNearestM) != (clip.w + thickness.w > kNearestM))
        addEdge(clip, clip + thickness);
      before = clip;
    }
    if (high.z < open.nearestM) return {};
    // A little wider, for the rounding of the rasteriser.
    const auto pixelAt = [&](const glm::dvec3& point, double slack) {
      const glm::dvec2 kept = glm::clamp(glm::dvec2(point), -2.0, 2.0);
      return glm::ivec2(glm::floor((0.5 * kept + 0.5) * glm::dvec2(pixels_) + slack));
    };
    return {glm::max(open.low, pixelAt(low, -0.5)), glm::min(open.high, pixelAt(high, 0.5)),
            std::max(open.nearestM, static_cast<float>(0.999 * low.z))};
  }

 private:
  glm::dmat4 clipFromRas_;
  glm::ivec2 pixels_;
};

}  // namespace

std::span<const VisibleCluster> PortalCuller::cull(const Lumen& lumen, const Similarity& rasFromEye,
                                                   const Fov& fov, const glm::ivec2& pixels) {
  const Projector projector(rasFromEye, fov, pixels);
  cells_.assign(lumen.cells.count, {});
  pending_.assign(1, std::min(lumen.cells.at(rasFromEye.translation), lumen.cells.count - 1));
  cells_[pending_.front()] = {glm::ivec2(0), pixels - 1, 0.0F};
  // Where there are two ways into a cell, its rectangle holds both, and is passed on again.
  for (size_t next = 0; next < pending_.size(); ++next) {
    const uint32_t cell = pending_[next];
    for (const Portal& portal : lumen.cells.portals) {
      if (portal.cells[0] != cell && portal.cells[1] != cell) continue;
      const uint32_t beyond = portal.cells[0] + portal.cells[1] - cell;
      const Aperture seen = projector.through(cells_[cell], portal.ringRas, portal.thicknessRas);
      if (seen.empty() || joined(cells_[beyond], seen) == cells_[beyond]) continue;
      cells_[beyond] = joined(cells_[beyond], seen);
      pending_.push_back(beyond);
    }
  }

  const Wall& wall = lumen.wall;
  clusters_.resize(wall.clusters.size());
  visible_.clear();
  for (uint32_t cell = 0; cell < cells_.size(); ++cell) {
    if (cells_[cell].empty()) continue;
    for (const Tenant& tenant : std::ranges::equal_range(wall.tenants, cell, {}, &Tenant::cell)) {
      const glm::vec3 low = wall.clusters[tenant.cluster].lowRas;
      const glm::vec3 high = wall.clusters[tenant.cluster].highRas;
      const std::array<glm::vec3, 4> base{
          {low, {high.x, low.y, low.z}, {high.x, high.y, low.z}, {low.x, high.y, low.z}}};
      const Aperture seen = projector.through(cells_[cell], base, {0.0F, 0.0F, high.z - low.z});
      if (seen.empty()) continue;
      if (clusters_[tenant.cluster].empty()) visible_.push_back({tenant.cluster, {}});
      clusters_[tenant.cluster] = joined(clusters_[tenant.cluster], seen);
    }
  }
  // This leaves them all empty for the next call.
  for (VisibleCluster& one : visible_) one.aperture = std::exchange(clusters_[one.cluster], {});
  std::ranges::sort(visible_, {}, [](const VisibleCluster& one) { return one.aperture.nearestM; });
  return visible_;
}

}  // namespace vergence
