#include "engine/tree/surroundings.h"

#include <algorithm>

#include "engine/tree/cone.h"

namespace vergence {

std::vector<Neighbour> surroundingsOf(const EditedTree& tree, const Ball& head, double leastRadius,
                                      const TreeFilter& filter, std::optional<size_t> column) {
  constexpr double kRadiiOfSight = 40.0;
  constexpr double kNarrowestOpening = 1.0 / 8.0;
  std::vector<std::pair<double, Neighbour>> found;  // by how many of their radii they are away
  const auto gather = [&](double reach, double thinnest) {
    found.clear();
    tree.search(
        [&](const vtree::PlacedPage& page) {
          return page.widest >= 2.0 * thinnest && distanceTo(page.box(), head.centre) <= reach &&
                 filter.mayShow(page);
        },
        [&](const vtree::Segment& segment, uint32_t) {
          const double radius = std::max(segment.start.w, segment.end.w);
          if (radius < thinnest || !filter.passes(segment.strand())) return;
          const double away = distanceTo(Cone{segment.start, segment.end}, head.centre);
          if (away <= reach) found.push_back({away / radius, {segment.strand(), segment.parent}});
        });
    std::ranges::sort(found, {}, &std::pair<double, Neighbour>::first);
    found.resize(std::min<size_t>(found.size(), vtree::kPageSize));
  };
  gather(head.radius, leastRadius);
  if (found.empty()) return {};
  const double radius = 0.5 * found.front().second.strand.largestDiameter();
  gather(head.radius + (kRadiiOfSight * radius), kNarrowestOpening * radius);

  std::vector<Neighbour> neighbours;
  std::map<uint32_t, std::vector<float>> values;
  for (auto& [away, neighbour] : found) {
    if (column) {
      const uint32_t leaf = tree.file().leafOf(neighbour.strand.node);
      if (!values.contains(leaf)) values[leaf] = tree.file().values(leaf, *column);
      neighbour.strand.value =
          values[leaf][neighbour.strand.node - tree.file().pages()[leaf].firstNode];
    }
    neighbours.push_back(neighbour);
  }
  return neighbours;
}

std::vector<vtree::Strand> walkFrom(const glm::dvec3& eye, std::span<const Neighbour> neighbours) {
  std::vector<vtree::Strand> walk;
  std::multimap<int32_t, size_t> atNode;
  std::vector<bool> taken(neighbours.size());
  for (size_t first = 0; first < neighbours.size(); ++first) {
    const vtree::Strand& own = neighbours[first].strand;
    if (taken[first] || distanceTo(Cone{own.start, own.end}, eye) >= 0.0) continue;
    for (size_t i = 0; walk.empty() && i < neighbours.size(); ++i) {
      atNode.emplace(neighbours[i].strand.node, i);
      if (neighbours[i].parent != Tree::kNoParent) atNode.emplace(neighbours[i].parent, i);
    }
    struct Step {
      size_t index;  // among the neighbours on the way down, and in the walk on the way back
      bool back;
    };
    taken[first] = true;
    for (std::vector<Step> steps{{first, false}}; !steps.empty();) {
      const Step step = steps.back();
      steps.pop_back();
      if (step.back) {
        walk[step.index].length = static_cast<float>(walk.size());
        continue;
      }
      const Neighbour& next = neighbours[step.index];
      steps.push_back({walk.size(), true});
      walk.push_back(next.strand);
      for (const int32_t node : {static_cast<int32_t>(next.strand.node), next.parent}) {
        for (auto [at, end] = atNode.equal_range(node); at != end; ++at) {
          if (!taken[at->second]) steps.push_back({at->second, false});
          taken[at->second] = true;
        }
      }
    }
  }
  return walk;
}

}  // namespace vergence
