#pragma once

#include "engine/data/tree.h"
#include "engine/io/vtree/file.h"

namespace vergence {

/// A tree's nodes in depth-first order, in which every subtree is a run of indices. The largest
/// child comes last, so a vessel is followed past one side branch after another, and neighbours in
/// the order are mostly neighbours in space.
class DepthFirst {
 public:
  /// The tree must outlive it.
  explicit DepthFirst(const Tree& tree);

  uint32_t size() const { return static_cast<uint32_t>(rows_.size()); }
  uint32_t rowOf(uint32_t node) const { return rows_[node]; }
  vtree::Segment segment(uint32_t node) const;
  /// The index after the node's subtree.
  uint32_t endOf(uint32_t node) const { return node + sizes_[rows_[node]]; }
  /// Into how many parts of similar weight the traits divide the tree.
  uint32_t mainBranches() const { return mainBranches_; }

 private:
  void numberNodes(std::span<const int32_t> largestChild);
  void findOrders();
  void findMainBranches();

  const Tree& tree_;
  std::vector<uint32_t> rows_;
  // The rest are by row.
  std::vector<uint32_t> nodes_;
  std::vector<uint32_t> sizes_;
  std::vector<uint8_t> orders_;
  std::vector<uint8_t> traits_;
  uint32_t mainBranches_ = 0;
};

}  // namespace vergence
