#pragma once

#include "engine/data/volume.h"

namespace vergence {

inline constexpr double kShortSteps = 65535.0;

/// How values are held on the GPU. Integers that span at most 16 bits are held exactly, and
/// everything else as floats.
struct TexelCoding {
  bool shorts = false;
  double valuePerTexel = 1.0;  ///< A texel is what a shader reads: a short counts from 0 to 1.
  double valueAtZero = 0.0;

  /// The factor and the term that turn a texel into a level: 0 and 1 at the ends of `window`.
  glm::dvec2 levelFromTexel(const glm::dvec2& window) const {
    return glm::dvec2(valuePerTexel, valueAtZero - window.x) / (window.y - window.x);
  }
  bool operator==(const TexelCoding&) const = default;
};

/// For a volume whose values lie in `range`.
inline TexelCoding codingOf(const Volume& volume, const glm::dvec2& range) {
  const double step = std::abs(volume.slope);
  const double steps = std::round((range.y - range.x) / step);
  // Bytes become shorts too: some drivers filter 8-bit textures with only 8 bits of precision.
  if (typeOf(volume.voxels) >= VoxelType::Uint64 || steps > kShortSteps) return {};
  // Others round what they filter to 16 bits, so the values are spread over all of those.
  return {true, kShortSteps * step / std::floor(kShortSteps / std::max(steps, 1.0)), range.x};
}

}  // namespace vergence
