#include "engine/volume/bricks/brick_maker.h"

namespace vergence {
namespace {

constexpr Grid kTexelGrid{glm::ivec3(kBrickTexels)};

/// Where a level's samples lie, in its own voxels, past their centres.
glm::dvec3 latticeShift(const glm::ivec3& halvings) {
  return glm::dvec3(1 + (halvings & 1)) / 3.0 +
         (0.5 - kBrickLead) / glm::exp2(glm::dvec3(halvings)) - 0.5;
}

/// The brick's texels from a box of values, whose outermost go on beyond it.
std::vector<float> resampled(std::vector<float> values, glm::ivec3 size, const glm::dvec3& first) {
  for (int axis = 2; axis >= 0; --axis) {
    const glm::vec<3, size_t> extent(size);
    const size_t inner = std::array{size_t{1}, extent.x, extent.x * extent.y}.at(axis);
    const size_t outer = values.size() / inner / extent[axis];
    const auto whole = static_cast<int>(std::floor(first[axis] + 1e-9));
    const auto share = static_cast<float>(first[axis] - whole > 1e-9 ? first[axis] - whole : 0.0);
    std::vector<float> next(outer * kBrickTexels * inner);
    float* out = next.data();
    for (size_t line = 0; line < outer; ++line) {
      const auto from = [&](int i) {
        return &values[((line * extent[axis]) + std::clamp(i, 0, size[axis] - 1)) * inner];
      };
      for (int texel = 0; texel < kBrickTexels; ++texel) {
        const float* a = from(whole + texel);
        const float* b = from(whole + texel + 1);
        for (size_t i = 0; i < inner; ++i) *out++ = a[i] + (share * (b[i] - a[i]));
      }
    }
    values = std::move(next);
    size[axis] = kBrickTexels;
  }
  return values;
}

BrickMaxima maximaOf(const std::vector<float>& values) {
  constexpr int kSide = kBrickSide / BrickMaxima::kParts;
  BrickMaxima maxima;
  forEachIndex(
      {glm::ivec3(0), {1, BrickMaxima::kParts, BrickMaxima::kParts}}, [&](glm::ivec3 part) {
        std::array<float, kBrickTexels> folded{};
        folded.fill(-FLT_MAX);
        forEachIndex({part * kSide, {1, kSide + 2, kSide + 2}}, [&](const glm::ivec3& row) {
          const float* line = &values[kTexelGrid.offset(row)];
          for (size_t x = 0; x < folded.size(); ++x) folded[x] = std::max(folded[x], line[x]);
        });
        for (; part.x < BrickMaxima::kParts; ++part.x) {
          maxima.values.at(BrickMaxima::offset(part)) =
              std::ranges::max(std::span(folded).subspan(size_t{kSide} * part.x, kSide + 2));
        }
      });
  return maxima;
}

template <class T, class Encode>
std::vector<T> interleaved(const std::vector<float>& first, const std::vector<float>& second,
                           Encode encode) {
  std::vector<T> texels(first.size() + second.size());
  if (second.empty()) std::ranges::transform(first, texels.begin(), encode);
  for (size_t i = 0; i < second.size(); ++i) {
    texels[2 * i] = encode(first[i]);
    texels[(2 * i) + 1] = encode(second[i]);
  }
  return texels;
}

Brick encoded(const BrickMaker& maker, BrickId id, std::vector<float> values,
              const std::vector<float>& edges) {
  const TexelCoding& coding = maker.format.coding;
  if (coding.shorts) {
    const double perValue = 1.0 / coding.valuePerTexel;
    for (float& value : values) value = static_cast<float>((value - coding.valueAtZero) * perValue);
  }
  Brick brick{id, maker.recipe, {}, maximaOf(values)};
  if (!coding.shorts) {
    brick.texels = interleaved<float>(values, edges, std::identity());
    return brick;
  }
  constexpr auto kSteps = static_cast<float>(kShortSteps);
  const auto toShort = [=](float texel) {
    // NOLINTNEXTLINE(bugprone-incorrect-roundings): it is never negative, and this vectorises.
    return static_cast<uint16_t>(std::clamp(texel * kSteps, 0.0F, kSteps) + 0.5F);
  };
  brick.texels = interleaved<uint16_t>(values, edges, toShort);
  for (float& most : brick.maxima.values) most = static_cast<float>(toShort(most)) / kSteps;
  return brick;
}

}  // namespace

BrickSource::BrickSource(Pyramid levels, const TexelCoding& texels, const glm::dvec2& range)
    : pyramid(std::move(levels)), tree(pyramid), coding(texels), ends(range), seen(tree.count()) {
  for (std::atomic<float>& peak : seen) peak = HUGE_VALF;
  if (!pyramid.cache) pyramid.cache = std::make_shared<ChunkCache>(0.0);
}

uint64_t BrickSource::ownerOf(const FilterChain& chain) const {
  const std::lock_guard lock(mutex_);
  const auto found = std::ranges::find(owners_, chain, &std::pair<FilterChain, uint64_t>::first);
  return found != owners_.end() ? found->second
                                : owners_.emplace_back(chain, ChunkCache::newOwner()).second;
}

Brick BrickMaker::blank(BrickId id) const {
  return encoded(*this, id,
                 std::vector(kTexelGrid.count(), view == FilterView::Edges ? 0.0F : source->ends.x),
                 std::vector<float>(format.edges ? kTexelGrid.count() : 0));
}

Brick BrickMaker::make(BrickId id, Progress& progress) const {
  const Pyramid& pyramid = source->pyramid;
  const BrickPlace place = source->tree.placeOf(id);
  const PyramidLevel& level = pyramid.levels[place.level];
  const glm::ivec3 corner = place.index * kBrickSide;
  // A store that rounds its sizes down may have nothing at all for the last brick of a level.
  VoxelBox box = VoxelBox{corner, glm::ivec3(kBrickSide)}
                     .widened(1 + glm::min(level.halvings, 1))
                     .within(level.source.whole());
  box = {glm::min(box.low, level.source.size - 1), glm::max(box.size, 1)};

  const auto valuesAfter = [&](const FilterChain& filters) {
    if (filters != FilterChain()) ++source->blocksFiltered;
    return filtered(filters, mirroredBlock(level.source, pyramid.header,
                                           box.widened(filters.border()), source->ends, progress))
        .values;
  };
  const auto channel = [&](const FilterChain& filters) {
    std::vector<float> values =
        filters == FilterChain()
            ? valuesAfter(filters)
            : std::get<std::vector<float>>(*pyramid.cache->get(
                  {source->ownerOf(filters), id}, [&] { return valuesAfter(filters); }));
    const glm::dvec3 shift = format.smooth ? latticeShift(level.halvings) : glm::dvec3(0.0);
    return resampled(std::move(values), box.size, glm::dvec3(corner - 1 - box.low) + shift);
  };
  Brick brick = encoded(*this, id,
                        view == FilterView::Edges
                            ? channel(chain)
                            : channel({view == FilterView::Raw ? std::nullopt : chain.denoise}),
                        format.edges ? channel(chain) : std::vector<float>());
  if (view != FilterView::Edges) {
    const double most = std::ranges::max(brick.maxima.values);
    // A hair lower, so that rounding does not lift a background above itself.
    source->seen[id] = static_cast<float>(
        ((most - (format.coding.shorts ? 1e-6 : 0.0)) * format.coding.valuePerTexel) +
        format.coding.valueAtZero);
  }
  return brick;
}

}  // namespace vergence
