// The exact Euclidean distance transform of Felzenszwalb and Huttenlocher, "Distance Transforms of
// Sampled Functions" (2012): along each axis in turn, the lower envelope of parabolas.
#include <tbb/parallel_for.h>

#include <cmath>

#include "engine/data/raster.h"

namespace vergence {
namespace {

class Envelope {
 public:
  /// A zero hides all beyond it, so each stretch between two zeros is a problem of its own.
  void transformLine(float* line, ptrdiff_t stride, int count, double spacing) {
    for (int start = 0; start + 1 < count; ++start) {
      if (line[(start + 1) * stride] == 0.0F) continue;
      int end = start + 1;
      while (line[end * stride] != 0.0F) ++end;
      transformStretch(line + (start * stride), stride, end - start, spacing);
      start = end - 1;
    }
  }

 private:
  struct Parabola {
    double place;
    double height;
    double lowestFrom;
  };

  void transformStretch(float* line, ptrdiff_t stride, int last, double spacing) {
    parabolas_.assign(1, {0.0, 0.0, -HUGE_VAL});
    for (int i = 1; i <= last; ++i) {
      Parabola next{i * spacing, line[i * stride], 0.0};
      for (;; parabolas_.pop_back()) {
        const Parabola& top = parabolas_.back();
        next.lowestFrom = 0.5 * (((next.height - top.height) / (next.place - top.place)) +
                                 next.place + top.place);
        if (next.lowestFrom > top.lowestFrom) break;
      }
      parabolas_.push_back(next);
    }
    size_t lowest = 0;
    for (int i = 1; i < last; ++i) {
      const double place = i * spacing;
      while (lowest + 1 < parabolas_.size() && parabolas_[lowest + 1].lowestFrom < place) ++lowest;
      const double away = place - parabolas_[lowest].place;
      line[i * stride] = static_cast<float>((away * away) + parabolas_[lowest].height);
    }
  }

  std::vector<Parabola> parabolas_;
};

}  // namespace

Raster<float> distancesWithin(const Raster<uint8_t>& raster, uint8_t level) {
  constexpr float kUnknown = 1e12F;
  const Grid& grid = raster.grid;
  const glm::ivec3 size = grid.size;
  // In finest spacings, so that squares neither overflow nor vanish whatever the scan's unit.
  const auto unit = static_cast<float>(grid.finestSpacingMm());
  const glm::dvec3 spacing = grid.spacingMm() / grid.finestSpacingMm();
  const auto sliceStride = static_cast<ptrdiff_t>(grid.offset({0, 0, 1}));
  Raster<float> result(grid);
  tbb::parallel_for(0, size.z, [&](int z) {
    Envelope envelope;
    for (int y = 0; y < size.y; ++y) {
      std::ranges::transform(raster.row(y, z), result.row(y, z).begin(),
                             [level](uint8_t value) { return value < level ? kUnknown : 0.0F; });
      envelope.transformLine(&result[{0, y, z}], 1, size.x, spacing.x);
    }
    for (int x = 0; x < size.x; ++x)
      envelope.transformLine(&result[{x, 0, z}], size.x, size.y, spacing.y);
  });
  tbb::parallel_for(0, size.y, [&](int y) {
    Envelope envelope;
    for (int x = 0; x < size.x; ++x)
      envelope.transformLine(&result[{x, y, 0}], sliceStride, size.z, spacing.z);
    for (int z = 0; z < size.z; ++z) {
      for (float& value : result.row(y, z)) value = value > 0.0F ? unit * std::sqrt(value) : 0.0F;
    }
  });
  return result;
}

}  // namespace vergence
