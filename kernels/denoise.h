// Each kernel gives the result for the voxel at `centre`, and for as many after it as it has lanes.
#pragma once

#include "kernels/lanes.h"

namespace vergence::kernels {

/// By the distance from the centre.
struct Weights {
  float at[kMostRadius + 1];  // NOLINT(modernize-avoid-c-arrays): std::array is not for devices.

  VERGENCE_KERNEL float operator()(int offset) const { return at[offset < 0 ? -offset : offset]; }
};

/// One axis of the Gaussian or of the mean.
struct Convolution {
  Extent reach;
  Weights weights;

  template <class Lanes>
  VERGENCE_KERNEL Lanes at(const float* centre, Strides strides) const {
    const int radius = reach.x + reach.y + reach.z;
    const ptrdiff_t step = strides.to(reach.x / radius, reach.y / radius, reach.z / radius);
    Lanes sum = load<Lanes>(centre) * weights.at[0];
    for (int i = 1; i <= radius; ++i)
      sum += (load<Lanes>(centre - (i * step)) + load<Lanes>(centre + (i * step))) * weights.at[i];
    return sum;
  }
};

/// Halves the range that holds the median, and shrinks each half onto the values that it has. That
/// is exact, takes about log2 of their number in rounds, and needs no memory, unlike a sort.
struct Median {
  Extent reach;

  template <class Lanes>
  VERGENCE_KERNEL Lanes at(const float* centre, Strides strides) const {
    const float half =
        0.5F * static_cast<float>((2 * reach.x + 1) * (2 * reach.y + 1) * (2 * reach.z + 1));
    auto low = spread<Lanes>(-3.4028235e38F);
    auto high = spread<Lanes>(3.4028235e38F);
    auto pivot = load<Lanes>(centre);
    for (bool first = true; anyLane(low < high); first = false) {
      Lanes below{};
      Lanes lastBelow = low;
      Lanes firstAbove = high;
      Lanes least = pivot;
      Lanes most = pivot;
      for (int z = -reach.z; z <= reach.z; ++z) {
        for (int y = -reach.y; y <= reach.y; ++y) {
          const float* row = centre + strides.to(0, y, z);
          for (int x = -reach.x; x <= reach.x; ++x) {
            const auto value = load<Lanes>(row + x);
            const auto isBelow = value <= pivot;
            below += isBelow ? spread<Lanes>(1.0F) : Lanes{};
            lastBelow = greater(lastBelow, isBelow ? value : low);
            firstAbove = lesser(firstAbove, isBelow ? high : value);
            least = lesser(least, value);
            most = greater(most, value);
          }
        }
      }
      low = below > half ? (first ? least : low) : firstAbove;
      high = below > half ? lastBelow : (first ? most : high);
      pivot = (0.5F * low) + (0.5F * high);
      pivot = pivot < high ? greater(pivot, low) : low;
    }
    return low;
  }
};

/// Tomasi and Manduchi, "Bilateral Filtering for Gray and Color Images".
struct Bilateral {
  Extent reach;
  Weights closeness;
  float perContrast;

  template <class Lanes>
  VERGENCE_KERNEL Lanes at(const float* centre, Strides strides) const {
    const auto own = load<Lanes>(centre);
    Lanes sum{};
    Lanes total{};
    for (int z = -reach.z; z <= reach.z; ++z) {
      for (int y = -reach.y; y <= reach.y; ++y) {
        for (int x = -reach.x; x <= reach.x; ++x) {
          const Lanes gap = load<Lanes>(centre + strides.to(x, y, z)) - own;
          const Lanes contrasts = gap * perContrast;
          const Lanes weight =
              decay(0.5F * contrasts * contrasts) * (closeness(x) * closeness(y) * closeness(z));
          sum += weight * gap;
          total += weight;
        }
      }
    }
    return own + (sum / total);
  }
};

/// One step of Perona and Malik's diffusion, with the whole gradient taken midway between
/// neighbours, as in ITK's GradientAnisotropicDiffusionImageFilter.
struct DiffusionStep {
  Extent reach;
  float perContrast;

  template <class Lanes>
  VERGENCE_KERNEL Lanes flow(const float* from, ptrdiff_t along, ptrdiff_t across,
                             ptrdiff_t up) const {
    const float* to = from + along;
    const Lanes rise = load<Lanes>(to) - load<Lanes>(from);
    const Lanes a = rise * perContrast;
    const auto b = sideways<Lanes>(from, to, across);
    const auto c = sideways<Lanes>(from, to, up);
    return rise * decay(0.5F * ((a * a) + (b * b) + (c * c)));
  }

  template <class Lanes>
  VERGENCE_KERNEL Lanes sideways(const float* from, const float* to, ptrdiff_t step) const {
    return ((load<Lanes>(from + step) - load<Lanes>(from - step)) +
            (load<Lanes>(to + step) - load<Lanes>(to - step))) *
           (0.25F * perContrast);
  }

  template <class Lanes>
  VERGENCE_KERNEL Lanes at(const float* centre, Strides strides) const {
    const ptrdiff_t y = strides.y;
    const ptrdiff_t z = strides.z * reach.z;
    Lanes change = (flow<Lanes>(centre, 1, y, z) + flow<Lanes>(centre, -1, y, z)) +
                   (flow<Lanes>(centre, y, 1, z) + flow<Lanes>(centre, -y, 1, z));
    if (z != 0) change += flow<Lanes>(centre, z, 1, y) + flow<Lanes>(centre, -z, 1, y);
    // The longest steps that ITK holds to be stable.
    return load<Lanes>(centre) + (change * (z != 0 ? 0.0625F : 0.125F));
  }
};

}  // namespace vergence::kernels
