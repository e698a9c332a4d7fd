#include "engine/volume/filter/filtering.h"

#include <tbb/parallel_for_each.h>

#include "engine/data/raster.h"
#include "kernels/runner.h"

namespace vergence {
namespace {

/// As in d c b a | a b c d. Every filter is symmetric, so mirroring once serves a whole chain.
int mirrored(int index, int size) {
  const int inPeriod = ((index % (2 * size)) + (2 * size)) % (2 * size);
  return std::min(inPeriod, (2 * size) - 1 - inPeriod);
}

/// From the scan's own values to what `header` stores.
Voxels storedAs(const Volume& header, std::vector<float> values) {
  if (typeOf(header.voxels) == VoxelType::Float32) return values;
  Voxels voxels = makeVoxels(typeOf(header.voxels), values.size());
  std::visit(
      [&]<class T>(std::vector<T>& all) {
        std::ranges::transform(values, all.begin(), [&](float value) {
          return nearestStored<T>((value - header.intercept) / header.slope);
        });
      },
      voxels);
  return voxels;
}

void restoreBlanks(std::vector<float>& values, const Voxels& original, const Volume& header) {
  const auto blank = static_cast<float>(header.valueOf(header.padding.value_or(NAN)));
  const std::vector<float> before = valuesOf(original, header, glm::vec2(NAN));
  for (size_t i = 0; i < values.size(); ++i) values[i] = std::isnan(before[i]) ? blank : values[i];
}

}  // namespace

glm::ivec3 FilterChain::border() const {
  glm::ivec3 sum(0);
  for (const auto& filter : {denoise, edges}) {
    if (filter) sum += glm::ivec3(filter->border().x, filter->border().y, filter->border().z);
  }
  return sum;
}

FilterChain chainOf(const FilterSettings& settings, const glm::dvec2& range) {
  using kernels::Operation;
  const bool flat = settings.reach == FilterReach::Sections;
  const glm::vec2 values = settings.range.valueOr(range);
  const float width = std::max(values.y - values.x, 1e-6F * std::max(std::abs(values.x), 1e-20F));
  FilterChain chain;
  if (settings.denoise != Denoising::None) {
    const bool diffusion = settings.denoise == Denoising::Diffusion;
    chain.denoise = {static_cast<Operation>(static_cast<int>(settings.denoise) - 1), flat,
                     static_cast<int>(diffusion ? settings.iterations : settings.radius),
                     static_cast<float>(settings.sigma.valueOr(0.5 * settings.radius)),
                     static_cast<float>(settings.contrast.valueOr(0.1 * width))};
  }
  if (settings.measuresEdges()) {
    chain.edges = {.operation = settings.metric == EdgeMetric::Means ? Operation::MeanDifference
                                                                     : Operation::ChiSquared,
                   .flat = flat,
                   .radius = static_cast<int>(settings.edgeRadius),
                   .low = values.x,
                   .high = values.x + width};
  }
  return chain;
}

kernels::Block mirroredBlock(const VoxelSource& source, const Volume& header, const VoxelBox& box,
                             const glm::vec2& ends, Progress& progress) {
  const VoxelBox inside = box.within(source.whole());
  kernels::Block block{{box.size.x, box.size.y, box.size.z},
                       valuesOf(source.read(inside, progress), header, ends)};
  if (inside.size == box.size) return block;
  const std::vector<float> values = std::exchange(block.values, std::vector<float>(box.count()));
  const auto from = [&](int axis, int i) {
    return mirrored(box.low[axis] + i, source.size[axis]) - inside.low[axis];
  };
  std::vector<int> columns(box.size.x);
  for (int x = 0; x < box.size.x; ++x) columns[x] = from(0, x);
  float* out = block.values.data();
  forEachIndex(glm::ivec3(0), {0, box.size.y - 1, box.size.z - 1}, [&](const glm::ivec3& at) {
    const float* row = &values[Grid{inside.size}.offset({0, from(1, at.y), from(2, at.z)})];
    const int before = inside.low.x - box.low.x;
    for (int x = 0; x < before; ++x) *out++ = row[columns[x]];
    out = std::copy_n(row, inside.size.x, out);
    for (int x = before + inside.size.x; x < box.size.x; ++x) *out++ = row[columns[x]];
  });
  return block;
}

kernels::Block filtered(const FilterChain& chain, kernels::Block block) {
  for (const auto& filter : {chain.denoise, chain.edges}) {
    if (filter) block = kernels::Runner::shared().run(*filter, std::move(block));
  }
  return block;
}

VoxelSource filteredSource(const VoxelSource& source, Volume& header, const FilterChain& chain,
                           const glm::vec2& ends) {
  // Small enough for a processor's cache, and large enough that borders add little.
  const glm::ivec3 side = chain.border().z == 0 ? glm::ivec3(512, 48, 1) : glm::ivec3(128, 48, 24);
  const Volume given = header;
  const bool median =
      !chain.edges && chain.denoise && chain.denoise->operation == kernels::Operation::Median;
  if (!median || source.type > VoxelType::Int16) {
    header = {given.grid, std::vector<float>()};
    if (given.padding && !chain.edges)
      header.padding = static_cast<float>(given.valueOf(*given.padding));
  }
  const bool hasBlanks = !chain.edges && (given.padding || source.type >= VoxelType::Float32);
  const auto read = [=, result = header](const VoxelBox& box, Progress& progress) {
    const VoxelBox heldBox = box.widened(chain.border()).within(source.whole());
    const Voxels held = source.read(heldBox, progress);
    const VoxelSource inMemory{source.size, source.type, [&](const VoxelBox& part, Progress&) {
                                 Voxels voxels = makeVoxels(source.type, part.count());
                                 copyOverlap(held, heldBox, voxels, part);
                                 return voxels;
                               }};
    Voxels voxels = makeVoxels(typeOf(result.voxels), box.count());
    tbb::parallel_for_each(tilesOf(box, side), [&](const VoxelBox& tile) {
      progress.check();
      kernels::Block block = filtered(
          chain, mirroredBlock(inMemory, given, tile.widened(chain.border()), ends, progress));
      if (hasBlanks) restoreBlanks(block.values, inMemory.read(tile, progress), given);
      copyOverlap(storedAs(result, std::move(block.values)), tile, voxels, box);
    });
    return voxels;
  };
  return {source.size, typeOf(header.voxels), read, source.sequential};
}

}  // namespace vergence
