// An elastic band (Quinlan and Khatib, 1993): tension straightens the line, and the wall pushes it
// away. The two balance at a bend as tight as the lumen is wide, whatever that width is.
#include "engine/lumen/path/relax.h"

#include <algorithm>

namespace vergence {
namespace {

class Clearance {
 public:
  explicit Clearance(const Raster<float>& raster)
      : raster_(raster), indexFromRas_(glm::inverse(raster.grid.rasFromIndex)) {}

  double at(const glm::dvec3& pointRas) const {
    return trilinear(raster_, transformPoint(indexFromRas_, pointRas));
  }

  glm::dvec3 slopeAt(const glm::dvec3& pointRas, double reach) const {
    glm::dvec3 slope(0.0);
    for (int axis = 0; axis < 3; ++axis) {
      const glm::dvec3 step = reach * glm::dmat3(1.0)[axis];
      slope[axis] = (at(pointRas + step) - at(pointRas - step)) / (2.0 * reach);
    }
    return slope;
  }

 private:
  const Raster<float>& raster_;
  glm::dmat4 indexFromRas_;
};

/// Leaves out whatever the line does between two points that are close inside one free ball.
std::vector<glm::dvec3> withoutMeanders(std::span<const glm::dvec3> line,
                                        const Clearance& clearance, double voxelMm) {
  std::vector<glm::dvec3> hops{line.front()};
  for (size_t from = 0; from + 1 < line.size(); hops.push_back(line[from])) {
    const double radius = clearance.at(line[from]);
    const size_t last =
        std::min(line.size() - 1, from + static_cast<size_t>(12.0 * radius / voxelMm));
    size_t to = from + 1;
    for (size_t i = to; i <= last; ++i) {
      const double away = glm::distance(line[from], line[i]);
      if (away > 2.0 * radius) break;
      if (away < (0.6 * radius) - voxelMm) to = i;
    }
    from = to;
  }
  return hops;
}

void tighten(std::vector<glm::dvec3>& line, const Clearance& clearance, double voxelMm,
             double widest, double push) {
  for (size_t i = 1; i + 1 < line.size(); ++i) {
    const glm::dvec3 chord = line[i + 1] - line[i - 1];
    const double chordSquared = glm::dot(chord, chord);
    const double radius = std::max(clearance.at(line[i]), 0.1 * voxelMm);
    glm::dvec3 move = (0.5 * (line[i - 1] + line[i + 1])) - line[i];
    if (push > 0.0 && chordSquared > 0.0) {
      glm::dvec3 slope = clearance.slopeAt(line[i], std::max(0.5 * voxelMm, 0.25 * radius));
      slope -= chord * (glm::dot(slope, chord) / chordSquared);
      move += slope * (push * chordSquared / (8.0 * radius));
    }
    const glm::dvec3 moved = line[i] + move * std::clamp(radius / widest, 0.3, 1.0);
    if (clearance.at(moved) >= std::min(radius, 0.9 * voxelMm)) line[i] = moved;
  }
}

}  // namespace

std::vector<glm::dvec3> evenlySpaced(std::span<const glm::dvec3> line, double step) {
  std::vector<double> along(line.size());
  for (size_t i = 1; i < line.size(); ++i)
    along[i] = along[i - 1] + glm::distance(line[i - 1], line[i]);
  const double steps = std::ceil(along.back() / step);
  std::vector<glm::dvec3> points{line.front()};
  size_t next = 1;
  for (int i = 1; i < steps; ++i) {
    const double wanted = along.back() * i / steps;
    while (along[next] < wanted) ++next;
    points.push_back(glm::mix(line[next - 1], line[next],
                              (wanted - along[next - 1]) / (along[next] - along[next - 1])));
  }
  if (steps > 0.0) points.push_back(line.back());
  return points;
}

std::vector<glm::dvec3> relaxed(std::span<const glm::dvec3> line, const Raster<float>& clearance) {
  constexpr int kRounds = 12;
  constexpr int kPassesPerRound = 12;
  constexpr double kPush = 2.0;
  const Clearance free(clearance);
  const double voxelMm = clearance.grid.finestSpacingMm();
  std::vector<glm::dvec3> band = withoutMeanders(line, free, voxelMm);
  double widest = voxelMm;
  for (const glm::dvec3& point : band) widest = std::max(widest, free.at(point));
  for (int round = 0; round < kRounds; ++round) {
    band = evenlySpaced(band, voxelMm);
    for (int pass = 0; pass < kPassesPerRound; ++pass) {
      tighten(band, free, voxelMm, 0.5 * widest, kPush);
      std::ranges::reverse(band);  // so that it does not drift the way that it is swept
    }
  }
  return evenlySpaced(band, voxelMm);
}

}  // namespace vergence
