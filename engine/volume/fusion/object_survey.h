// What the data says about each labelled object, so that the user need not.
#pragma once

#include <map>
#include <memory>

#include "engine/volume/fusion/labels.h"

namespace vergence {

/// A scan's voxels, and where they have been put.
struct PlacedVolume {
  int number = 0;
  std::shared_ptr<const Volume> volume;
  Grid grid;

  bool operator==(const PlacedVolume&) const = default;
};

struct ObjectFacts {
  size_t voxels = 0;
  Box boxIndex = kEmptyBox;
  /// For each scan in which it is brighter than what is round it, the value midway between.
  std::map<int, double> levels;
  int clearestScan = 0;   ///< The one of those whose level parts the two best, or 0.
  bool encloses = false;  ///< Another object lies within its box.
};

/// By id. `labelGrid` is where the labels have been put.
std::vector<ObjectFacts> surveyObjects(const Labels& labels, const Grid& labelGrid,
                                       std::span<const PlacedVolume> scans);

}  // namespace vergence
