// Filters from one block of floats to another. What cuda.cu includes is C++17, for older toolkits.
#pragma once

#include <cstddef>
#include <cstdint>
#include <tuple>
#include <vector>

namespace vergence::kernels {

struct Extent {
  int x = 0;
  int y = 0;
  int z = 0;

  size_t count() const { return static_cast<size_t>(x) * y * z; }
};

/// x runs fastest. Every value is finite.
struct Block {
  Extent size;
  std::vector<float> values;
};

enum class Operation : uint8_t {
  Gaussian,
  Mean,
  Median,
  Bilateral,
  Diffusion,
  ChiSquared,  ///< This and the next are edge measures, from 0 to 1.
  MeanDifference
};

inline constexpr int kMostRadius = 8;

struct Filter {
  Operation operation = Operation::Gaussian;
  bool flat = false;      ///< Each slice across z by itself.
  int radius = 1;         ///< At most `kMostRadius`; but for diffusion, any number of steps.
  float sigma = 1.0F;     ///< In voxels.
  float contrast = 1.0F;  ///< The difference of values that bilateral and diffusion stop at.
  float low = 0.0F;       ///< The values that an edge measure's histograms span.
  float high = 1.0F;

  /// What it needs beyond each side of its result.
  Extent border() const { return {radius, radius, flat ? 0 : radius}; }
  auto fields() const { return std::tie(operation, flat, radius, sigma, contrast, low, high); }
  bool operator==(const Filter& other) const { return fields() == other.fields(); }
};

/// The result lacks the filter's border. Each of its voxels depends on its own neighbourhood alone,
/// to the last bit, so it makes no difference how a volume is cut into blocks.
Block filterOnCpu(const Filter& filter, Block block);

bool builtWithCuda();
bool hasCudaDevice();
/// The same, on the current device. Throws std::runtime_error.
Block filterWithCuda(const Filter& filter, const Block& block);

}  // namespace vergence::kernels
