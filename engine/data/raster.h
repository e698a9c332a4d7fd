#pragma once

#include <functional>

#include "engine/data/volume.h"

namespace vergence {

inline constexpr std::array<glm::ivec3, 6> kFaceNeighbours{
    {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {-1, 0, 0}, {0, -1, 0}, {0, 0, -1}}};

inline bool holds(const glm::ivec3& size, const glm::ivec3& index) {
  return index.x >= 0 && index.y >= 0 && index.z >= 0 && index.x < size.x && index.y < size.y &&
         index.z < size.z;
}

/// Calls `visit` for each index from `low` to `high`, both included, with x running fastest.
template <class Visit>
void forEachIndex(const glm::ivec3& low, const glm::ivec3& high, Visit visit) {
  for (int z = low.z; z <= high.z; ++z) {
    for (int y = low.y; y <= high.y; ++y) {
      for (int x = low.x; x <= high.x; ++x) visit(glm::ivec3(x, y, z));
    }
  }
}

/// Voxels of one known type, for algorithms to work on.
template <class T>
struct Raster {
  Raster() = default;
  explicit Raster(const Grid& on, T value = {}) : grid(on), values(on.count(), value) {}

  T& operator[](const glm::ivec3& index) { return values[grid.offset(index)]; }
  T operator[](const glm::ivec3& index) const { return values[grid.offset(index)]; }
  T valueOr(const glm::ivec3& index, T outside) const {
    return holds(grid.size, index) ? (*this)[index] : outside;
  }
  std::span<T> row(int y, int z) {
    return {&values[grid.offset({0, y, z})], static_cast<size_t>(grid.size.x)};
  }
  std::span<const T> row(int y, int z) const {
    return {&values[grid.offset({0, y, z})], static_cast<size_t>(grid.size.x)};
  }

  Grid grid;
  std::vector<T> values;
};

/// Blends what `valueAt` gives for the eight voxels round `index`, which is kept within `size`.
template <class ValueAt>
double trilinear(const glm::ivec3& size, const glm::dvec3& index, ValueAt valueAt) {
  const glm::dvec3 kept = glm::clamp(index, glm::dvec3(0.0), glm::dvec3(size - 1));
  const glm::ivec3 low(kept);
  const glm::ivec3 high = glm::min(low + 1, size - 1);
  const glm::dvec3 share = kept - glm::dvec3(low);
  const auto alongX = [&](int y, int z) {
    return glm::mix(static_cast<double>(valueAt(glm::ivec3(low.x, y, z))),
                    static_cast<double>(valueAt(glm::ivec3(high.x, y, z))), share.x);
  };
  const auto alongY = [&](int z) { return glm::mix(alongX(low.y, z), alongX(high.y, z), share.y); };
  return glm::mix(alongY(low.z), alongY(high.z), share.z);
}

template <class T>
double trilinear(const Raster<T>& raster, const glm::dvec3& index) {
  return trilinear(raster.grid.size, index, [&](const glm::ivec3& at) { return raster[at]; });
}

/// Central differences of the trilinear field, `reach` voxels to either side.
template <class T>
glm::dvec3 slopePerVoxel(const Raster<T>& raster, const glm::dvec3& index, double reach) {
  glm::dvec3 rise(0.0);
  for (int axis = 0; axis < 3; ++axis) {
    const glm::dvec3 step = reach * glm::dmat3(1.0)[axis];
    rise[axis] = trilinear(raster, index + step) - trilinear(raster, index - step);
  }
  return rise / (2.0 * reach);
}

/// The same voxels, with the axes exchanged and reversed until they are nearest to R, A and S.
Grid uprightGrid(const Grid& grid);

/// Gives `take` the values of each row of `uprightGrid`, on several threads.
void forEachUprightRow(const Volume& volume,
                       const std::function<void(int y, int z, std::span<const float>)>& take);

/// `convert` gets each value, which may be NaN.
template <class T, class Convert>
Raster<T> uprightRaster(const Volume& volume, Convert convert) {
  Raster<T> raster(uprightGrid(volume.grid));
  forEachUprightRow(volume, [&](int y, int z, std::span<const float> values) {
    const std::span<T> row = raster.row(y, z);
    for (size_t x = 0; x < row.size(); ++x) row[x] = convert(values[x]);
  });
  return raster;
}

/// The voxels from `low` to `high`, which may reach beyond the raster.
Raster<uint8_t> cropped(const Raster<uint8_t>& raster, const glm::ivec3& low,
                        const glm::ivec3& high, uint8_t outside);

/// A binomial blur of 2 × `reach` + 1 voxels, whose variance is `reach` / 2. It is at most 4.
Raster<uint8_t> blurred(Raster<uint8_t> raster, int reach);

/// For each voxel below `level`, the millimetres to the nearest that is not; 0 for the rest. The
/// raster's border must not be below `level`. Shear is ignored.
Raster<float> distancesWithin(const Raster<uint8_t>& raster, uint8_t level);

}  // namespace vergence
