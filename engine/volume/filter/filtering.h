// The kernels, on boxes of a volume. Beyond its faces a volume is mirrored.
#pragma once

#include "engine/data/large/voxel_source.h"
#include "engine/volume/filter/filter_settings.h"
#include "kernels/filter.h"

namespace vergence {

struct FilterChain {
  std::optional<kernels::Filter> denoise{};
  std::optional<kernels::Filter> edges{};

  glm::ivec3 border() const;
  bool operator==(const FilterChain&) const = default;
};

/// `range` is the scan's.
FilterChain chainOf(const FilterSettings& settings, const glm::dvec2& range);

/// The values of a box that may reach beyond the source. `ends` is as for `valuesOf`.
kernels::Block mirroredBlock(const VoxelSource& source, const Volume& header, const VoxelBox& box,
                             const glm::vec2& ends, Progress& progress);

/// The result lacks the chain's border.
kernels::Block filtered(const FilterChain& chain, kernels::Block block);

/// It changes the header to suit. The result is floats, except that the median of short integers
/// keeps their type. Voxels that had no value stay so, unless edges are measured.
VoxelSource filteredSource(const VoxelSource& source, Volume& header, const FilterChain& chain,
                           const glm::vec2& ends);

}  // namespace vergence
