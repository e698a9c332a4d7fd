#pragma once

#include "app/viewer/notices.h"
#include "engine/io/video.h"
#include "engine/scene/renderer.h"

namespace vergence {

/// Records the instrument's path into the scene, and replays it, to the screen or into a video.
class PathRecorder {
 public:
  enum class State : uint8_t { Idle, Recording, Playing, Filming };

  PathRecorder(Scene& scene, Notices& notices) : scene_(scene), notices_(notices) {}

  /// Call once a frame, after steering. While filming it draws one frame of the video. Throws
  /// Error.
  void update(double seconds, Renderer& renderer);

  /// Goes on from the end of the path, so that no recording is lost to a slip of the hand.
  void record();
  void play();
  /// Throws Error.
  void film(const std::filesystem::path& video);
  void stop();
  void scrubTo(double seconds);

  State state() const { return state_; }
  double seconds() const { return seconds_; }
  double duration() const {
    return scene_.scopePath.empty() ? 0.0 : scene_.scopePath.back().seconds;
  }

 private:
  void addKey();

  Scene& scene_;
  Notices& notices_;
  State state_ = State::Idle;
  double seconds_ = 0.0;
  std::unique_ptr<VideoFile> video_;
  std::filesystem::path videoPath_;
  gl::Target frame_;
};

}  // namespace vergence
