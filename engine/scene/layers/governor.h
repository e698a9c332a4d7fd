#pragma once

#include "engine/gl/stopwatch.h"

namespace vergence {

/// How much of the work on a scene is spared.
struct Economy {
  double resolution = 1.0;  ///< Of the width and of the height.
  double stepScale = 1.0;
};

/// Finds the share of a scene's full work that fits in a frame.
class Governor {
 public:
  double share() const { return share_; }
  Economy economy() const;

  /// Of a frame that was drawn with the share that is its tag.
  void note(const gl::LapTimes& times, double periodS);
  void reset() { share_ = 1.0; }

 private:
  double share_ = 1.0;
};

}  // namespace vergence
