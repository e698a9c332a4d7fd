#include "engine/tree/topology.h"

#include <algorithm>

namespace vergence {
namespace {

/// Morton's code, which keeps most neighbours in space together.
uint64_t placeOnCurve(const glm::dvec3& point, const Box& box) {
  constexpr unsigned kBits = 20;
  const glm::dvec3 size = box.high - box.low;
  const glm::u64vec3 cell((point - box.low) / std::max({size.x, size.y, size.z, 1e-30}) *
                          double{(1U << kBits) - 1});
  uint64_t code = 0;
  for (unsigned bit = kBits; bit-- > 0;) {
    for (int axis = 0; axis < 3; ++axis) code = (code << 1U) | ((cell[axis] >> bit) & 1U);
  }
  return code;
}

}  // namespace

DepthFirst::DepthFirst(const Tree& tree)
    : tree_(tree),
      rows_(tree.parents.size()),
      nodes_(rows_.size()),
      sizes_(rows_.size(), 1),
      orders_(rows_.size(), 1),
      traits_(rows_.size()) {
  std::vector<int32_t> largestChild(size(), -1);
  for (auto row = static_cast<int32_t>(size()); row-- > 0;) {
    const int32_t parent = tree.parents[row];
    if (parent == Tree::kNoParent) continue;
    sizes_[parent] += sizes_[row];
    if (largestChild[parent] < 0 || sizes_[row] > sizes_[largestChild[parent]])
      largestChild[parent] = row;
  }
  numberNodes(largestChild);
  findOrders();
  findMainBranches();
}

void DepthFirst::numberNodes(std::span<const int32_t> largestChild) {
  const Box box = boundsOf(tree_);
  std::vector<std::pair<uint64_t, uint32_t>> roots;
  for (uint32_t row = 0; row < size(); ++row) {
    if (tree_.parents[row] == Tree::kNoParent)
      roots.emplace_back(placeOnCurve(tree_.positions[row], box), row);
  }
  std::ranges::sort(roots);
  uint32_t next = 0;
  for (const auto& [code, row] : roots) nodes_[row] = std::exchange(next, next + sizes_[row]);

  std::vector<uint32_t> nextChild(size());
  for (uint32_t row = 0; row < size(); ++row) {
    if (const int32_t parent = tree_.parents[row]; parent != Tree::kNoParent) {
      if (largestChild[parent] == static_cast<int32_t>(row)) {
        nodes_[row] = nodes_[parent] + sizes_[parent] - sizes_[row];
      } else {
        nodes_[row] = std::exchange(nextChild[parent], nextChild[parent] + sizes_[row]);
        traits_[row] |= vtree::kSideBranch;
      }
    }
    if (sizes_[row] == 1) traits_[row] |= vtree::kTip;
    nextChild[row] = nodes_[row] + 1;
    rows_[nodes_[row]] = row;
  }
}

void DepthFirst::findOrders() {
  std::vector<uint8_t> highestChild(size());
  for (uint32_t row = size(); row-- > 0;) {
    const int32_t parent = tree_.parents[row];
    if (parent == Tree::kNoParent) continue;
    const uint8_t own = orders_[row];
    orders_[parent] =
        std::max<uint8_t>(orders_[parent], own == highestChild[parent] ? own + 1 : own);
    highestChild[parent] = std::max(highestChild[parent], own);
  }
}

// Each of the largest roots and side branches starts one, unless it is a mere twig.
void DepthFirst::findMainBranches() {
  constexpr uint32_t kLeastShare = 25;
  std::vector<uint32_t> starts;
  for (uint32_t row = 0; row < size(); ++row) {
    const bool starting =
        tree_.parents[row] == Tree::kNoParent || (traits_[row] & vtree::kSideBranch) != 0;
    if (starting && sizes_[row] >= size() / kLeastShare) starts.push_back(row);
  }
  std::ranges::stable_sort(starts, std::greater(), [&](uint32_t row) { return sizes_[row]; });
  starts.resize(std::min<size_t>(starts.size(), vtree::kMostCategories));
  mainBranches_ = std::max(static_cast<uint32_t>(starts.size()), 1U);
  // A subtree is smaller than any that it lies in, so it is painted after them.
  for (uint32_t branch = 0; branch < starts.size(); ++branch) {
    for (const uint32_t row :
         std::span(rows_).subspan(nodes_[starts[branch]], sizes_[starts[branch]])) {
      traits_[row] = static_cast<uint8_t>((traits_[row] & 0xFU) | (branch << vtree::kBranchShift));
    }
  }
}

vtree::Segment DepthFirst::segment(uint32_t node) const {
  const uint32_t row = rows_[node];
  const int32_t parent = tree_.parents[row];
  const glm::vec4 end(tree_.positions[row], tree_.radii[row]);
  const bool root = parent == Tree::kNoParent;
  return {root ? end : glm::vec4(tree_.positions[parent], tree_.startRadius(row)),
          end,
          static_cast<int32_t>(node),
          root ? Tree::kNoParent : static_cast<int32_t>(nodes_[parent]),
          row,
          orders_[row],
          traits_[row]};
}

}  // namespace vergence
