// The local-histogram edge measure: section 7.4.3 of Beyer's thesis, after Martin, Fowlkes and
// Malik. A plane through each voxel parts its neighbourhood, and the halves are compared. The
// greatest difference over all planes is the measure.
#pragma once

#include "kernels/lanes.h"

// NOLINTBEGIN(modernize-avoid-c-arrays): std::array is not for devices.
namespace vergence::kernels {

inline constexpr int kBins = 64;

/// Replaces each value by the number of its bin.
struct Binning {
  Extent reach;
  float low;
  float binsPerValue;

  template <class Lanes>
  VERGENCE_KERNEL Lanes at(const float* centre, Strides /*strides*/) const {
    const Lanes place = greater((load<Lanes>(centre) - low) * binsPerValue, Lanes{});
    return lesser(place, spread<Lanes>(kBins - 1));
  }
};

struct HistogramHalves {
  int counts[2][kBins] = {};

  VERGENCE_KERNEL void add(int half, float bin, int times) {
    counts[half][static_cast<int>(bin)] += times;
  }

  /// χ², times the voxels in a half.
  VERGENCE_KERNEL float difference() const {
    constexpr int kTogether = 8;  // Sums of their own, which a compiler may keep in one register.
    float sums[kTogether] = {};
    for (int first = 0; first < kBins; first += kTogether) {
      for (int i = 0; i < kTogether; ++i) {
        const auto gap = static_cast<float>(counts[0][first + i] - counts[1][first + i]);
        const auto both = static_cast<float>(counts[0][first + i] + counts[1][first + i]);
        sums[i] += gap * gap / (both + 1e-20F);
      }
    }
    return 0.5F * (((sums[0] + sums[1]) + (sums[2] + sums[3])) +
                   ((sums[4] + sums[5]) + (sums[6] + sums[7])));
  }
};

/// The same histograms' means differ by the sum of their bins' numbers.
struct MeanHalves {
  int gap = 0;

  VERGENCE_KERNEL void add(int half, float bin, int times) {
    gap += static_cast<int>(bin) * (half == 0 ? times : -times);
  }
  VERGENCE_KERNEL float difference() const {
    return static_cast<float>(gap < 0 ? -gap : gap) / (kBins - 1);
  }
};

/// Measures a whole row, sliding the halves along it: each step takes one voxel from the back of
/// every line of a half, and adds one at its front.
template <class Halves>
struct EdgeMeasure {
  Extent reach;

  VERGENCE_KERNEL void row(const float* centre, Strides strides, int width, float* out) const {
    // The planes across the axes and the diagonals of the faces. The first four stand on a slice.
    const int normals[9][3] = {{1, 0, 0}, {0, 1, 0},  {1, 1, 0}, {1, -1, 0}, {0, 0, 1},
                               {1, 0, 1}, {1, 0, -1}, {0, 1, 1}, {0, 1, -1}};
    for (int x = 0; x < width; ++x) out[x] = 0.0F;
    for (int plane = 0; plane < (reach.z == 0 ? 4 : 9); ++plane) {
      const int* normal = normals[plane];
      Halves halves;
      int voxels = 0;
      for (int x = 0; x < width; ++x) {
        for (int z = -reach.z; z <= reach.z; ++z) {
          for (int y = -reach.y; y <= reach.y; ++y) {
            // This line is in the first half from `first` on. The second half is its mirror image.
            const int height = (normal[1] * y) + (normal[2] * z);
            const int first = normal[0] == 0 ? (height > 0 ? -reach.x : reach.x + 1) : 1 - height;
            if (first > reach.x) continue;
            const float* line = centre + strides.to(x, y, z);
            const float* opposite = centre + strides.to(x, -y, -z);
            for (int i = x == 0 ? first : reach.x; i <= reach.x; ++i) {
              halves.add(0, line[i], 1);
              halves.add(1, opposite[x == 0 ? -i : -first], 1);
              voxels += x == 0 ? 1 : 0;
            }
            if (x == 0) continue;
            halves.add(0, line[first - 1], -1);
            halves.add(1, opposite[-reach.x - 1], -1);
          }
        }
        out[x] = greater(out[x], halves.difference() / static_cast<float>(voxels));
      }
    }
  }
};

}  // namespace vergence::kernels
// NOLINTEND(modernize-avoid-c-arrays)
