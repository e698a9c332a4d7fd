#include "engine/lumen/path/skeleton.h"

#include <algorithm>
#include <numeric>
#include <queue>

namespace vergence {

Walk Hanging::downTo(LumenGraph::Id id) const {
  Walk walk{id};
  while (entries[walk.back()].parent != walk.back()) walk.push_back(entries[walk.back()].parent);
  std::ranges::reverse(walk);
  return walk;
}

Walk Hanging::between(LumenGraph::Id from, LumenGraph::Id to) const {
  const Walk up = downTo(from);
  const Walk down = downTo(to);
  const auto [upRest, downRest] = std::ranges::mismatch(up, down);
  Walk walk(up.rbegin(), std::make_reverse_iterator(upRest));
  if (upRest != up.begin()) {
    walk.push_back(*(upRest - 1));
  } else {
    walk.pop_back();
    const uint32_t last = entries[to].root;
    for (uint32_t root = entries[from].root; root != last; root += root < last ? 1 : -1)
      walk.push_back(order[root]);
  }
  walk.insert(walk.end(), downRest, down.end());
  return walk;
}

Skeleton::Skeleton(const LumenGraph& graph, std::vector<Id> members)
    : graph_(&graph), members_(std::move(members)), noEnd_(graph.nodes().size()) {
  for (const LumenGraph::Link& link : graph.links()) inTree_.push_back(link.inTree);
  // A tenth of a round tube's voxels lie further from the wall than two thirds of its radius. Nodes
  // count with their peak's clearance, which makes up for most of the rest.
  const auto radiusOf = [&](Id id) { return node(id).radiusMm; };
  std::ranges::stable_sort(members_, std::greater(), radiusOf);
  double voxels = 0.0;
  for (const Id id : members_) voxels += node(id).voxels;
  double passed = 0.0;
  const Id tenth = *std::ranges::find_if(
      members_, [&](Id id) { return (passed += node(id).voxels) >= 0.1 * voxels; });
  usualRadiusMm_ = radiusOf(tenth);
}

// Length counts less where it is narrow, so that a wide end is preferred to a long, thin one.
double Skeleton::worthOf(const LumenGraph::Link& link) const {
  const double width = std::min(1.0, link.radiusMm / usualRadiusMm_);
  return link.lengthMm * width * width;
}

double Skeleton::lengthMm(const Walk& walk) const {
  // In strides of about a radius, as nodes zigzag.
  double sum = 0.0;
  Id last = walk.front();
  for (const Id id : walk) {
    const double stride = glm::distance(node(last).ras, node(id).ras);
    if (stride < node(id).radiusMm && id != walk.back()) continue;
    sum += stride;
    last = id;
  }
  return sum;
}

Skeleton::Id Skeleton::nodeNear(const glm::dvec3& pointRas) const {
  return std::ranges::min(members_, {}, [&](Id id) {
    return glm::distance(glm::dvec3(node(id).ras), pointRas) - (0.9 * node(id).radiusMm);
  });
}

Hanging Skeleton::hangFrom(const Walk& roots) const {
  Hanging tree{std::vector<Hanging::Entry>(graph_->nodes().size()), roots};
  for (uint32_t i = 0; i < roots.size(); ++i) tree.entries[roots[i]] = {roots[i], i};
  for (size_t i = 0; i < tree.order.size(); ++i) {
    const Id from = tree.order[i];
    const Hanging::Entry above = tree.entries[from];
    for (const uint32_t index : graph_->linksAt(from)) {
      const LumenGraph::Link& link = graph_->links()[index];
      Hanging::Entry& entry = tree.entries[link.beyond(from)];
      if (!inTree_[index] || entry.parent != Hanging::kNone) continue;
      entry = {from, above.root, above.lengthMm + link.lengthMm,
               above.worth + static_cast<float>(worthOf(link))};
      tree.order.push_back(link.beyond(from));
    }
  }
  return tree;
}

Skeleton::Id Skeleton::farthestIn(const Hanging& tree) const {
  return std::ranges::max(tree.order, {},
                          [&](Id id) { return std::pair(!noEnd_[id], tree.entries[id].worth); });
}

// A walk ends in some corner. Back from there, it stops in the last wide place that still sees it.
Walk Skeleton::shortOfWall(Walk walk) const {
  const glm::vec3 tip = node(walk.back()).ras;
  const double voxelMm = graph_->clearance().grid.finestSpacingMm();
  const double farthestMm = 2.0 * node(members_.front()).radiusMm;
  size_t last = walk.size() - 1;
  for (size_t i = last; i-- > walk.size() / 2;) {
    const LumenGraph::Node& here = node(walk[i]);
    const double awayMm = glm::distance(here.ras, tip);
    if (awayMm > farthestMm) break;
    if (awayMm <= (1.6 * here.radiusMm) + voxelMm &&
        here.radiusMm > 1.05 * node(walk[last]).radiusMm)
      last = i;
  }
  walk.resize(last + 1);
  return walk;
}

Walk Skeleton::withoutTail(Walk walk) const {
  const auto wide = std::ranges::find_if(
      walk.rbegin(), walk.rend(), [&](Id id) { return node(id).radiusMm > 0.4 * usualRadiusMm_; });
  if (wide == walk.rbegin() || wide == walk.rend()) return walk;
  walk.erase(wide.base(), walk.end());
  return shortOfWall(std::move(walk));
}

void Skeleton::exchange(uint32_t cut, uint32_t added) {
  inTree_[cut] = false;
  inTree_[added] = true;
}

double Skeleton::longestWorth() const {
  const Hanging tree = hangFrom({farthestFrom(members_.front())});
  return tree.entries[farthestIn(tree)].worth;
}

Walk Skeleton::wayThrough(std::optional<Id> from, std::optional<Id> to) const {
  const Id start = from ? *from : farthestFrom(to ? *to : farthestFrom(members_.front()));
  return hangFrom({start}).downTo(to ? *to : farthestFrom(start));
}

Walk Skeleton::spine(std::optional<Id> from, std::optional<Id> to) const {
  Walk walk = wayThrough(from, to);
  for (const bool given : {to.has_value(), from.has_value()}) {
    if (!given) walk = shortOfWall(std::move(walk));
    std::ranges::reverse(walk);
  }
  return walk;
}

// The longest twig is taken first, and is a branch if its tip is well clear of all that is taken.
std::vector<Walk> Skeleton::branches(const Walk& spine) const {
  const Hanging tree = hangFrom(spine);
  std::vector<Id> tips(tree.entries.size());
  std::iota(tips.begin(), tips.end(), Id{0});
  const auto reachOf = [&](Id id) { return tree.entries[tips[id]].worth; };
  for (auto id = tree.order.rbegin(); id != tree.order.rend(); ++id) {
    const Id parent = tree.entries[*id].parent;
    if (reachOf(*id) > reachOf(parent)) tips[parent] = tips[*id];
  }

  const double slackMm = 3.0 * graph_->clearance().grid.finestSpacingMm();
  const auto covers = [&](Id id, Id tip) {
    return glm::distance(node(id).ras, node(tip).ras) < (2.0 * node(id).radiusMm) + slackMm;
  };
  Walk taken;
  std::priority_queue<std::pair<float, Id>> twigs;
  const auto take = [&](std::span<const Id> nodes) {
    taken.insert(taken.end(), nodes.begin(), nodes.end());
    for (const Id id : nodes) {
      for (const uint32_t index : graph_->linksAt(id)) {
        const Id child = graph_->links()[index].beyond(id);
        if (tree.entries[child].parent == id && !covers(id, tips[child]) &&
            std::ranges::count(nodes, child) == 0)
          twigs.emplace(reachOf(child) - tree.entries[id].worth, child);
      }
    }
  };
  std::vector<Walk> found;
  for (take(spine); !twigs.empty();) {
    const Id first = twigs.top().second;
    twigs.pop();
    if (std::ranges::any_of(taken, [&](Id id) { return covers(id, tips[first]); })) continue;
    Walk walk = tree.downTo(tips[first]);
    walk.erase(walk.begin(), std::ranges::find(walk, tree.entries[first].parent));
    found.push_back(shortOfWall(std::move(walk)));
    take(std::span(found.back()).subspan(1));
  }
  return found;
}

}  // namespace vergence
