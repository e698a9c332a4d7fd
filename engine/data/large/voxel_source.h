// Volumes that are read a box at a time, as they may not fit in memory.
#pragma once

#include <functional>
#include <memory>

#include "engine/core/job.h"
#include "engine/data/volume.h"

namespace vergence {

struct VoxelBox {
  glm::ivec3 low{0};
  glm::ivec3 size{0};

  glm::ivec3 end() const { return low + size; }
  size_t count() const { return Grid{size}.count(); }
  VoxelBox widened(const glm::ivec3& margin) const { return {low - margin, size + 2 * margin}; }
  /// Its size is 0 on some axis if they do not meet.
  VoxelBox within(const VoxelBox& other) const;
};

/// The boxes of at most `side` that fill `whole`, with x running fastest.
std::vector<VoxelBox> tilesOf(const VoxelBox& whole, const glm::ivec3& side);

/// Copies where the boxes overlap. The two must have one type.
void copyOverlap(const Voxels& from, const VoxelBox& fromBox, Voxels& to, const VoxelBox& toBox);

/// The nearest that the type has, in every voxel.
Voxels uniformVoxels(VoxelType type, size_t count, double stored);
double roundedTo(VoxelType type, double number);

/// Stored numbers. What they mean is said by a header, which is a Volume with no voxels.
struct VoxelSource {
  glm::ivec3 size{0};
  VoxelType type = VoxelType::Uint8;
  /// The box must lie within `size`. It may be called on several threads at once, and uses the
  /// Progress only to be cancelled.
  std::function<Voxels(const VoxelBox&, Progress&)> read;
  /// It is to be read in whole slices, from the first to the last, on one thread.
  bool sequential = false;

  VoxelBox whole() const { return {glm::ivec3(0), size}; }
  double bytes() const { return static_cast<double>(whole().count() * bytesPerVoxel(type)); }
};

Volume headerOf(const Volume& volume);
VoxelSource sourceOf(std::shared_ptr<const Volume> volume);

/// Sequential. `slice` is asked for ascending numbers, and for each once, as long as reads ascend.
VoxelSource sourceOfSlices(const glm::ivec3& size, VoxelType type,
                           std::function<Voxels(int)> slice);

/// On all threads, if the source allows.
Voxels readInParallel(const VoxelSource& source, const VoxelBox& box, Progress& progress);

/// As `downsampled`.
VoxelSource coarserSource(const VoxelSource& source, const Volume& header,
                          const glm::ivec3& factors);

/// The scan's own values, for a format that has no slope. It changes the header to suit. `range` is
/// as for `typeForValues`.
VoxelSource unscaledSource(const VoxelSource& source, Volume& header, const glm::dvec2& range);

/// The scan's own values. Padding, NaN and -∞ become the first of `ends`, and +∞ the second.
std::vector<float> valuesOf(const Voxels& voxels, const Volume& header, const glm::vec2& ends);

}  // namespace vergence
