#include "engine/lumen/route.h"

#include <algorithm>
#include <utility>

namespace vergence {

Route::Route(const Centerline& centerline, size_t point) : centerline_(&centerline) {
  for (auto at = static_cast<int32_t>(tipOf(centerline, point)); at >= 0;
       at = centerline[at].parent)
    stops_.push_back(at);
  std::ranges::reverse(stops_);

  // It looks along a chord as long as the lumen is wide, which rounds a bend before it is reached.
  const double usualMm = usualRadiusMm(centerline);
  std::vector<glm::dvec3> headings;
  for (const size_t stop : stops_) {
    const PathPoint& here = centerline[stop];
    const double reachMm = here.inGap() ? usualMm : 0.5 * (usualMm + here.radiusMm);
    const glm::dvec3 chord =
        placeAt(here.distanceMm + reachMm) - placeAt(here.distanceMm - reachMm);
    headings.push_back(glm::length(chord) > 0.0 ? glm::normalize(chord) : glm::dvec3(0, 0, 1));
  }
  constexpr int kSmoothings = 40;
  for (int pass = 0; pass < kSmoothings; ++pass) {
    glm::dvec3 before = headings.front();
    for (size_t i = 0; i + 1 < headings.size(); ++i)
      before = std::exchange(headings[i], (before + headings[i] + headings[i + 1]) / 3.0);
  }

  // Parallel transport (Bishop, 1975), from a start that has the patient's front above.
  const bool facesFront = std::abs(glm::normalize(headings.front()).y) > 0.95;
  frames_.push_back(
      lookingAlong(headings.front(), facesFront ? glm::dvec3(0, 0, 1) : glm::dvec3(0, 1, 0)));
  for (size_t i = 1; i < headings.size(); ++i) {
    frames_.push_back(
        glm::normalize(rotationBetween(headings[i - 1], headings[i]) * frames_.back()));
  }
}

bool Route::passes(size_t point) const {
  return std::ranges::binary_search(stops_, point);
}

size_t Route::stopBefore(double distanceMm) const {
  const auto after = std::ranges::upper_bound(
      stops_.begin() + 1, stops_.end(), distanceMm, {},
      [&](size_t point) { return double{(*centerline_)[point].distanceMm}; });
  return static_cast<size_t>(after - stops_.begin()) - 1;
}

glm::dvec3 Route::placeAt(double distanceMm) const {
  const size_t stop = stopBefore(distanceMm);
  const PathPoint& from = pointOf(stop);
  const PathPoint& to = pointOf(std::min(stop + 1, stops_.size() - 1));
  if (distanceMm <= from.distanceMm || to.distanceMm == from.distanceMm) return from.ras;
  return glm::mix(glm::dvec3(from.ras), glm::dvec3(to.ras),
                  (distanceMm - from.distanceMm) / (to.distanceMm - from.distanceMm));
}

Similarity Route::poseAt(double distanceMm, bool backwards) const {
  const size_t stop = stopBefore(distanceMm);
  const size_t next = std::min(stop + 1, stops_.size() - 1);
  const double stepMm = pointOf(next).distanceMm - pointOf(stop).distanceMm;
  const double share =
      stepMm > 0.0 ? std::max(distanceMm - pointOf(stop).distanceMm, 0.0) / stepMm : 0.0;
  const glm::dquat frame = glm::normalize(glm::slerp(frames_[stop], frames_[next], share));
  return {placeAt(distanceMm), backwards ? frame * rotationFromDegrees({180.0, 0.0, 0.0}) : frame};
}

std::optional<Route::Fork> Route::forkAfter(double distanceMm) const {
  const Centerline& all = *centerline_;
  size_t nearest = all.size();
  for (size_t i = 1; i < all.size(); ++i) {
    const auto parent = static_cast<size_t>(all[i].parent);
    if (all[i].branch != all[parent].branch && all[parent].distanceMm >= distanceMm &&
        passes(parent))
      nearest = std::min(nearest, parent);
  }
  if (nearest == all.size()) return std::nullopt;
  Fork fork{all[nearest].distanceMm, {}};
  for (size_t i = nearest + 1; i < all.size(); ++i) {
    if (std::cmp_equal(all[i].parent, nearest)) fork.ways.push_back(i);
  }
  return fork;
}

Tour tourOf(const Centerline& centerline, double stepMm) {
  Tour tour;
  for (size_t first = 0; first < centerline.size(); first = tipOf(centerline, first) + 1) {
    const Route route(centerline, first);
    const double fromMm = centerline[first].distanceMm;
    const double steps = std::max(std::ceil((route.lengthMm() - fromMm) / stepMm), 1.0);
    for (int step = 0; step <= steps; ++step) {
      const double distanceMm = glm::mix(fromMm, route.lengthMm(), step / steps);
      if (route.pointAt(distanceMm).inGap()) continue;
      tour.out.push_back(route.poseAt(distanceMm));
      tour.back.push_back(route.poseAt(distanceMm, true));
    }
  }
  std::ranges::reverse(tour.back);
  return tour;
}

}  // namespace vergence
