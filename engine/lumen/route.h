#pragma once

#include <optional>

#include "engine/lumen/centerline.h"

namespace vergence {

/// One way through a centerline, from its start to the tip of a branch. A pose maps the space of an
/// eye, in millimetres, to RAS.
class Route {
 public:
  /// Where several ways part. Each is named by its first point.
  struct Fork {
    double distanceMm = 0.0;
    std::vector<size_t> ways;
  };

  /// Through `point`, and on to the end of its branch. `centerline` must outlive it.
  explicit Route(const Centerline& centerline, size_t point = 0);

  double lengthMm() const { return pointOf(stops_.size() - 1).distanceMm; }
  /// Its points, as indices into the centerline.
  std::span<const size_t> points() const { return stops_; }
  const PathPoint& pointAt(double distanceMm) const { return pointOf(stopBefore(distanceMm)); }
  bool passes(size_t point) const;

  /// On the path and looking along it. From pose to pose it only ever turns by the least that it
  /// must, so it never rolls.
  Similarity poseAt(double distanceMm, bool backwards = false) const;

  std::optional<Fork> forkAfter(double distanceMm) const;

 private:
  const PathPoint& pointOf(size_t stop) const { return (*centerline_)[stops_[stop]]; }
  size_t stopBefore(double distanceMm) const;
  glm::dvec3 placeAt(double distanceMm) const;

  const Centerline* centerline_;
  std::vector<size_t> stops_;
  std::vector<glm::dquat> frames_;
};

/// A flight out along every branch in turn, and then back along each, at even steps. Gaps are
/// passed over.
struct Tour {
  std::vector<Similarity> out;
  std::vector<Similarity> back;
};

Tour tourOf(const Centerline& centerline, double stepMm);

}  // namespace vergence
