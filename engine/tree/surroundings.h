// What an eye inside a vessel sees: the wall of the union of the segments round it.
#pragma once

#include "engine/tree/open_tree.h"

namespace vergence {

struct Neighbour {
  vtree::Strand strand;
  int32_t parent = Tree::kNoParent;
};

/// If a segment with a radius of `leastRadius` or more touches the ball, then that and as many as
/// fit a page of those that could be seen from inside it. It may wait for the disk.
std::vector<Neighbour> surroundingsOf(const EditedTree& tree, const Ball& head, double leastRadius,
                                      const TreeFilter& filter, std::optional<size_t> column);

/// Empty unless the eye is inside one of them. Otherwise those that are joined to that, each after
/// the one that leads to it. Each strand's `length` is the index after all that it leads to.
std::vector<vtree::Strand> walkFrom(const glm::dvec3& eye, std::span<const Neighbour> neighbours);

}  // namespace vergence
