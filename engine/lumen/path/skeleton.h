#pragma once

#include "engine/lumen/path/graph.h"

namespace vergence {

using Walk = std::vector<LumenGraph::Id>;

/// A spanning tree, hung from the nodes of a walk.
struct Hanging {
  static constexpr LumenGraph::Id kNone = ~0U;

  struct Entry {
    LumenGraph::Id parent = kNone;  ///< A root is its own.
    uint32_t root = 0;              ///< An index into the walk.
    float lengthMm = 0.0F;
    float worth = 0.0F;  ///< Length, counted less where it is narrow.
  };

  Walk downTo(LumenGraph::Id id) const;
  Walk between(LumenGraph::Id from, LumenGraph::Id to) const;

  std::vector<Entry> entries;  ///< For each node of the graph.
  Walk order;                  ///< The roots, and then parents before their children.
};

/// The ways through one connected piece of lumen.
class Skeleton {
 public:
  using Id = LumenGraph::Id;

  /// `graph` must outlive it.
  Skeleton(const LumenGraph& graph, std::vector<Id> members);

  double usualRadiusMm() const { return usualRadiusMm_; }
  double lengthMm(const Walk& walk) const;
  /// The node in the middle of the lumen that is nearest to a point.
  Id nodeNear(const glm::dvec3& pointRas) const;

  /// The way that passes the most lumen, between whichever ends are given.
  Walk wayThrough(std::optional<Id> from = {}, std::optional<Id> to = {}) const;
  double longestWorth() const;
  /// The same way, stopping short of the wall at each end that is not given.
  Walk spine(std::optional<Id> from = {}, std::optional<Id> to = {}) const;

  /// Side branches of `spine`, and of each other. Each starts at a node of an earlier one.
  std::vector<Walk> branches(const Walk& spine) const;

  /// Without the thin tube that it ends in, if any, such as the appendix or a rectal catheter.
  Walk withoutTail(Walk walk) const;

  Hanging hangFrom(const Walk& roots) const;
  /// Takes one link out of the tree, and puts in another that joins the two parts again.
  void exchange(uint32_t cut, uint32_t added);

  /// Keeps the way through from ending at a node, as long as there is any other.
  void forbidEnd(Id id) { noEnd_[id] = true; }
  bool mayEndAt(Id id) const { return !noEnd_[id]; }

 private:
  Id farthestIn(const Hanging& tree) const;
  Id farthestFrom(Id id) const { return farthestIn(hangFrom({id})); }
  Walk shortOfWall(Walk walk) const;
  const LumenGraph::Node& node(Id id) const { return graph_->nodes()[id]; }
  double worthOf(const LumenGraph::Link& link) const;

  const LumenGraph* graph_;
  std::vector<Id> members_;
  std::vector<bool> inTree_;
  std::vector<bool> noEnd_;
  double usualRadiusMm_ = 0.0;
};

}  // namespace vergence
