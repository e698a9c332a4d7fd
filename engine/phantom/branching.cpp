#include "engine/phantom/branching.h"

#include <algorithm>
#include <bit>

#include "engine/phantom/heart_wall.h"

namespace vergence {
namespace {

constexpr double kCapillaryRadiusMm = 0.004;
/// Flow goes with this power of the diameter: between Murray's 3, and the 7/3 that Huo and Kassab
/// derive for whole trees.
constexpr double kFlowExponent = 2.42;

glm::dvec3 unitOrZero(const glm::dvec3& vector) {
  return vector / (glm::length(vector) + 1e-30);
}

struct Cloud {
  glm::dvec3 centre{0.0};
  glm::dmat3 covariance{0.0};
};

Cloud cloudOf(std::span<const glm::vec3> points) {
  const size_t stride = 1 + (points.size() / 4096);
  const glm::dvec3 origin = points.front();
  Cloud sums;
  double count = 0.0;
  for (size_t i = 0; i < points.size(); i += stride, ++count) {
    const glm::dvec3 offset = glm::dvec3(points[i]) - origin;
    sums.centre += offset;
    sums.covariance += glm::outerProduct(offset, offset);
  }
  const glm::dvec3 mean = sums.centre / count;
  return {origin + mean, sums.covariance / count - glm::outerProduct(mean, mean)};
}

/// Lays one vessel towards its points, and returns how many nodes that took.
size_t layVessel(Tree& tree, const Sprout& sprout, const Cloud& cloud, Dice& dice) {
  const size_t count = sprout.points.size();
  // About half of a binary tree's nodes are tips.
  const auto radiusAt = [&](size_t node) {
    return radiusFeeding(sprout.capillariesPerTip * 0.5 * static_cast<double>(count - node + 1));
  };
  const double radius = radiusAt(0);
  const double parentRadius = tree.radii[sprout.parent];
  const glm::dvec3 start = tree.positions[sprout.parent];
  const int32_t before = tree.parents[sprout.parent];
  const glm::dvec3 heading =
      before < 0 ? glm::dvec3(0.0) : unitOrZero(start - glm::dvec3(tree.positions[before]));

  glm::dvec3 end = glm::mix(start, cloud.centre, count <= 2 ? 1.0 : dice.between(0.35, 0.6));
  const double raised = sprout.onSurface ? glm::smoothstep(0.06, 0.16, radius) : 0.0;
  const auto lift = [&](const glm::dvec3& point, double share) {
    return share > 0.0 ? atHeartDepth(point, glm::mix(heartDepthOf(point), -0.5 * radius, share))
                       : point;
  };
  end = lift(end, raised);
  const double length = glm::distance(start, end);

  // Without a short first segment, a thin branch would leave as a long cone of its parent's width.
  const bool collar = count >= 8 && radius < 0.55 * parentRadius && length > 4.0 * parentRadius;
  const size_t bends = count < 12 ? 1 : std::min<size_t>(std::bit_width(count) / 2, 6);
  const size_t nodes = count == 2 ? 2 : bends + (collar ? 1 : 0);
  const double keepsOn = std::min(std::pow(radius / parentRadius, 2.0), 1.0);
  const glm::dvec3 first =
      start + (0.35 * length) * (keepsOn * heading + (1.0 - keepsOn) * unitOrZero(end - start));
  const glm::dvec3 second = glm::mix(start, end, 0.67) + (0.25 * length) * dice.inBall();
  for (size_t i = 0; i < nodes; ++i) {
    const double from = collar ? 1.5 * parentRadius / length : 0.0;
    const double t =
        collar ? glm::mix(from, 1.0, static_cast<double>(i) / static_cast<double>(nodes - 1))
               : static_cast<double>(i + 1) / static_cast<double>(nodes);
    const double u = 1.0 - t;
    const glm::dvec3 point =
        u * u * (u * start + 3.0 * t * first) + t * t * (3.0 * u * second + t * end);
    const size_t row = sprout.firstRow + i;
    tree.positions[row] = lift(point, raised == 1.0 ? 1.0 : 0.0);
    tree.radii[row] =
        static_cast<float>(radiusAt(i) * (count == i + 1 ? dice.between(0.9, 1.1) : 1.0));
    tree.parents[row] = i == 0 ? sprout.parent : static_cast<int32_t>(row - 1);
  }
  return nodes;
}

}  // namespace

double radiusFeeding(double capillaries) {
  return kCapillaryRadiusMm * std::pow(capillaries, 1.0 / kFlowExponent);
}

double capillariesFedBy(double radiusMm) {
  return std::pow(radiusMm / kCapillaryRadiusMm, kFlowExponent);
}

void grow(Tree& tree, const Sprout& sprout) {
  for (std::vector<Sprout> waiting{sprout}; !waiting.empty();) {
    Sprout next = waiting.back();
    waiting.pop_back();
    if (next.points.empty()) continue;
    Dice dice(next.seed);
    const Cloud cloud = cloudOf(next.points);
    const size_t used = layVessel(tree, next, cloud, dice);
    next.firstRow += static_cast<int32_t>(used);
    next.parent = next.firstRow - 1;
    const size_t left = next.points.size() - used;
    if (left == 0) continue;

    // The cloud is cut across its length, and the side branch gets the end nearer the fork.
    glm::dvec3 way = cloud.covariance * unitOrZero(cloud.covariance * dice.inBall());
    if (glm::dot(way, cloud.centre - glm::dvec3(tree.positions[next.parent])) < 0.0) way = -way;
    const auto side = std::max<size_t>(
        static_cast<size_t>(dice.between(0.16, 0.5) * static_cast<double>(left)), 1);
    const std::span<glm::vec3> points = next.points;
    std::ranges::nth_element(points, points.begin() + static_cast<std::ptrdiff_t>(side), {},
                             [across = glm::vec3(unitOrZero(way))](const glm::vec3& point) {
                               return glm::dot(point, across);
                             });
    next.seed = dice.bits();
    next.points = points.first(side);
    waiting.push_back(next);
    next.seed = dice.bits();
    next.points = points.subspan(side + used);
    next.firstRow += static_cast<int32_t>(side);
    waiting.push_back(next);
  }
}

}  // namespace vergence
