#include "engine/lumen/centerline.h"

#include <algorithm>
#include <cmath>

namespace vergence {

std::vector<Gap> gapsOf(const Centerline& centerline) {
  std::vector<Gap> gaps;
  for (size_t i = 1; i < centerline.size(); ++i) {
    const PathPoint& point = centerline[i];
    const PathPoint& before = centerline[point.parent];
    if (point.inGap() && !before.inGap())
      gaps.push_back({before.ras, point.ras, before.distanceMm});
    if (before.inGap() && !gaps.empty()) gaps.back().toRas = point.ras;
  }
  return gaps;
}

double mainLengthMm(const Centerline& centerline) {
  return centerline[tipOf(centerline, 0)].distanceMm;
}

double usualRadiusMm(const Centerline& centerline) {
  std::vector<float> radii;
  for (const PathPoint& point : centerline) {
    if (!point.inGap() && point.branch == 0) radii.push_back(point.radiusMm);
  }
  if (radii.empty()) return 1.0;
  std::ranges::nth_element(radii, radii.begin() + (std::ssize(radii) / 2));
  return radii[radii.size() / 2];
}

size_t tipOf(const Centerline& centerline, size_t point) {
  const auto next =
      std::ranges::upper_bound(centerline, centerline[point].branch, {}, &PathPoint::branch);
  return static_cast<size_t>(next - centerline.begin()) - 1;
}

size_t pointNear(const Centerline& centerline, const glm::dvec3& pointRas) {
  const auto nearest = std::ranges::min_element(centerline, {}, [&](const PathPoint& point) {
    return point.inGap() ? HUGE_VAL
                         : glm::distance(glm::dvec3(point.ras), pointRas) - point.radiusMm;
  });
  return static_cast<size_t>(nearest - centerline.begin());
}

}  // namespace vergence
