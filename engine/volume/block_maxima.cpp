#include "engine/volume/block_maxima.h"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <functional>
#include <limits>

#include "engine/data/large/summary.h"

namespace vergence {
namespace {

/// Fills one layer of blocks. Whole rows of voxels are folded first, as that vectorises.
template <class T, class Exceeds>
void fillLayer(const Grid& grid, std::span<const T> voxels, const Grid& blocks, std::span<T> maxima,
               BlockShape shape, int layer, T least, Exceeds exceeds) {
  const auto width = static_cast<size_t>(grid.size.x);
  const auto greater = [&](T kept, T other) { return exceeds(other, kept) ? other : kept; };
  const auto lastOf = [shape](int block, int size) {
    return std::min((block * shape.stride) + shape.cells, size - 1);
  };
  std::vector<T> folded(width);
  for (int row = 0; row < blocks.size.y; ++row) {
    std::ranges::fill(folded, least);
    for (int z = layer * shape.stride; z <= lastOf(layer, grid.size.z); ++z) {
      for (int y = row * shape.stride; y <= lastOf(row, grid.size.y); ++y) {
        const T* line = &voxels[grid.offset({0, y, z})];
        for (size_t x = 0; x < width; ++x) folded[x] = greater(folded[x], line[x]);
      }
    }
    for (int column = 0; column < blocks.size.x; ++column) {
      T most = least;
      for (int x = column * shape.stride; x <= lastOf(column, grid.size.x); ++x) {
        most = greater(most, folded[static_cast<size_t>(x)]);
      }
      maxima[blocks.offset({column, row, layer})] = most;
    }
  }
}

}  // namespace

Volume blockMaxima(const Volume& volume, Progress& progress, BlockShape shape) {
  const Grid blocks{glm::max((volume.grid.size + (shape.stride - 2)) / shape.stride, 1)};
  Volume result{blocks, makeVoxels(typeOf(volume.voxels), blocks.count()), volume.slope,
                volume.intercept};
  const auto fill = [&]<class T>(const std::vector<T>& voxels, int layer) {
    auto& maxima = std::get<std::vector<T>>(result.voxels);
    using Limits = std::numeric_limits<T>;
    if (volume.slope > 0.0) {
      fillLayer<T>(volume.grid, voxels, blocks, maxima, shape, layer, Limits::lowest(),
                   std::greater<>());
    } else {
      fillLayer<T>(volume.grid, voxels, blocks, maxima, shape, layer, Limits::max(), std::less<>());
    }
  };
  tbb::parallel_for(0, blocks.size.z, [&](int layer) {
    progress.report(1.0);
    std::visit([&](const auto& voxels) { fill(voxels, layer); }, volume.voxels);
  });
  return result;
}

MaxPyramid maxPyramid(const Volume& volume, Progress& progress) {
  // Beyond this, voxels are seldom as large as pixels, and an eighth more memory would buy little.
  constexpr size_t kMostVoxelsForFinest = size_t{64} << 20U;
  MaxPyramid pyramid{volume.grid.count() > kMostVoxelsForFinest ? 2 : 1, {}};
  const int stride = 1 << pyramid.finestShift;
  pyramid.levels.push_back(blockMaxima(volume, progress, {stride, kPyramidSpan * stride}));
  while (pyramid.levels.back().grid.count() > 1)
    pyramid.levels.push_back(blockMaxima(pyramid.levels.back(), progress, {2, kPyramidSpan}));
  return pyramid;
}

Raster<float> brickPeaks(const Volume& maxima, const glm::ivec3& size) {
  const std::vector<float> values = valuesOf(maxima.voxels, maxima, glm::vec2(FLT_MAX));
  Raster<float> peaks(Grid{(size + kBrickSide - 1) / kBrickSide}, -FLT_MAX);
  forEachIndex(glm::ivec3(0), peaks.grid.size - 1, [&](const glm::ivec3& brick) {
    const glm::ivec3 last =
        glm::min(((brick + 1) * kBrickSide + kPeakMargin - 1) / kBlockCells, maxima.grid.size - 1);
    forEachIndex(glm::min(glm::max(brick * kBrickSide - kPeakMargin, 0) / kBlockCells, last), last,
                 [&](const glm::ivec3& block) {
                   peaks[brick] = std::max(peaks[brick], values[maxima.grid.offset(block)]);
                 });
  });
  return peaks;
}

}  // namespace vergence
