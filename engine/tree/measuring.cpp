#include "engine/tree/measuring.h"

#include <glm/gtc/constants.hpp>

#include <algorithm>

#include "engine/tree/cone.h"

namespace vergence {
namespace {

double lengthOf(const vtree::Segment& segment) {
  return glm::distance(glm::dvec3(segment.start), glm::dvec3(segment.end));
}

void followToRoot(const EditedTree& tree, SegmentFacts& facts, Progress& progress) {
  std::vector<vtree::Segment> leaf;
  uint32_t stride = 1;
  for (vtree::Segment at = facts.segment;; ++facts.pathSegments) {
    const bool root = at.parent == Tree::kNoParent;
    if (facts.pathSegments == 1) facts.parentRow = at.row;
    if (root || facts.pathSegments % stride == 0) facts.path.emplace_back(at.end);
    if (root) return;
    if (facts.path.size() == vtree::kPageSize) {
      for (size_t i = 0; i < vtree::kPageSize / 2; ++i) facts.path[i] = facts.path[2 * i];
      facts.path.resize(vtree::kPageSize / 2);
      stride *= 2;
    }
    facts.pathLength += lengthOf(at);
    if (leaf.empty() || at.parent < leaf.front().node) {
      progress.report(0.0);
      leaf = tree.segments(tree.file().leafOf(at.parent));
    }
    at = leaf[at.parent - leaf.front().node];
  }
}

uint32_t thinnestRowIn(const EditedTree& tree, const vtree::Segment& top, uint32_t end) {
  const TreeFilter below{.nodes = {top.node, end}};
  vtree::Segment thinnest = top;
  tree.search(
      [&](const vtree::PlacedPage& page) {
        return below.mayShow(page) && page.thinnest < 2.0F * thinnest.end.w;
      },
      [&](const vtree::Segment& segment, uint32_t) {
        if (below.passes(segment.strand()) && segment.end.w < thinnest.end.w) thinnest = segment;
      });
  return thinnest.row;
}

}  // namespace

std::optional<SegmentFacts> measureSegment(const EditedTree& tree, uint32_t row,
                                           Progress& progress) {
  const std::optional<uint32_t> node = tree.original().nodeOfRow(row, progress);
  if (!node) return std::nullopt;
  const vtree::File& file = tree.file();
  const uint32_t leaf = file.leafOf(*node);
  const uint32_t place = *node - file.pages()[leaf].firstNode;
  SegmentFacts facts{tree.segments(leaf)[place]};
  const double from = facts.segment.start.w;
  const double to = facts.segment.end.w;
  facts.length = lengthOf(facts.segment);
  facts.volume = glm::pi<double>() * facts.length * ((from * from) + (from * to) + (to * to)) / 3.0;
  facts.surfaceArea = glm::pi<double>() * (from + to) * std::hypot(facts.length, from - to);
  for (size_t column = 0; column < file.columns().size(); ++column)
    facts.values.push_back(file.values(leaf, column)[place]);
  const uint32_t end = tree.endOfSubtree(*node);
  facts.segmentsBelow = end - *node - 1;
  facts.thinnestRowBelow = thinnestRowIn(tree, facts.segment, end);
  followToRoot(tree, facts, progress);
  return facts;
}

std::optional<TreeHit> pickSegment(const EditedTree& tree, const TreeRay& ray,
                                   const TreeFilter& filter) {
  constexpr double kReachPx = 5.0;
  std::optional<TreeHit> best;
  const auto enter = [&](const vtree::PlacedPage& page) {
    const Box box = page.box();
    const double nearest = distanceTo(box, ray.origin);
    const double size = 0.5 * glm::distance(box.low, box.high);
    const double reach = size + (kReachPx * ray.pixel * (nearest + (2.0 * size)));
    const double along = std::max(glm::dot(box.centre() - ray.origin, ray.direction), 0.0);
    return filter.mayShow(page) &&
           glm::distance(ray.origin + along * ray.direction, box.centre()) <= reach &&
           (ray.leastWidthPx >= ray.finestPx || page.thinnest == 0.0F ||
            page.widest >= ray.finestPx * ray.pixel * nearest) &&
           (!best || best->merit < 1.0 || best->distanceMm >= nearest);
  };
  tree.search(enter, [&](const vtree::Segment& segment, uint32_t) {
    if (!filter.passes(segment.strand())) return;
    // As in the picture, the ball at a joint belongs to the segment that ends in it.
    const Cone cone{glm::dvec4(segment.start) * glm::dvec4(1, 1, 1, 0.998), segment.end};
    const Passage passage = passageOf(cone, ray.origin, ray.direction);
    const bool within = passage.gap <= 0.0 && distanceTo(cone, ray.origin) < 0.0;
    if (passage.entry <= 0.0 && !within) return;
    const double distanceMm = std::max(passage.entry, 0.0);
    const double pixelMm = ray.pixel * std::max(passage.along, 1e-12);
    const double ownPx = passage.radius > 0.0 ? 2.0 * passage.radius / pixelMm : 1.0;
    const double widthPx = std::max(ownPx, ray.leastWidthPx);
    const double missPx = std::max(passage.gap / pixelMm, 0.0);
    if (missPx > kReachPx || widthPx < ray.finestPx) return;
    if (!filter.keeps(ray.origin + distanceMm * ray.direction) &&
        !filter.keeps(ray.origin + passage.along * ray.direction))
      return;
    const bool met = widthPx >= 0.5 && missPx <= std::max(0.75 - (0.5 * ownPx), 0.0);
    const TreeHit hit{segment.row, distanceMm,
                      met ? 1.0 : 0.9 * std::min(widthPx, 1.0) / (1.0 + missPx)};
    if (!best || hit.beats(*best)) best = hit;
  });
  return best;
}

}  // namespace vergence
