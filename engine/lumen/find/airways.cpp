// Region growing with explosion control (Mori et al., 1996): the airways are flooded from the
// trachea at ever higher levels, until the next level would spill into the lung.
#include <algorithm>

#include "engine/lumen/find/ct.h"

namespace vergence {
namespace {

/// The highest round patch of gas of a trachea's size, near the middle between the lungs.
std::optional<glm::ivec3> findTrachea(const Ct& ct, const Gas& gas) {
  const Gas::Kind chest = gas.voxelsOf(Gas::Kind::Lung) > 0 ? Gas::Kind::Lung : Gas::Kind::Bowel;
  Region lungs;
  for (uint32_t i = 0; i < gas.regions.size(); ++i) {
    if (!gas.is(chest, i) || 10 * gas.regions[i].voxels < gas.voxelsOf(chest)) continue;
    lungs.low = glm::min(lungs.low, gas.regions[i].low);
    lungs.high = glm::max(lungs.high, gas.regions[i].high);
  }
  const glm::dvec3 spacing = ct.grid.spacingMm();
  RunMap flat = gas.runs;
  std::optional<glm::ivec3> highest;
  for (const Region& patch : labelRegions(flat, Joining::FacesWithinSlices)) {
    const double areaMm2 = static_cast<double>(patch.voxels) * spacing.x * spacing.y;
    if (areaMm2 < 40.0) break;
    const glm::dvec3 extent = glm::dvec3(patch.high - patch.low + 1) * spacing;
    const double offCentreMm =
        std::abs(patch.centreIndex.x - (0.5 * (lungs.low.x + lungs.high.x))) * spacing.x;
    const glm::ivec3 centre(patch.centreIndex + 0.5);
    const uint32_t label = gas.runs.labelAt(centre);
    const bool fits = areaMm2 < 900.0 && areaMm2 > 0.55 * extent.x * extent.y &&
                      std::max(extent.x, extent.y) < 2.2 * std::min(extent.x, extent.y) &&
                      offCentreMm < 25.0 && label != RunMap::kNone &&
                      static_cast<double>(gas.regions[label].voxels) * ct.grid.voxelMm3() > 3000.0;
    if (fits && (!highest || centre.z > highest->z)) highest = centre;
  }
  return highest;
}

}  // namespace

std::optional<Raster<uint8_t>> findAirways(const Ct& ct, const Gas& gas) {
  constexpr int kHuPerLevel = 4;
  constexpr double kLeastAirwaysMm3 = 3000.0;
  constexpr double kMostAirwaysMm3 = 300000.0;
  constexpr double kMostGrowth = 0.25;
  constexpr double kLongestSpurtMm3 = 20000.0;
  const std::optional<glm::ivec3> seed = findTrachea(ct, gas);
  if (!seed) return std::nullopt;

  // Blurred a little, as noise would open a bronchus's thin wall early.
  const auto levelOf = [](int hu) { return std::clamp((hu + 1024) / kHuPerLevel, 0, 255); };
  Raster<uint8_t> levels(ct.grid);
  std::ranges::transform(ct.values, levels.values.begin(), levelOf);
  levels = blurred(std::move(levels), 1);

  const double voxelMm3 = ct.grid.voxelMm3();
  const int lastLevel = levelOf(kGasHu);
  std::vector<std::vector<glm::ivec3>> waiting(lastLevel + 1);
  std::vector<glm::ivec3> flooded;
  const auto volumeOf = [&](size_t voxels) { return static_cast<double>(voxels) * voxelMm3; };
  waiting.front().push_back(*seed);
  for (int level = 0; level <= lastLevel; ++level) {
    const size_t before = flooded.size();
    // The trachea itself fills in a spurt or two, which is no leak.
    const double mostMm3 = volumeOf(before) < kLongestSpurtMm3
                               ? 5.0 * kLongestSpurtMm3
                               : std::min((1.0 + kMostGrowth) * volumeOf(before), kMostAirwaysMm3);
    while (!waiting[level].empty() && volumeOf(flooded.size()) <= mostMm3) {
      flooded.push_back(waiting[level].back());
      waiting[level].pop_back();
      for (const glm::ivec3& step : kFaceNeighbours) {
        const glm::ivec3 next = flooded.back() + step;
        if (levels.valueOr(next, 255) > lastLevel) continue;
        waiting[std::max<int>(std::exchange(levels[next], 255), level)].push_back(next);
      }
    }
    if (waiting[level].empty()) continue;
    flooded.resize(before);
    break;
  }
  if (volumeOf(flooded.size()) < kLeastAirwaysMm3) return std::nullopt;
  std::ranges::fill(levels.values, 0);
  for (const glm::ivec3& at : flooded) levels[at] = kSolid;
  return levels;
}

}  // namespace vergence
