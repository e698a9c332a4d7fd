#include "engine/lumen/path/graph.h"

#include <tbb/parallel_for.h>

#include <algorithm>

#include "engine/core/disjoint_sets.h"

namespace vergence {
namespace {

/// A block's voxels can be numbered in a byte.
constexpr int kBlockSide = 6;

template <class Visit>
void forEachOpenIn(const Raster<float>& clearance, const glm::ivec3& block, Visit visit) {
  const glm::ivec3 low = block * kBlockSide;
  forEachIndex(low, glm::min(low + kBlockSide, clearance.grid.size) - 1, [&](const glm::ivec3& at) {
    if (clearance[at] > 0.0F) visit(at);
  });
}

/// Runs `work(block, results)` for each block, and joins the results in the blocks' order.
template <class Result, class Work>
std::vector<Result> gatherByBlock(const glm::ivec3& blocks, Work work) {
  std::vector<std::vector<Result>> layers(blocks.z);
  tbb::parallel_for(0, blocks.z, [&](int z) {
    forEachIndex({0, 0, z}, {blocks.x - 1, blocks.y - 1, z},
                 [&](const glm::ivec3& block) { work(block, layers[z]); });
  });
  std::vector<Result> all;
  for (const std::vector<Result>& layer : layers) all.insert(all.end(), layer.begin(), layer.end());
  return all;
}

}  // namespace

LumenGraph::LumenGraph(const Field& field) : clearance_(distancesWithin(field, kWallLevel)) {
  Raster<uint8_t> numbers(field.grid);
  Raster<Id> firstInBlock({(field.grid.size + kBlockSide - 1) / kBlockSide});
  findNodes(numbers, firstInBlock);
  findLinks(numbers, firstInBlock);

  // Among equals the link that climbs most comes first. Otherwise, in an even tube, nodes off the
  // middle would join each other in long chains beside it.
  std::ranges::stable_sort(links_, {}, [&](const Link& link) {
    const float higher = std::max(nodes_[link.nodes[0]].radiusMm, nodes_[link.nodes[1]].radiusMm);
    return std::tuple(-link.radiusMm, -higher, link.lengthMm);
  });
  DisjointSets sets(nodes_.size());
  starts_.assign(nodes_.size() + 1, 0);
  for (Link& link : links_) {
    link.inTree = sets.join(link.nodes[0], link.nodes[1]);
    for (const Id node : link.nodes) ++starts_[node + 1];
  }
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  byNode_.resize(starts_.back());
  std::vector<uint32_t> next = starts_;
  for (uint32_t i = 0; i < links_.size(); ++i) {
    for (const Id node : links_[i].nodes) byNode_[next[node]++] = i;
  }
}

// Level ground slopes towards higher indices, so that it has one peak.
glm::ivec3 LumenGraph::uphill(const glm::ivec3& from) const {
  glm::ivec3 best = from;
  float highest = clearance_[from];
  const glm::ivec3 inBlock = from % kBlockSide;
  for (size_t i = 0; i < kFaceNeighbours.size(); ++i) {
    const glm::ivec3& step = kFaceNeighbours.at(i);
    if (!holds(glm::ivec3(kBlockSide), inBlock + step)) continue;
    const float height = clearance_[from + step];
    if (height < highest || (height == highest && i >= 3)) continue;
    highest = height;
    best = from + step;
  }
  return best;
}

void LumenGraph::findNodes(Raster<uint8_t>& numbers, Raster<Id>& firstInBlock) {
  const auto findIn = [&](const glm::ivec3& block, std::vector<Node>& found) {
    const size_t first = found.size();
    std::vector<glm::ivec3> trail;
    forEachOpenIn(clearance_, block, [&](glm::ivec3 at) {
      for (trail.clear(); numbers[at] == 0; at = uphill(at)) {
        if (trail.empty() || trail.back() != at) {
          trail.push_back(at);
          continue;
        }
        found.push_back({at, transformPoint(clearance_.grid.rasFromIndex, at), clearance_[at]});
        numbers[at] = static_cast<uint8_t>(found.size() - first);
      }
      for (const glm::ivec3& passed : trail) numbers[passed] = numbers[at];
      found[first + numbers[at] - 1].voxels += static_cast<uint32_t>(trail.size());
    });
    firstInBlock[block] = static_cast<Id>(found.size() - first);
  };
  nodes_ = gatherByBlock<Node>(firstInBlock.grid.size, findIn);
  std::vector<Id>& counts = firstInBlock.values;
  std::exclusive_scan(counts.begin(), counts.end(), counts.begin(), Id{0});
}

void LumenGraph::findLinks(const Raster<uint8_t>& numbers, const Raster<Id>& firstInBlock) {
  const auto nodeAt = [&](const glm::ivec3& at) {
    return firstInBlock[at / kBlockSide] + numbers[at] - 1;
  };
  const auto findIn = [&](const glm::ivec3& block, std::vector<Link>& found) {
    const auto first = std::ssize(found);
    forEachOpenIn(clearance_, block, [&](const glm::ivec3& at) {
      const Id here = nodeAt(at);
      for (const glm::ivec3& step : std::span(kFaceNeighbours).first(3)) {
        const float radius = std::min(clearance_[at], clearance_[at + step]);
        if (radius == 0.0F || nodeAt(at + step) == here) continue;
        const Id there = nodeAt(at + step);
        const Link link{{here, there},
                        {at, at + step},
                        radius,
                        glm::distance(nodes_[here].ras, nodes_[there].ras)};
        const auto known =
            std::ranges::find(found.begin() + first, found.end(), link.nodes, &Link::nodes);
        if (known == found.end()) {
          found.push_back(link);
        } else if (known->radiusMm < radius) {
          *known = link;
        }
      }
    });
  };
  links_ = gatherByBlock<Link>(firstInBlock.grid.size, findIn);
}

uint32_t LumenGraph::linkBetween(Id a, Id b) const {
  return *std::ranges::find(linksAt(a), b, [&](uint32_t one) { return links_[one].beyond(a); });
}

std::vector<glm::ivec3> LumenGraph::voxelsAlong(std::span<const Id> walk) const {
  std::vector<glm::ivec3> line{nodes_[walk.front()].peak};
  const auto climbFrom = [&](const glm::ivec3& start) {
    std::vector<glm::ivec3> trail{start};
    while (uphill(trail.back()) != trail.back()) trail.push_back(uphill(trail.back()));
    return trail;
  };
  for (size_t i = 1; i < walk.size(); ++i) {
    const Link& link = links_[linkBetween(walk[i - 1], walk[i])];
    const size_t near = link.nodes[0] == walk[i] ? 1 : 0;
    const std::vector<glm::ivec3> down = climbFrom(link.pass.at(near));
    const std::vector<glm::ivec3> up = climbFrom(link.pass.at(1 - near));
    line.insert(line.end(), down.rbegin() + 1, down.rend());
    line.insert(line.end(), up.begin(), up.end());
  }
  return line;
}

}  // namespace vergence
