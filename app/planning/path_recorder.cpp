#include "app/planning/path_recorder.h"

#include <algorithm>

#include "engine/core/error.h"

namespace vergence {
namespace {

constexpr int kFilmPixels = 720;
constexpr int kFilmFramesPerSecond = 30;

}  // namespace

void PathRecorder::addKey() {
  scene_.scopePath.push_back({seconds_, poseOf(scene_.settings.scope, scene_.scansBoxRas())});
}

void PathRecorder::update(double seconds, Renderer& renderer) {
  constexpr double kKeyEveryS = 0.1;
  constexpr double kLongestFrameS = 1.0;
  if (scene_.scopePath.empty() || scene_.scans.empty()) stop();
  if (state_ == State::Idle) return;
  if (state_ == State::Recording) {
    seconds_ += std::min(seconds, kLongestFrameS);
    if (seconds_ >= duration() + kKeyEveryS) addKey();
    return;
  }
  scrubTo(seconds_);
  const bool last = seconds_ >= duration();
  seconds_ +=
      state_ == State::Filming ? 1.0 / kFilmFramesPerSecond : std::min(seconds, kLongestFrameS);
  try {
    if (video_) {
      renderer.drawScope(scene_, kFilmPixels, frame_, true);
      video_->write(gl::readImage(frame_.region()));
    }
    if (video_ && last) {
      video_->commit();
      notices_.add(Severity::Note, "Saved " + videoPath_.string());
    }
  } catch (const Error&) {
    stop();
    throw;
  }
  if (last) stop();
}

void PathRecorder::record() {
  constexpr double kJoinS = 1.0;
  stop();
  seconds_ = scene_.scopePath.empty() ? 0.0 : duration() + kJoinS;
  addKey();
  state_ = State::Recording;
}

void PathRecorder::play() {
  stop();
  if (seconds_ >= duration()) seconds_ = 0.0;
  state_ = State::Playing;
}

void PathRecorder::film(const std::filesystem::path& video) {
  stop();
  video_ = std::make_unique<VideoFile>(video, glm::ivec2(kFilmPixels), kFilmFramesPerSecond, "");
  videoPath_ = video;
  seconds_ = 0.0;
  state_ = State::Filming;
}

void PathRecorder::stop() {
  if (state_ == State::Recording && !scene_.scopePath.empty() && seconds_ > duration()) addKey();
  state_ = State::Idle;
  seconds_ = std::min(seconds_, duration());
  video_.reset();
}

void PathRecorder::scrubTo(double seconds) {
  if (scene_.scopePath.empty()) return;
  seconds_ = std::clamp(seconds, 0.0, duration());
  setPose(scene_.settings.scope, poseAlong(scene_.scopePath, seconds_));
}

}  // namespace vergence
