#include "engine/volume/bricks/brick_tree.h"

#include <cassert>

namespace vergence {

BrickTree::BrickTree(const Pyramid& pyramid) : bounds_(pyramid.header.grid.boundsIndex()) {
  const glm::ivec3 allCells = (pyramid.header.grid.size + kBrickSide - 1) / kBrickSide;
  size_t first = 0;
  for (const PyramidLevel& level : pyramid.levels) {
    const Grid bricks{(allCells + level.factors() - 1) / level.factors()};
    levels_.push_back({level.halvings, bricks, static_cast<BrickId>(first)});
    first += bricks.count();
    if (bricks.count() == 1) break;
  }
  assert(levels_.back().bricks.count() == 1);
  if (!pyramid.summary.peaks.values.empty()) gatherPeaks(pyramid.summary.peaks);
}

void BrickTree::gatherPeaks(const Raster<float>& finest) {
  for (int level = 0; level < levelCount(); ++level) {
    const glm::ivec3 reach = glm::ivec3(2) << halvings(std::min(level + 1, levelCount() - 1));
    const glm::ivec3 margin = (reach - kPeakMargin + kBrickSide - 1) / kBrickSide;
    forEachIndex({glm::ivec3(0), levels_[level].bricks.size}, [&](const glm::ivec3& index) {
      float peak = -FLT_MAX;
      forEachIndex(cellsOf({level, index}).widened(margin).within({glm::ivec3(0), cells()}),
                   [&](const glm::ivec3& cell) { peak = std::max(peak, finest[cell]); });
      levels_[level].peaks.push_back(peak);
    });
  }
}

BrickId BrickTree::idOf(const BrickPlace& place) const {
  const Level& level = levels_[place.level];
  return level.first + static_cast<BrickId>(level.bricks.offset(place.index));
}

BrickPlace BrickTree::placeOf(BrickId id) const {
  const auto level = std::ranges::upper_bound(levels_, id, {}, &Level::first) - 1;
  const glm::ivec3& size = level->bricks.size;
  const auto at = static_cast<int>(id - level->first);
  return {static_cast<int>(level - levels_.begin()),
          {at % size.x, at / size.x % size.y, at / size.x / size.y}};
}

BrickPlace BrickTree::parentOf(const BrickPlace& place) const {
  return {place.level + 1, place.index >> (halvings(place.level + 1) - halvings(place.level))};
}

VoxelBox BrickTree::bricksOver(const VoxelBox& box, int level) const {
  const glm::ivec3 first = glm::max(box.low, 0) >> halvings(level);
  return {first, ((glm::min(box.end(), cells()) - 1) >> halvings(level)) - first + 1};
}

VoxelBox BrickTree::cellsOf(const BrickPlace& place) const {
  const glm::ivec3& shift = halvings(place.level);
  return VoxelBox{place.index << shift, glm::ivec3(1) << shift}.within({glm::ivec3(0), cells()});
}

Box BrickTree::boxOf(const BrickPlace& place) const {
  const VoxelBox own = cellsOf(place);
  return {glm::max(glm::dvec3(own.low * kBrickSide) - kBrickLead, bounds_.low),
          glm::min(glm::dvec3(own.end() * kBrickSide) - kBrickLead, bounds_.high)};
}

float BrickTree::peakOf(const BrickPlace& place, bool widely) const {
  if (!hasPeaks()) return HUGE_VALF;
  const Level& level = levels_[place.level];
  const VoxelBox near = VoxelBox{place.index, glm::ivec3(1)}.widened(glm::ivec3(widely ? 1 : 0));
  float peak = -FLT_MAX;
  forEachIndex(near.within({glm::ivec3(0), level.bricks.size}), [&](const glm::ivec3& index) {
    peak = std::max(peak, level.peaks[level.bricks.offset(index)]);
  });
  return peak;
}

}  // namespace vergence
