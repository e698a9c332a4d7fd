#include "engine/data/volume.h"

#include <algorithm>
#include <array>
#include <utility>

#include "engine/core/large_pages.h"
#include "engine/data/raster.h"

namespace vergence {
namespace {

template <size_t... Index>
Voxels makeAlternative(size_t type, size_t count, std::index_sequence<Index...> /*all*/) {
  Voxels voxels;
  ((type == Index ? void(voxels.emplace<Index>()) : void()), ...);
  std::visit(
      [&](auto& all) {
        reserveInLargePages(all, count);
        all.resize(count);
      },
      voxels);
  return voxels;
}

}  // namespace

Voxels makeVoxels(VoxelType type, size_t count) {
  return makeAlternative(static_cast<size_t>(type), count,
                         std::make_index_sequence<std::variant_size_v<Voxels>>());
}

VoxelType typeOf(const Voxels& voxels) {
  return static_cast<VoxelType>(voxels.index());
}

std::string_view nameOf(VoxelType type) {
  constexpr std::array kNames{"uint8", "int8",   "uint16", "int16",   "uint32",
                              "int32", "uint64", "int64",  "float32", "float64"};
  return kNames.at(static_cast<size_t>(type));
}

std::optional<VoxelType> voxelTypeNamed(std::string_view name) {
  for (size_t type = 0; type < std::variant_size_v<Voxels>; ++type) {
    if (nameOf(static_cast<VoxelType>(type)) == name) return static_cast<VoxelType>(type);
  }
  return std::nullopt;
}

size_t bytesPerVoxel(VoxelType type) {
  return std::visit([](const auto& none) { return sizeof(none[0]); }, makeVoxels(type, 0));
}

std::span<const std::byte> bytesOf(const Voxels& voxels) {
  return std::visit([](const auto& all) { return std::as_bytes(std::span(all)); }, voxels);
}

glm::dvec3 Grid::spacingMm() const {
  const glm::dmat3 axes(rasFromIndex);
  return {glm::length(axes[0]), glm::length(axes[1]), glm::length(axes[2])};
}

double Grid::finestSpacingMm() const {
  const glm::dvec3 spacing = spacingMm();
  return std::min({spacing.x, spacing.y, spacing.z});
}

Box Grid::boundsIndex() const {
  const glm::dvec3 margin = 0.5 * glm::dvec3(glm::equal(size, glm::ivec3(1)));
  return {-margin, glm::dvec3(size - 1) + margin};
}

Box Grid::boundsRas() const {
  return transformBox(rasFromIndex, boundsIndex());
}

Ball Grid::boundingBallRas() const {
  const Box bounds = boundsIndex();
  Ball ball{transformPoint(rasFromIndex, bounds.centre())};
  for (const glm::dvec3& corner : bounds.corners()) {
    ball.radius =
        std::max(ball.radius, glm::distance(transformPoint(rasFromIndex, corner), ball.centre));
  }
  return ball;
}

double Volume::valueBetween(const glm::dvec3& index) const {
  if (index != glm::clamp(index, glm::dvec3(-0.5), glm::dvec3(grid.size) - 0.5)) return NAN;
  return valueOf(std::visit(
      [&](const auto& all) {
        return trilinear(grid.size, index,
                         [&](const glm::ivec3& at) { return all[grid.offset(at)]; });
      },
      voxels));
}

VoxelType typeForValues(const Volume& volume, const glm::dvec2& range) {
  const VoxelType stored = typeOf(volume.voxels);
  const bool whole = stored < VoxelType::Float32 && volume.slope == std::floor(volume.slope) &&
                     volume.intercept == std::floor(volume.intercept);
  if (whole && std::max(-range.x, range.y) <= std::numeric_limits<int16_t>::max())
    return VoxelType::Int16;
  return bytesPerVoxel(stored) > 2 ? VoxelType::Float64 : VoxelType::Float32;
}

Voxels valuesAs(VoxelType type, const Voxels& stored, const Volume& volume) {
  const auto convert = [&]<class T>(std::vector<T> out) {
    std::visit(
        [&](const auto& in) {
          out.resize(in.size());
          std::ranges::transform(in, out.begin(), [&](auto voxel) {
            return static_cast<T>(volume.valueOf(static_cast<double>(voxel)));
          });
        },
        stored);
    return Voxels(std::move(out));
  };
  if (type == VoxelType::Int16) return convert(std::vector<int16_t>());
  return type == VoxelType::Float32 ? convert(std::vector<float>())
                                    : convert(std::vector<double>());
}

double Volume::valueAt(const glm::ivec3& index) const {
  const size_t offset = grid.offset(index);
  return valueOf(
      std::visit([&](const auto& all) { return static_cast<double>(all[offset]); }, voxels));
}

}  // namespace vergence
