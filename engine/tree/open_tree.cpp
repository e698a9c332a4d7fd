#include "engine/tree/open_tree.h"

#include <algorithm>

#include "engine/tree/paging.h"

namespace vergence {

std::optional<uint32_t> OpenTree::nodeOfRow(uint32_t row, Progress& progress) const {
  if (const std::scoped_lock lock(guard_); nodesOfRows_.contains(row)) return nodesOfRows_.at(row);
  for (uint32_t leaf = file.firstLeaf(); leaf < file.pages().size(); ++leaf) {
    if (row < file.pages()[leaf].lowestRow || row > file.pages()[leaf].highestRow) continue;
    progress.report(0.0);
    for (const vtree::Segment& segment : file.segments(leaf)) {
      if (segment.row != row) continue;
      const std::scoped_lock lock(guard_);
      return nodesOfRows_[row] = segment.node;
    }
  }
  return std::nullopt;
}

double OpenTree::density() const {
  const Box box = file.pages().front().box();
  return file.header().sideArea / (std::pow(glm::distance(box.low, box.high), 2) + 1e-30);
}

bool OpenTree::isWispy() const {
  return file.header().tips >= 10 + file.header().roots && density() < 0.01;
}

std::shared_ptr<const OpenTree> openVtree(const std::filesystem::path& path, Progress& progress) {
  constexpr size_t kQuickToCheck = 64'000'000;
  vtree::File file(path);
  if (file.size() <= kQuickToCheck) file.verify(progress);
  return std::make_shared<OpenTree>(std::move(file));
}

std::shared_ptr<const OpenTree> openTree(const Tree& tree, std::string name, Progress& progress) {
  return std::make_shared<OpenTree>(vtree::File(std::move(name), pagedImage(tree, progress)));
}

EditedTree::EditedTree(std::shared_ptr<const OpenTree> tree, const TreeEdits& byRow,
                       Progress& progress)
    : tree_(std::move(tree)) {
  const std::span<const vtree::PlacedPage> pages = file().pages();
  const auto shiftDownTo = [&](uint32_t leaf, float shift) {
    for (uint32_t index = 0;;) {
      shifts_[index] = std::max(shifts_[index], shift);
      if (index == leaf) return;
      for (index = pages[index].firstChild; pages[index].endNode <= pages[leaf].firstNode;) ++index;
    }
  };
  for (const auto& [row, ball] : byRow) {
    const std::optional<uint32_t> node = tree_->nodeOfRow(row, progress);
    if (!node) continue;
    byNode_[*node] = ball;
    const uint32_t own = file().leafOf(*node);
    const glm::vec4 step = ball - file().segments(own)[*node - pages[own].firstNode].end;
    const float shift = glm::length(glm::vec3(step)) + std::abs(step.w);
    shiftDownTo(own, shift);
    // Its children start at it.
    for (uint32_t leaf = own + 1, last = file().leafOf(endOfSubtree(*node) - 1); leaf <= last;
         ++leaf) {
      if (pages[leaf].leastParent <= static_cast<int32_t>(*node)) shiftDownTo(leaf, shift);
    }
  }
}

vtree::PlacedPage EditedTree::page(uint32_t index) const {
  vtree::PlacedPage entry = file().pages()[index];
  const auto found = shifts_.find(index);
  if (found == shifts_.end()) return entry;
  const float shift = found->second;
  entry.low -= shift;
  entry.high += shift;
  entry.thinnest = std::max(entry.thinnest - (2.0F * shift), 0.0F);
  entry.widest += 2.0F * shift;
  entry.error += 4.0F * shift;
  return entry;
}

uint32_t EditedTree::endOfSubtree(uint32_t node) const {
  const auto own = static_cast<int32_t>(node);
  for (uint32_t leaf = file().leafOf(node); leaf < file().pages().size(); ++leaf) {
    if (file().pages()[leaf].leastParent >= own) continue;
    for (const vtree::Segment& segment : file().segments(leaf)) {
      if (segment.node > own && segment.parent < own) return segment.node;
    }
  }
  return file().header().nodes;
}

bool TreeFilter::passes(const vtree::Strand& segment) const {
  const auto within = [](double value, const glm::dvec2& range) {
    return value >= static_cast<float>(range.x) && value <= static_cast<float>(range.y);
  };
  return within(2.0 * segment.end.w, diameters) && within(segment.eighthsOfOrder / 8.0, orders) &&
         segment.node >= nodes.x && segment.node < nodes.y;
}

bool TreeFilter::keeps(const glm::dvec3& point) const {
  return std::ranges::all_of(
      planes, [&](const glm::dvec4& plane) { return glm::dot(plane, {point, 1.0}) <= 0.0; });
}

bool TreeFilter::mayShow(const vtree::PlacedPage& page) const {
  return page.widest >= static_cast<float>(diameters.x) &&
         page.thinnest <= static_cast<float>(diameters.y) && page.highestOrder >= orders.x &&
         page.lowestOrder <= orders.y && page.endNode > nodes.x && page.firstNode < nodes.y &&
         std::ranges::all_of(
             planes, [&](const glm::dvec4& plane) { return leastOver(page.box(), plane) <= 0.0; });
}

double leastOver(const Box& box, const glm::dvec4& plane) {
  const glm::dvec3 least = glm::min(glm::dvec3(plane) * box.low, glm::dvec3(plane) * box.high);
  return least.x + least.y + least.z + plane.w;
}

double distanceTo(const Box& box, const glm::dvec3& point) {
  return glm::distance(point, glm::clamp(point, box.low, box.high));
}

}  // namespace vergence
