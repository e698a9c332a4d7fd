// Sets of voxels as runs along x, which take a small part of the room and time that voxels do.
#pragma once

#include "engine/data/raster.h"

namespace vergence {

struct Run {
  int32_t begin = 0;
  int32_t end = 0;  ///< One past its last voxel.
  uint32_t label = 0;
};

struct RunMap {
  static constexpr uint32_t kNone = ~0U;

  std::span<const Run> row(int y, int z) const {
    const size_t number = y + (static_cast<size_t>(size.y) * z);
    return std::span(runs).subspan(rowStarts[number], rowStarts[number + 1] - rowStarts[number]);
  }

  /// `kNone` where there is no run.
  uint32_t labelAt(const glm::ivec3& index) const;

  /// Calls `visit(run, y, z)`.
  template <class Visit>
  void forEach(Visit visit) const {
    for (int z = 0; z < size.z; ++z) {
      for (int y = 0; y < size.y; ++y) {
        for (const Run& run : row(y, z)) visit(run, y, z);
      }
    }
  }

  glm::ivec3 size{0};
  std::vector<uint32_t> rowStarts;
  std::vector<Run> runs;
};

/// `append` adds the runs of one row, in order. It is called on several threads.
RunMap runsByRow(const glm::ivec3& size,
                 const std::function<void(int y, int z, std::vector<Run>&)>& append);

/// The runs of voxels for which `labelOf` gives the same, unless that is `RunMap::kNone`.
template <class T, class LabelOf>
RunMap runsOf(const Raster<T>& raster, LabelOf labelOf) {
  return runsByRow(raster.grid.size, [&](int y, int z, std::vector<Run>& runs) {
    const std::span<const T> row = raster.row(y, z);
    const int count = raster.grid.size.x;
    for (int x = 0; x < count;) {
      Run run{x, x, labelOf(row[x])};
      while (x < count && labelOf(row[x]) == run.label) ++x;
      run.end = x;
      if (run.label != RunMap::kNone) runs.push_back(run);
    }
  });
}

template <class T, class Test>
RunMap runsWhere(const Raster<T>& raster, Test test) {
  return runsOf(raster, [&](T value) { return test(value) ? 0U : RunMap::kNone; });
}

enum class Joining : uint8_t { Faces, FacesWithinSlices, Corners };

struct Region {
  size_t voxels = 0;
  glm::ivec3 low{1 << 30};
  glm::ivec3 high{-1};
  glm::dvec3 centreIndex{0.0};
};

/// Finds the connected regions, largest first, and labels each run with its region's number.
std::vector<Region> labelRegions(RunMap& map, Joining joining);

/// Sets the voxels of each run whose label is `wanted`.
void fillRuns(Raster<uint8_t>& raster, const RunMap& map, uint8_t value,
              const std::function<bool(uint32_t label)>& wanted);

}  // namespace vergence
