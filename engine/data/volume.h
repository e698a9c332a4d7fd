#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <string_view>
#include <variant>
#include <vector>

#include "engine/core/space.h"

namespace vergence {

/// In the order of the alternatives of `Voxels`.
enum class VoxelType : uint8_t {
  Uint8,
  Int8,
  Uint16,
  Int16,
  Uint32,
  Int32,
  Uint64,
  Int64,
  Float32,
  Float64
};

using Voxels = std::variant<std::vector<uint8_t>, std::vector<int8_t>, std::vector<uint16_t>,
                            std::vector<int16_t>, std::vector<uint32_t>, std::vector<int32_t>,
                            std::vector<uint64_t>, std::vector<int64_t>, std::vector<float>,
                            std::vector<double>>;

Voxels makeVoxels(VoxelType type, size_t count);
VoxelType typeOf(const Voxels& voxels);
std::string_view nameOf(VoxelType type);
/// The inverse of `nameOf`.
std::optional<VoxelType> voxelTypeNamed(std::string_view name);
size_t bytesPerVoxel(VoxelType type);
std::span<const std::byte> bytesOf(const Voxels& voxels);

/// Rounded, and kept within the type. For integers, NaN is the least.
template <class T>
T nearestStored(double number) {
  using Limits = std::numeric_limits<T>;
  if constexpr (std::is_integral_v<T>) {
    if (number >= static_cast<double>(Limits::max())) return Limits::max();
    return static_cast<T>(
        std::max(static_cast<double>(Limits::lowest()), std::floor(number + 0.5)));
  }
  return static_cast<T>(number);
}

/// Where voxels lie in the patient.
struct Grid {
  glm::ivec3 size{0};
  glm::dmat4 rasFromIndex{1.0};

  size_t count() const { return offset({0, 0, size.z}); }
  /// x runs fastest, then y, then z.
  size_t offset(const glm::ivec3& index) const {
    const glm::vec<3, size_t> at(index);
    const glm::vec<3, size_t> extent(size);
    return at.x + (extent.x * (at.y + extent.y * at.z));
  }
  glm::dvec3 spacingMm() const;
  double finestSpacingMm() const;
  double voxelMm3() const { return std::abs(glm::determinant(rasFromIndex)); }
  /// Where the trilinear field is defined: from the first voxel's centre to the last one's. An axis
  /// with a single voxel is one voxel thick.
  Box boundsIndex() const;
  Box boundsRas() const;
  Ball boundingBallRas() const;
  bool operator==(const Grid&) const = default;
};

/// A scalar scan. Voxels keep the type that they were stored in.
struct Volume {
  Grid grid;
  Voxels voxels;
  double slope = 1.0;
  double intercept = 0.0;
  /// The stored number that marks where nothing was scanned. Its value is below all others.
  std::optional<double> padding{};
  bool labels = false;  ///< Values name objects, so none may be blended with another.

  /// The scan's own value (HU for CT) of a stored number.
  double valueOf(double stored) const { return (stored * slope) + intercept; }
  double valueAt(const glm::ivec3& index) const;
  /// Trilinear. It is NaN more than half a voxel outside, and beside NaN.
  double valueBetween(const glm::dvec3& index) const;
};

/// A small type for the scan's own values, if they and its padding lie in `range`.
VoxelType typeForValues(const Volume& volume, const glm::dvec2& range);
/// The values of stored numbers that are scaled as those of `volume`. The type must be one from
/// above.
Voxels valuesAs(VoxelType type, const Voxels& stored, const Volume& volume);

}  // namespace vergence
