#include "engine/data/large/voxel_source.h"

#include <tbb/parallel_for_each.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "engine/data/raster.h"
#include "engine/data/resample.h"

namespace vergence {

VoxelBox VoxelBox::within(const VoxelBox& other) const {
  const glm::ivec3 first = glm::max(low, other.low);
  return {first, glm::max(glm::min(end(), other.end()) - first, 0)};
}

std::vector<VoxelBox> tilesOf(const VoxelBox& whole, const glm::ivec3& side) {
  std::vector<VoxelBox> tiles;
  forEachIndex(glm::ivec3(0), (whole.size - 1) / side, [&](const glm::ivec3& tile) {
    tiles.push_back(VoxelBox{whole.low + tile * side, side}.within(whole));
  });
  return tiles;
}

void copyOverlap(const Voxels& from, const VoxelBox& fromBox, Voxels& to, const VoxelBox& toBox) {
  const VoxelBox both = fromBox.within(toBox);
  if (both.count() == 0) return;
  const Grid fromGrid{fromBox.size};
  const Grid toGrid{toBox.size};
  std::visit(
      [&]<class T>(std::vector<T>& out) {
        const auto& in = std::get<std::vector<T>>(from);
        forEachIndex(both.low, {both.low.x, both.end().y - 1, both.end().z - 1},
                     [&](const glm::ivec3& row) {
                       std::copy_n(&in[fromGrid.offset(row - fromBox.low)], both.size.x,
                                   &out[toGrid.offset(row - toBox.low)]);
                     });
      },
      to);
}

Voxels uniformVoxels(VoxelType type, size_t count, double stored) {
  Voxels voxels = makeVoxels(type, 0);
  std::visit([&]<class T>(std::vector<T>& all) { all.assign(count, nearestStored<T>(stored)); },
             voxels);
  return voxels;
}

double roundedTo(VoxelType type, double number) {
  return std::visit([](const auto& one) { return static_cast<double>(one.front()); },
                    uniformVoxels(type, 1, number));
}

Volume headerOf(const Volume& volume) {
  return {volume.grid,    makeVoxels(typeOf(volume.voxels), 0),
          volume.slope,   volume.intercept,
          volume.padding, volume.labels};
}

VoxelSource sourceOf(std::shared_ptr<const Volume> volume) {
  VoxelSource source{volume->grid.size, typeOf(volume->voxels), {}};
  source.read = [volume = std::move(volume)](const VoxelBox& box, Progress&) {
    Voxels part = makeVoxels(typeOf(volume->voxels), box.count());
    copyOverlap(volume->voxels, {glm::ivec3(0), volume->grid.size}, part, box);
    return part;
  };
  return source;
}

VoxelSource sourceOfSlices(const glm::ivec3& size, VoxelType type,
                           std::function<Voxels(int)> slice) {
  // A filter's next slab begins within its last, by at most twice its border.
  constexpr int kKeptSlices = 64;
  constexpr double kKeptBytes = 128e6;
  const double sliceBytes = static_cast<double>(bytesPerVoxel(type)) * size.x * size.y;
  const auto most = static_cast<int>(std::min<double>(kKeptSlices, kKeptBytes / sliceBytes));
  const auto kept = std::make_shared<std::map<int, Voxels>>();
  const auto read = [=, slice = std::move(slice)](const VoxelBox& box, Progress& progress) {
    Voxels slab = makeVoxels(type, box.count());
    std::erase_if(*kept, [&](const auto& one) { return one.first < box.low.z; });
    for (int z = box.low.z; z < box.end().z; ++z) {
      progress.check();
      auto held = kept->extract(z);
      Voxels voxels = held ? std::move(held.mapped()) : slice(z);
      copyOverlap(voxels, {{0, 0, z}, {size.x, size.y, 1}}, slab, box);
      if (z >= box.end().z - most) kept->emplace(z, std::move(voxels));
    }
    return slab;
  };
  return {size, type, read, true};
}

Voxels readInParallel(const VoxelSource& source, const VoxelBox& box, Progress& progress) {
  constexpr glm::ivec3 kTile(256, 64, 64);
  if (source.sequential) return source.read(box, progress);
  Voxels voxels = makeVoxels(source.type, box.count());
  tbb::parallel_for_each(tilesOf(box, kTile), [&](const VoxelBox& tile) {
    progress.check();
    copyOverlap(source.read(tile, progress), tile, voxels, box);
  });
  return voxels;
}

VoxelSource coarserSource(const VoxelSource& source, const Volume& header,
                          const glm::ivec3& factors) {
  const auto read = [=](const VoxelBox& box, Progress& progress) {
    progress.check();
    const VoxelBox fine = VoxelBox{box.low * factors, box.size * factors}.within(source.whole());
    Volume part = header;
    part.grid = {fine.size};
    part.voxels = source.read(fine, progress);
    Progress unwatched;
    // A thread that waits in here may hold a cache's entry, so it must take on no other read.
    return tbb::this_task_arena::isolate(
        [&] { return downsampled(part, factors, unwatched).voxels; });
  };
  return {(source.size + factors - 1) / factors, source.type, read};
}

VoxelSource unscaledSource(const VoxelSource& source, Volume& header, const glm::dvec2& range) {
  if (header.slope == 1.0 && header.intercept == 0.0) return source;
  const Volume scaled = header;
  const VoxelType type = typeForValues(scaled, range);
  header = {scaled.grid, makeVoxels(type, 0), 1.0, 0.0, std::nullopt, scaled.labels};
  if (scaled.padding) header.padding = roundedTo(type, scaled.valueOf(*scaled.padding));
  const auto read = [=](const VoxelBox& box, Progress& progress) {
    return valuesAs(type, source.read(box, progress), scaled);
  };
  return {source.size, type, read, source.sequential};
}

std::vector<float> valuesOf(const Voxels& voxels, const Volume& header, const glm::vec2& ends) {
  const double padding = header.padding.value_or(NAN);
  return std::visit(
      [&]<class T>(const std::vector<T>& all) {
        if (std::is_integral_v<T> && !header.padding && header.slope == 1.0 &&
            header.intercept == 0.0)
          return std::vector<float>(all.begin(), all.end());
        std::vector<float> values(all.size());
        std::ranges::transform(all, values.begin(),
                               [=, slope = header.slope, intercept = header.intercept](auto voxel) {
                                 const auto stored = static_cast<double>(voxel);
                                 const double value = (stored * slope) + intercept;
                                 return std::abs(value) < 1e37 && stored != padding
                                            ? static_cast<float>(value)
                                            : ends[value >= 1e37 ? 1 : 0];
                               });
        return values;
      },
      voxels);
}

}  // namespace vergence
