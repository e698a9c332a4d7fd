#pragma once

#include <array>
#include <optional>

#include "engine/gl/objects.h"

namespace vergence::gl {

enum class Lap : uint8_t { Panels, Geometry, Rays, Props, Merge };
inline constexpr size_t kLapCount = 5;

/// What the GPU spent on one frame.
struct LapTimes {
  std::array<double, kLapCount> seconds{};
  double tag = 0.0;  ///< As given to `begin`.

  double operator[](Lap lap) const { return seconds.at(static_cast<size_t>(lap)); }
  double total() const;
};

/// Times the passes of frames on the GPU's clock. Results come a few frames late, and nothing
/// waits.
class Stopwatch {
 public:
  Stopwatch();

  /// If too many frames are under way, this one is not timed.
  void begin(double tag = 0.0);
  /// What has been drawn since the last call counts towards `lap`. Outside a frame, it does
  /// nothing.
  void note(Lap lap);
  void end();
  /// The latest frame that has finished since the last call.
  std::optional<LapTimes> take();

 private:
  static constexpr size_t kMostMarks = 32;

  struct Frame {
    std::array<Object<Kind::Query>, kMostMarks> queries;
    std::array<Lap, kMostMarks> laps{};
    size_t marks = 0;
    double tag = 0.0;
  };

  Frame& frameNumbered(size_t number) { return frames_.at(number % frames_.size()); }

  std::array<Frame, 4> frames_;
  size_t ended_ = 0;
  size_t taken_ = 0;
  bool running_ = false;
};

}  // namespace vergence::gl
