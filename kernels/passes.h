// Which kernels make up each filter, for any device.
#pragma once

#include <cmath>

#include "kernels/denoise.h"
#include "kernels/edges.h"

namespace vergence::kernels {

inline Extent lessBorder(const Extent& size, const Extent& border) {
  return {size.x - (2 * border.x), size.y - (2 * border.y), size.z - (2 * border.z)};
}

/// Along one axis they add up to 1.
inline Weights weightsOf(const Filter& filter) {
  const auto shape = [&](int i) {
    const double sigmas = i / double{filter.sigma};
    return filter.operation == Operation::Mean ? 1.0 : std::exp(-0.5 * sigmas * sigmas);
  };
  double total = 0.0;
  for (int i = -filter.radius; i <= filter.radius; ++i) total += shape(i);
  Weights weights{};
  for (int i = 0; i <= filter.radius; ++i) weights.at[i] = static_cast<float>(shape(i) / total);
  return weights;
}

/// The device holds a block. Its `eachVoxel` and `eachRow` replace that by a kernel's result, which
/// lacks the kernel's `reach`.
template <class Device>
void runPasses(const Filter& filter, Device& device) {
  const Extent border = filter.border();
  const float perContrast = 1.0F / filter.contrast;
  const Binning binning{{}, filter.low, kBins / (filter.high - filter.low)};
  switch (filter.operation) {
    case Operation::Gaussian:
    case Operation::Mean:
      if (!filter.flat) device.eachVoxel(Convolution{{0, 0, border.z}, weightsOf(filter)});
      device.eachVoxel(Convolution{{0, border.y, 0}, weightsOf(filter)});
      device.eachVoxel(Convolution{{border.x, 0, 0}, weightsOf(filter)});
      break;
    case Operation::Median:
      device.eachVoxel(Median{border});
      break;
    case Operation::Bilateral:
      device.eachVoxel(Bilateral{border, weightsOf(filter), perContrast});
      break;
    case Operation::Diffusion:
      for (int step = 0; step < filter.radius; ++step)
        device.eachVoxel(DiffusionStep{{1, 1, filter.flat ? 0 : 1}, perContrast});
      break;
    case Operation::ChiSquared:
      device.eachVoxel(binning);
      device.eachRow(EdgeMeasure<HistogramHalves>{border});
      break;
    case Operation::MeanDifference:
      device.eachVoxel(binning);
      device.eachRow(EdgeMeasure<MeanHalves>{border});
      break;
  }
}

}  // namespace vergence::kernels
