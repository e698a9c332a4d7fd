#pragma once

#include "app/study/answering.h"
#include "engine/study/log.h"
#include "engine/study/trial/stimuli.h"
#include "engine/study/trial/trial_painter.h"

namespace vergence::study {

/// Takes one participant through a schedule, screen by screen. It knows nothing of windows,
/// headsets or files. Times are in seconds, on any steady clock.
class Proctor {
 public:
  using Keep = std::function<void(Record&, std::span<const TrackSample>)>;

  /// `preface`, if any, is a page for the experimenter. `keep` gets each row as it ends. A later
  /// `run` has other pictures, as the last one may have been seen before a crash.
  Proctor(Schedule schedule, Stimuli& stimuli, const std::string& preface, Keep keep,
          uint32_t run = 1);

  /// Call once a frame. While nobody can be `attending`, no trial starts, and one under way is
  /// void.
  void update(double now, bool attending, const glm::dvec2& stimulusHalfSizeM);
  /// It is ignored until the screen has been displayed.
  void follow(const Gesture& gesture, double now);
  /// Voids any trial under way, and waits for the participant.
  void interrupt();
  /// Logs what is under way, and ends.
  void leave();

  /// The screen has been displayed for the first time, at `when` and with these views.
  void displayed(double when, std::span<const View> views, const glm::ivec2& eyePixels,
                 bool tracked);
  /// Notes a frame of the trial, and how many were dropped before it.
  void noteFrame(double now, TrackSample sample, double dropped);

  bool awaitsDisplay() const { return !shownAt_; }
  bool ended() const { return phase_ == Phase::Ended; }
  bool inTrial() const { return phase_ == Phase::First || phase_ == Phase::Trial; }
  /// For how long nothing will change by itself.
  double patienceS(double now) const;
  Taking taking() const;
  const Schedule& schedule() const { return schedule_; }
  /// For the experimenter.
  std::string doing() const;

  /// All that is to be drawn. `screen` counts the screens.
  struct Showing {
    int screen = 0;
    Card card{};
    const Condition* condition = nullptr;  ///< Null while no stimulus is shown.
    Similarity roomFromRas{};
    std::optional<glm::dvec3> pointerRoom{};
    size_t marks = 0;

    bool operator==(const Showing&) const = default;
  };
  const Showing& showing() const { return showing_; }
  const Record& record() const { return record_; }
  Scene& scene() const { return *scene_; }

 private:
  enum class Phase : uint8_t {
    Preface,
    Page,
    Question,
    Pause,
    First,
    Trial,
    Confidence,
    Feedback,
    Suspended,
    Thanks,
    Ended
  };

  void enter(Phase phase, Card card, const Condition* condition = nullptr);
  void enterPage(Phase phase, const std::string& text, std::vector<std::string> buttons);
  void begin();
  void showStimulus(Phase phase);
  void runTrial(double seconds);
  void place(const Gesture& gesture, double now);
  void answer(const Gesture& gesture, double now);
  void finish(std::string_view status);
  double deadlineS() const;

  Schedule schedule_;
  Stimuli& stimuli_;
  Keep keep_;
  uint32_t salt_;
  Phase phase_ = Phase::Preface;
  Item item_;
  Record record_;
  std::vector<TrackSample> track_;
  Showing showing_;
  Scene* scene_ = nullptr;
  std::optional<double> shownAt_;
  std::optional<Voyage> voyage_;
  Chooser chooser_;
  Wand wand_;
  std::optional<Job<Record>> layout_;
};

}  // namespace vergence::study
