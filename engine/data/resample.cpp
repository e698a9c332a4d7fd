#include "engine/data/resample.h"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <cmath>

namespace vergence {
namespace {

/// A volume like `source` on another grid, with `voxelAt(voxels, index)` in each voxel.
template <class VoxelAt>
Volume generate(const Volume& source, const Grid& grid, Progress& progress, VoxelAt voxelAt) {
  Volume result{grid,           makeVoxels(typeOf(source.voxels), grid.count()),
                source.slope,   source.intercept,
                source.padding, source.labels};
  const auto fill = [&]<class T>(const std::vector<T>& voxels, int z) {
    T* out = &std::get<std::vector<T>>(result.voxels)[grid.offset({0, 0, z})];
    for (int y = 0; y < grid.size.y; ++y) {
      for (int x = 0; x < grid.size.x; ++x) *out++ = nearestStored<T>(voxelAt(voxels, {x, y, z}));
    }
  };
  tbb::parallel_for(0, grid.size.z, [&](int z) {
    progress.report(1.0);
    std::visit([&](const auto& voxels) { fill(voxels, z); }, source.voxels);
  });
  return result;
}

bool isData(const Volume& volume, double stored) {
  return std::isfinite(stored) && stored != volume.padding;
}

/// Within a thousandth of a whole number is that number, so slices that line up are copied exactly.
double snapped(double index) {
  return std::abs(index - std::round(index)) < 1e-3 ? std::round(index) : index;
}

}  // namespace

Volume restacked(const Volume& slices, std::span<const glm::dvec3> places, const Grid& target,
                 double outside, Progress& progress) {
  struct Source {
    int slice;
    glm::ivec2 shift;
    glm::dvec2 fraction;
  };
  const auto sourceOf = [&](size_t slice) {
    const glm::dvec2 shift(snapped(-places[slice].x), snapped(-places[slice].y));
    return Source{static_cast<int>(slice), glm::floor(shift), glm::fract(shift)};
  };
  std::vector<std::tuple<Source, Source, double>> layers;
  for (size_t below = 0; std::ssize(layers) < target.size.z;) {
    const auto z = static_cast<double>(layers.size());
    while (below + 1 < places.size() && snapped(places[below + 1].z) <= z) ++below;
    const size_t above = std::min(below + 1, places.size() - 1);
    const double share =
        above == below ? 0.0 : (z - places[below].z) / (places[above].z - places[below].z);
    layers.emplace_back(sourceOf(below), sourceOf(above), std::clamp(snapped(share), 0.0, 1.0));
  }

  const glm::ivec3 size = slices.grid.size;
  const auto blend = [&](double share, const auto& first, const auto& second) {
    const double a = first();
    if (share == 0.0) return a;
    const double b = second();
    if (!slices.labels && isData(slices, a) && isData(slices, b)) return a + (share * (b - a));
    return share < 0.5 ? a : b;
  };
  return generate(slices, target, progress, [&](const auto& voxels, const glm::ivec3& index) {
    const auto inSlice = [&](const Source& from) {
      const auto inRow = [&](int y) {
        const auto at = [&](int x) {
          const bool inside = x >= 0 && y >= 0 && x < size.x && y < size.y;
          return inside ? static_cast<double>(voxels[slices.grid.offset({x, y, from.slice})])
                        : outside;
        };
        const int x = index.x + from.shift.x;
        return blend(from.fraction.x, [&] { return at(x); }, [&] { return at(x + 1); });
      };
      const int y = index.y + from.shift.y;
      return blend(from.fraction.y, [&] { return inRow(y); }, [&] { return inRow(y + 1); });
    };
    const auto& layer = layers[static_cast<size_t>(index.z)];
    return blend(
        std::get<2>(layer), [&] { return inSlice(std::get<0>(layer)); },
        [&] { return inSlice(std::get<1>(layer)); });
  });
}

bool isRectangular(const Grid& grid) {
  const glm::dmat3 axes(grid.rasFromIndex);
  const auto square = [&](int a, int b) {
    return std::abs(glm::dot(glm::normalize(axes[a]), glm::normalize(axes[b]))) < 5e-5;
  };
  return square(0, 1) && square(0, 2) && square(1, 2);
}

Volume withoutShear(const Volume& volume, double outside, Progress& progress) {
  const Grid& grid = volume.grid;
  const glm::dmat3 axes(grid.rasFromIndex);
  const glm::dvec3 normal = glm::normalize(glm::cross(axes[0], axes[1]));
  Grid straight = grid;
  straight.rasFromIndex[2] = {normal * glm::dot(normal, axes[2]), 0.0};
  // How far each slice is shifted against the one before, in its own pixels.
  const glm::dvec3 step = glm::inverse(glm::dmat3(straight.rasFromIndex)) * axes[2];
  const glm::dvec2 drift(snapped(step.x * (grid.size.z - 1)), snapped(step.y * (grid.size.z - 1)));
  const glm::dvec3 first(glm::ceil(glm::max(-drift, 0.0)), 0.0);
  straight.size += glm::ivec3(glm::ceil(glm::abs(drift)), 0);
  straight.rasFromIndex = glm::translate(straight.rasFromIndex, -first);
  std::vector<glm::dvec3> places(static_cast<size_t>(grid.size.z));
  for (size_t z = 0; z < places.size(); ++z) places[z] = first + static_cast<double>(z) * step;
  return restacked(volume, places, straight, outside, progress);
}

Grid coarserGrid(const Grid& grid, const glm::ivec3& factors) {
  const glm::dvec3 stretch(factors);
  return {(grid.size + factors - 1) / factors,
          glm::scale(glm::translate(grid.rasFromIndex, 0.5 * (stretch - 1.0)), stretch)};
}

Volume downsampled(const Volume& volume, const glm::ivec3& factors, Progress& progress) {
  const Grid& grid = volume.grid;
  const Grid coarse = coarserGrid(grid, factors);
  return generate(volume, coarse, progress, [&](const auto& voxels, const glm::ivec3& index) {
    const glm::ivec3 first = index * factors;
    const glm::ivec3 end = glm::min(first + factors, grid.size);
    const auto middle = static_cast<double>(voxels[grid.offset((first + end - 1) / 2)]);
    if (volume.labels) return middle;
    double sum = 0.0;
    double count = 0.0;
    for (int z = first.z; z < end.z; ++z) {
      for (int y = first.y; y < end.y; ++y) {
        for (int x = first.x; x < end.x; ++x) {
          const auto stored = static_cast<double>(voxels[grid.offset({x, y, z})]);
          if (!isData(volume, stored)) continue;
          sum += stored;
          ++count;
        }
      }
    }
    return count > 0.0 ? sum / count : middle;
  });
}

}  // namespace vergence
