#pragma once

#include "engine/volume/bricks/brick_choice.h"
#include "engine/volume/filter/filtering.h"
#include "engine/volume/texel_coding.h"

namespace vergence {

/// How bricks lie in their texture.
struct BrickFormat {
  TexelCoding coding;
  bool edges = false;   ///< A second channel has the edge measure.
  bool smooth = false;  ///< Samples lie on nested lattices; see raycast/bricks.glsl.

  size_t channels() const { return edges ? 2 : 1; }
  size_t bytes() const {
    return Grid{glm::ivec3(kBrickTexels)}.count() * channels() * (coding.shorts ? 2 : 4);
  }
  bool operator==(const BrickFormat&) const = default;
};

/// The greatest texel of the first channel, in and round each of 4×4×4 parts of a brick.
struct BrickMaxima {
  static constexpr int kParts = 4;
  std::array<float, size_t{kParts} * kParts * kParts> values{};

  static size_t offset(const glm::ivec3& part) { return Grid{glm::ivec3(kParts)}.offset(part); }
};

struct Brick {
  BrickId id = 0;
  uint64_t recipe = 0;  ///< As in BrickMaker.
  Voxels texels;
  BrickMaxima maxima{};
};

/// A volume, ready to be cut into bricks. All threads share it.
struct BrickSource {
  BrickSource(Pyramid levels, const TexelCoding& texels, const glm::dvec2& range);

  Pyramid pyramid;
  BrickTree tree;
  TexelCoding coding;
  glm::vec2 ends;  ///< Of its range, which stand in for what is not a value.
  mutable SeenPeaks seen;
  mutable std::atomic<uint64_t> blocksFiltered = 0;

  /// Under which the cache holds a chain's results, so that going back to it filters nothing.
  uint64_t ownerOf(const FilterChain& chain) const;

 private:
  mutable std::mutex mutex_;
  mutable std::vector<std::pair<FilterChain, uint64_t>> owners_;
};

/// All that decides what is in a brick.
struct BrickMaker {
  std::shared_ptr<const BrickSource> source;
  BrickFormat format;
  FilterChain chain;
  FilterView view = FilterView::Raw;
  uint64_t recipe = 0;  ///< It changes with any of the above.

  /// Of one value throughout.
  Brick blank(BrickId id) const;
  Brick make(BrickId id, Progress& progress) const;
};

}  // namespace vergence
