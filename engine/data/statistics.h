#pragma once

#include <array>

#include "engine/data/volume.h"

namespace vergence {

/// What a scan's values are like. Padding, NaN and infinities are left out of all of it.
struct Statistics {
  glm::dvec2 range{0.0};  ///< The least and greatest value, exactly.
  /// Counts across `range`. Like the rest below, they come from at most a quarter million voxels.
  std::array<float, 256> histogram{};
  bool hounsfield = false;  ///< It has both air and soft tissue where CT has them.
  /// A window for projections: it starts above the background and ends above the brightest tissue.
  glm::dvec2 window{0.0, 1.0};
  double tissue = 0.0;     ///< The median of the values above the mean.
  double filled = 0.0;     ///< The share of the voxels that are above `window`'s low end.
  double brightest = 0.0;  ///< All but a thousandth of them are at most this,
  double darkest = 0.0;    ///< and as many at least this.
};

/// `range` is for a volume that is a sample of another, and must hold its own.
Statistics measure(const Volume& volume, const std::optional<glm::dvec2>& range = {});

/// `Statistics::range` alone.
glm::dvec2 valueRange(const Volume& volume);
/// Of voxels that are scaled and padded as those of `header`. Nothing if none of them has a value.
std::optional<glm::dvec2> valueRange(const Voxels& voxels, const Volume& header);

/// The stored number for where nothing was scanned: the padding, or else that of the least value.
double backgroundOf(const Volume& volume);

/// The stored number that fills a CT outside its field of view: common, and far below air.
std::optional<double> findCtPadding(const Volume& volume);

/// Whether it is made of flat regions of whole numbers, as a segmentation is.
bool looksLikeLabels(const Volume& volume);

}  // namespace vergence
