#include "engine/lumen/path/loops.h"

#include <algorithm>

namespace vergence {
namespace {

using NodeId = LumenGraph::Id;

bool seeEachOther(const LumenGraph& graph, NodeId a, NodeId b) {
  const glm::dvec3 from(graph.nodes()[a].peak);
  const glm::dvec3 span = glm::dvec3(graph.nodes()[b].peak) - from;
  const int steps = static_cast<int>(2.0 * glm::length(span));
  for (int i = 1; i < steps; ++i) {
    if (graph.clearance()[from + span * (1.0 * i / steps) + 0.5] == 0.0F) return false;
  }
  return true;
}

/// Most cycles of the graph only wander about in one chamber. A loop of tube has a wall between its
/// two halves for a good part of their length.
bool isLoopOfTube(const LumenGraph& graph, const Walk& cycle, double radiusMm) {
  const auto placeOf = [&](NodeId id) { return graph.nodes()[id].ras; };
  double apartMm = 0.0;
  const size_t half = cycle.size() / 2;
  for (size_t i = 1; i < half && apartMm < 1.5 * radiusMm; ++i) {
    if (!seeEachOther(graph, cycle[i], cycle[i + half]))
      apartMm += glm::distance(placeOf(cycle[i - 1]), placeOf(cycle[i]));
  }
  return apartMm >= 1.5 * radiusMm;
}

/// The narrowest link in each stretch of a cycle between two places where much lumen hangs on it.
/// With two such places the way through enters by one and leaves by another, so it is also kept
/// from ending on the loop itself.
std::vector<uint32_t> surveyLoop(const LumenGraph& graph, Skeleton& skeleton, const Walk& cycle) {
  const double stubMm = 2.0 * skeleton.usualRadiusMm();
  const Hanging tree = skeleton.hangFrom(cycle);
  std::vector<bool> hasStub(cycle.size());
  for (const NodeId id : tree.order) {
    if (tree.entries[id].worth > stubMm) hasStub[tree.entries[id].root] = true;
  }
  std::vector<uint32_t> cuts;
  for (size_t i = 0; i + 1 < cycle.size(); ++i) {
    const uint32_t link = graph.linkBetween(cycle[i], cycle[i + 1]);
    if (cuts.empty() || hasStub[i]) cuts.push_back(link);
    cuts.back() = std::max(cuts.back(), link);  // Links are numbered from the widest.
  }
  if (std::count(hasStub.begin(), hasStub.end(), true) < 2) return cuts;
  for (const NodeId id : tree.order) {
    if (tree.entries[id].worth <= stubMm) skeleton.forbidEnd(id);
  }
  return cuts;
}

bool mend(Skeleton& skeleton, uint32_t link, std::span<const uint32_t> cuts) {
  double best = skeleton.longestWorth() + (2.0 * skeleton.usualRadiusMm());
  std::optional<uint32_t> bestCut;
  for (const uint32_t cut : cuts) {
    skeleton.exchange(cut, link);
    const double worth = skeleton.longestWorth();
    skeleton.exchange(link, cut);
    if (worth <= best) continue;
    best = worth;
    bestCut = cut;
  }
  if (bestCut) skeleton.exchange(*bestCut, link);
  return bestCut.has_value();
}

}  // namespace

void mendFusedLoops(const LumenGraph& graph, Skeleton& skeleton, bool moveCuts) {
  constexpr size_t kMostLoops = 24;
  constexpr double kNarrowestTube = 0.2;
  const double radiusMm = skeleton.usualRadiusMm();
  const double blockMm = 6.0 * graph.clearance().grid.finestSpacingMm();  // about a link's length
  std::vector<glm::vec3> tried;
  Hanging tree = skeleton.hangFrom(skeleton.wayThrough());
  for (uint32_t index = 0; index < graph.links().size() && tried.size() < kMostLoops; ++index) {
    const LumenGraph::Link& link = graph.links()[index];
    if (link.radiusMm < kNarrowestTube * radiusMm) break;
    const auto [a, b] = link.nodes;
    if (link.inTree || tree.entries[a].parent == Hanging::kNone) continue;
    const Hanging::Entry& one = tree.entries[a];
    const Hanging::Entry& other = tree.entries[b];
    const double betweenRootsMm = blockMm * std::abs(static_cast<double>(one.root) - other.root);
    if (one.lengthMm + other.lengthMm + betweenRootsMm < 6.0 * radiusMm) continue;
    const glm::vec3 place = graph.nodes()[a].ras;
    if (std::ranges::any_of(
            tried, [&](const glm::vec3& known) { return glm::distance(known, place) < radiusMm; }))
      continue;
    const Walk cycle = tree.between(a, b);
    if (skeleton.lengthMm(cycle) < 6.0 * radiusMm || !isLoopOfTube(graph, cycle, radiusMm))
      continue;
    tried.push_back(place);
    const std::vector<uint32_t> cuts = surveyLoop(graph, skeleton, cycle);
    if (moveCuts && mend(skeleton, index, cuts)) tree = skeleton.hangFrom(skeleton.wayThrough());
  }
}

}  // namespace vergence
