#include "engine/data/raster.h"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <cassert>

namespace vergence {
namespace {

/// Maps the upright grid's indices to the stored ones.
glm::dmat4 storedFromUpright(const Grid& grid) {
  const glm::dmat3 axes(grid.rasFromIndex);
  std::array<int, 3> order{0, 1, 2};
  std::array<int, 3> best = order;
  double bestScore = 0.0;
  do {
    double score = 0.0;
    for (int i = 0; i < 3; ++i) score += std::abs(glm::normalize(axes[order.at(i)])[i]);
    if (score > bestScore) {
      bestScore = score;
      best = order;
    }
  } while (std::ranges::next_permutation(order).found);

  glm::dmat4 map(0.0);
  map[3][3] = 1.0;
  for (int i = 0; i < 3; ++i) {
    const int stored = best.at(i);
    const bool reversed = axes[stored][i] < 0.0;
    map[i][stored] = reversed ? -1.0 : 1.0;
    if (reversed) map[3][stored] = grid.size[stored] - 1;
  }
  return map;
}

/// Pascal's row, scaled to a sum of 256.
std::vector<uint16_t> binomialWeights(int reach) {
  std::vector<uint16_t> weights{static_cast<uint16_t>(256 >> (2 * reach))};
  for (int i = 0; i < 2 * reach; ++i) {
    weights.push_back(0);
    for (size_t k = weights.size() - 1; k > 0; --k) weights[k] += weights[k - 1];
  }
  return weights;
}

void blurSlice(const Raster<uint8_t>& from, Raster<uint8_t>& to, int z, int axis, int reach) {
  const std::vector<uint16_t> weights = binomialWeights(reach);
  const glm::ivec3 size = from.grid.size;
  std::vector<uint16_t> sums(size.x);
  std::vector<uint8_t> padded(size.x + (2 * reach));
  for (int y = 0; y < size.y; ++y) {
    if (axis == 0) {
      const std::span<const uint8_t> row = from.row(y, z);
      std::fill_n(padded.begin(), reach, row.front());
      std::fill_n(std::ranges::copy(row, padded.begin() + reach).out, reach, row.back());
    }
    std::ranges::fill(sums, 128);
    for (int tap = 0; tap <= 2 * reach; ++tap) {
      glm::ivec3 at(0, y, z);
      at[axis] = std::clamp(at[axis] + tap - reach, 0, size[axis] - 1);
      const uint8_t* source = axis == 0 ? &padded[tap] : from.row(at.y, at.z).data();
      std::ranges::transform(sums, std::span(source, sums.size()), sums.begin(),
                             [weight = weights[tap]](uint16_t sum, uint8_t value) {
                               return static_cast<uint16_t>(sum + (weight * value));
                             });
    }
    std::ranges::transform(sums, to.row(y, z).begin(),
                           [](uint16_t sum) { return static_cast<uint8_t>(sum >> 8U); });
  }
}

}  // namespace

Grid uprightGrid(const Grid& grid) {
  const glm::dmat4 map = storedFromUpright(grid);
  return {glm::ivec3(glm::abs(glm::dvec3(grid.size) * glm::dmat3(map))), grid.rasFromIndex * map};
}

void forEachUprightRow(const Volume& volume,
                       const std::function<void(int, int, std::span<const float>)>& take) {
  const glm::dmat4 map = storedFromUpright(volume.grid);
  const glm::ivec3 size = uprightGrid(volume.grid).size;
  const glm::dvec3 stored(volume.grid.size);
  const auto stride =
      static_cast<ptrdiff_t>(glm::dot(glm::dvec3(map[0]), {1.0, stored.x, stored.x * stored.y}));
  tbb::parallel_for(0, size.z, [&](int z) {
    std::vector<float> values(size.x);
    for (int y = 0; y < size.y; ++y) {
      const size_t first = volume.grid.offset(glm::ivec3(transformPoint(map, {0, y, z})));
      std::visit(
          [&](const auto& voxels) {
            const auto* start = &voxels[first];
            for (ptrdiff_t x = 0; x < size.x; ++x) {
              values[x] =
                  static_cast<float>(volume.valueOf(static_cast<double>(start[x * stride])));
            }
          },
          volume.voxels);
      take(y, z, values);
    }
  });
}

Raster<uint8_t> cropped(const Raster<uint8_t>& raster, const glm::ivec3& low,
                        const glm::ivec3& high, uint8_t outside) {
  Raster<uint8_t> part({high - low + 1, raster.grid.rasFromIndex * toMatrix({glm::dvec3(low)})},
                       outside);
  const glm::ivec3 first = glm::max(low, 0);
  const glm::ivec3 last = glm::min(high, raster.grid.size - 1);
  forEachIndex(first, {first.x, last.y, last.z}, [&](const glm::ivec3& start) {
    std::ranges::copy(raster.row(start.y, start.z).subspan(first.x, last.x - first.x + 1),
                      &part[start - low]);
  });
  return part;
}

Raster<uint8_t> blurred(Raster<uint8_t> raster, int reach) {
  assert(reach >= 1 && reach <= 4);
  Raster<uint8_t> other(raster.grid);
  for (int axis = 0; axis < 3; ++axis) {
    tbb::parallel_for(0, raster.grid.size.z,
                      [&](int z) { blurSlice(raster, other, z, axis, reach); });
    std::swap(raster, other);
  }
  return raster;
}

}  // namespace vergence
