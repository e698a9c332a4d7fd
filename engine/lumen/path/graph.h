#pragma once

#include "engine/lumen/find/field.h"

namespace vergence {

/// The lumen as a graph a hundred times smaller than its voxels. Within each small block, voxels
/// climb away from the wall; those that reach one peak are a node, and two nodes that touch are
/// linked over their widest pass.
///
/// The links of the maximum spanning tree join any two nodes by the way whose narrowest place is
/// widest (Wan et al., 2002). So a hole between two loops is never taken, however much it would
/// save.
class LumenGraph {
 public:
  using Id = uint32_t;

  struct Node {
    glm::ivec3 peak{0};
    glm::vec3 ras{0.0F};
    float radiusMm = 0.0F;
    uint32_t voxels = 0;
  };

  struct Link {
    std::array<Id, 2> nodes{};
    std::array<glm::ivec3, 2> pass{};  ///< Neighbouring voxels, one in each node.
    float radiusMm = 0.0F;
    float lengthMm = 0.0F;
    bool inTree = false;

    Id beyond(Id from) const { return nodes[0] == from ? nodes[1] : nodes[0]; }
  };

  explicit LumenGraph(const Field& field);

  const Raster<float>& clearance() const { return clearance_; }
  const std::vector<Node>& nodes() const { return nodes_; }
  /// Widest first.
  const std::vector<Link>& links() const { return links_; }
  /// Indices into `links`.
  std::span<const uint32_t> linksAt(Id node) const {
    return std::span(byNode_).subspan(starts_[node], starts_[node + 1] - starts_[node]);
  }

  /// The widest; there must be one.
  uint32_t linkBetween(Id a, Id b) const;

  /// An unbroken line of lumen voxels through linked nodes.
  std::vector<glm::ivec3> voxelsAlong(std::span<const Id> walk) const;

 private:
  glm::ivec3 uphill(const glm::ivec3& from) const;
  void findNodes(Raster<uint8_t>& numbers, Raster<Id>& firstInBlock);
  void findLinks(const Raster<uint8_t>& numbers, const Raster<Id>& firstInBlock);

  Raster<float> clearance_;
  std::vector<Node> nodes_;
  std::vector<Link> links_;
  std::vector<uint32_t> starts_;
  std::vector<uint32_t> byNode_;
};

}  // namespace vergence
