#include "engine/gl/stopwatch.h"

#include <numeric>

namespace vergence::gl {

double LapTimes::total() const {
  return std::reduce(seconds.begin(), seconds.end());
}

Stopwatch::Stopwatch() {
  for (Frame& frame : frames_) {
    for (Object<Kind::Query>& query : frame.queries) {
      GLuint name = 0;
      glCreateQueries(GL_TIMESTAMP, 1, &name);
      query = Object<Kind::Query>(name);
    }
  }
}

void Stopwatch::begin(double tag) {
  running_ = ended_ - taken_ < frames_.size();
  if (!running_) return;
  frameNumbered(ended_).marks = 0;
  frameNumbered(ended_).tag = tag;
  note({});
}

void Stopwatch::note(Lap lap) {
  if (!running_) return;
  Frame& frame = frameNumbered(ended_);
  // With none left, the last mark moves on, so that at least the total is right.
  if (frame.marks < kMostMarks) frame.laps.at(frame.marks++) = lap;
  glQueryCounter(frame.queries.at(frame.marks - 1).name(), GL_TIMESTAMP);
}

void Stopwatch::end() {
  if (std::exchange(running_, false)) ++ended_;
}

std::optional<LapTimes> Stopwatch::take() {
  std::optional<LapTimes> latest;
  for (; taken_ < ended_; ++taken_) {
    const Frame& frame = frameNumbered(taken_);
    GLint available = GL_FALSE;
    glGetQueryObjectiv(frame.queries.at(frame.marks - 1).name(), GL_QUERY_RESULT_AVAILABLE,
                       &available);
    if (available == GL_FALSE) break;
    LapTimes& times = latest.emplace(LapTimes{.tag = frame.tag});
    GLuint64 before = 0;
    for (size_t i = 0; i < frame.marks; ++i) {
      GLuint64 now = 0;
      glGetQueryObjectui64v(frame.queries.at(i).name(), GL_QUERY_RESULT, &now);
      if (i > 0 && now > before) {
        times.seconds.at(static_cast<size_t>(frame.laps.at(i))) +=
            1e-9 * static_cast<double>(now - before);
      }
      before = std::max(before, now);
    }
  }
  return latest;
}

}  // namespace vergence::gl
