#pragma once

#include "app/controls/intents.h"

namespace vergence {

/// Finds what a ray meets in all of a scene's trees, on another thread, as it may need the disk.
class TreePicker {
 public:
  struct Found {
    size_t tree = 0;  ///< As the scene lists them.
    TreeHit hit;
    double distanceM = 0.0;
  };

  /// `pixel` and `finestPx` are as in TreeRay.
  void aim(const Scene& scene, const Pointing& ray, double pixel, double finestPx);
  /// Returns whether `found` is new.
  bool advance();
  const std::optional<Found>& found() const { return found_; }
  bool busy() const { return inquiry_.busy(); }

 private:
  Inquiry<uint64_t, std::optional<Found>> inquiry_;
  uint64_t asked_ = 0;
  std::optional<Found> found_;
};

}  // namespace vergence
