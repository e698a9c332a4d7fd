#include "engine/data/regions.h"

#include <tbb/parallel_for.h>

#include <algorithm>

#include "engine/core/disjoint_sets.h"

namespace vergence {
namespace {

/// Joins the runs of two rows that overlap, or come within `slack` of it.
void joinRows(const RunMap& map, std::span<const Run> one, std::span<const Run> other, int slack,
              DisjointSets& sets) {
  const auto numberOf = [&](const Run& run) {
    return static_cast<uint32_t>(&run - map.runs.data());
  };
  auto first = other.begin();
  for (const Run& run : one) {
    while (first != other.end() && first->end + slack <= run.begin) ++first;
    for (auto near = first; near != other.end() && near->begin < run.end + slack; ++near)
      sets.join(numberOf(run), numberOf(*near));
  }
}

DisjointSets connectedRuns(const RunMap& map, Joining joining) {
  DisjointSets sets(map.runs.size());
  const int slack = joining == Joining::Corners ? 1 : 0;
  forEachIndex(glm::ivec3(0), {0, map.size.y - 1, map.size.z - 1}, [&](const glm::ivec3& at) {
    const std::span<const Run> row = map.row(at.y, at.z);
    if (at.y > 0) joinRows(map, row, map.row(at.y - 1, at.z), slack, sets);
    if (at.z == 0 || joining == Joining::FacesWithinSlices) return;
    for (int y = std::max(at.y - slack, 0); y <= std::min(at.y + slack, map.size.y - 1); ++y)
      joinRows(map, row, map.row(y, at.z - 1), slack, sets);
  });
  return sets;
}

}  // namespace

uint32_t RunMap::labelAt(const glm::ivec3& index) const {
  if (!holds(size, index)) return kNone;
  const std::span<const Run> inRow = row(index.y, index.z);
  const auto run = std::ranges::upper_bound(inRow, index.x, {}, &Run::end);
  return run != inRow.end() && run->begin <= index.x ? run->label : kNone;
}

RunMap runsByRow(const glm::ivec3& size,
                 const std::function<void(int, int, std::vector<Run>&)>& append) {
  const auto rows = static_cast<size_t>(size.y);
  RunMap map{size, std::vector<uint32_t>((rows * size.z) + 1), {}};
  std::vector<std::vector<Run>> slices(size.z);
  tbb::parallel_for(0, size.z, [&](int z) {
    for (int y = 0; y < size.y; ++y) {
      const size_t before = slices[z].size();
      append(y, z, slices[z]);
      map.rowStarts[(z * rows) + y + 1] = static_cast<uint32_t>(slices[z].size() - before);
    }
  });
  std::partial_sum(map.rowStarts.begin(), map.rowStarts.end(), map.rowStarts.begin());
  map.runs.reserve(map.rowStarts.back());
  for (const std::vector<Run>& slice : slices)
    map.runs.insert(map.runs.end(), slice.begin(), slice.end());
  return map;
}

std::vector<Region> labelRegions(RunMap& map, Joining joining) {
  DisjointSets sets = connectedRuns(map, joining);
  uint32_t count = 0;
  for (uint32_t i = 0; i < map.runs.size(); ++i) {
    const uint32_t first = sets.find(i);
    map.runs[i].label = first == i ? count++ : map.runs[first].label;
  }
  std::vector<Region> found(count);
  map.forEach([&](const Run& run, int y, int z) {
    Region& region = found[run.label];
    const int length = run.end - run.begin;
    region.voxels += length;
    region.low = glm::min(region.low, {run.begin, y, z});
    region.high = glm::max(region.high, {run.end - 1, y, z});
    region.centreIndex += glm::dvec3(0.5 * (run.begin + run.end - 1), y, z) * (1.0 * length);
  });

  std::vector<uint32_t> order(count);
  std::iota(order.begin(), order.end(), 0U);
  std::ranges::stable_sort(order, std::greater(), [&](uint32_t i) { return found[i].voxels; });
  std::vector<uint32_t> ranks(count);
  std::vector<Region> regions;
  for (const uint32_t label : order) {
    ranks[label] = static_cast<uint32_t>(regions.size());
    regions.push_back(found[label]);
    regions.back().centreIndex /= static_cast<double>(regions.back().voxels);
  }
  for (Run& run : map.runs) run.label = ranks[run.label];
  return regions;
}

void fillRuns(Raster<uint8_t>& raster, const RunMap& map, uint8_t value,
              const std::function<bool(uint32_t)>& wanted) {
  map.forEach([&](const Run& run, int y, int z) {
    if (wanted(run.label)) std::fill_n(&raster[{run.begin, y, z}], run.end - run.begin, value);
  });
}

}  // namespace vergence
