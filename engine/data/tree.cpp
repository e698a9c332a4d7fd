#include "engine/data/tree.h"

#include <algorithm>

namespace vergence {

void applyEdits(Tree& tree, const TreeEdits& edits) {
  for (size_t node = 0; node < tree.startRadii.size(); ++node) {
    const size_t from = tree.parents[node] == Tree::kNoParent ? node : tree.parents[node];
    const auto edit = edits.find(static_cast<uint32_t>(from));
    if (edit != edits.end() && tree.startRadii[node] == tree.radii[from])
      tree.startRadii[node] = edit->second.w;
  }
  for (const auto& [node, ball] : edits) {
    if (node >= tree.parents.size()) break;
    tree.positions[node] = ball;
    tree.radii[node] = ball.w;
  }
}

size_t rootCount(const Tree& tree) {
  return static_cast<size_t>(std::ranges::count(tree.parents, Tree::kNoParent));
}

size_t tipCount(const Tree& tree) {
  std::vector<bool> tips(tree.parents.size(), true);
  for (const int32_t parent : tree.parents) {
    if (parent != Tree::kNoParent) tips[parent] = false;
  }
  return static_cast<size_t>(std::count(tips.begin(), tips.end(), true));
}

double totalLength(const Tree& tree) {
  double length = 0.0;
  for (size_t node = 0; node < tree.parents.size(); ++node) {
    if (tree.parents[node] == Tree::kNoParent) continue;
    length += glm::distance(glm::dvec3(tree.positions[node]),
                            glm::dvec3(tree.positions[static_cast<size_t>(tree.parents[node])]));
  }
  return length;
}

Box boundsOf(const Tree& tree) {
  Box box = kEmptyBox;
  for (size_t node = 0; node < tree.positions.size(); ++node) {
    const glm::dvec3 centre(tree.positions[node]);
    const double radius = tree.radii[node];
    box = merged(box, {centre - radius, centre + radius});
  }
  return box;
}

}  // namespace vergence
