#pragma once

#include "app/planning/planning_options.h"
#include "app/viewer/notices.h"
#include "engine/scene/scene.h"
#include "engine/trace/tracer.h"

namespace vergence {

/// Grows and corrects the traces of the shown scan, a section at a time and on another thread.
class TraceEditor {
 public:
  TraceEditor(Scene& scene, const PlanningOptions& options, Notices& notices)
      : scene_(scene), options_(options), notices_(notices) {}

  /// From an outline or a point, drawn by someone who looks along `forwardRas`. It grows away from
  /// them, and then the other way.
  void begin(const Outline& outlineRas, const glm::dvec3& forwardRas);
  /// The chosen trace's section there, from which it then goes on.
  void correct(const Outline& outlineRas);
  void goOn(bool backwards);
  void stop();
  /// Drops what was followed beyond the cursor's section.
  void cutAtCursor();
  void remove();
  void undo();
  /// Throws Error.
  void exportSwc(const std::filesystem::path& path);

  /// Returns whether a trace has changed.
  bool update(double seconds);
  bool running() const { return run_.has_value(); }
  bool canUndo() const { return !before_.empty(); }

  /// Null if there is none.
  const Trace* chosen() const;
  size_t chosenIndex() const { return chosen_; }
  void choose(size_t index);
  /// Puts the cursor, and the slices' centre, on a section of the chosen trace.
  void show(size_t section);

 private:
  enum class Aim : uint8_t { Begin, Correct, Grow };
  struct Run {
    Aim aim = Aim::Grow;
    bool backwards = false;
    bool thenBackwards = false;
    bool quiet = false;  ///< Its other end was lost, and word of that must not be replaced.
  };

  Traces& traces() { return scene_.shownScan()->origin.traces; }
  /// Returns whether there is a scan. What was under way in another is dropped.
  bool followShownScan();
  void remember();
  void startJob(std::function<TraceStep(const Tracer&, Progress&)> work);
  void seek(Aim aim, const Outline& outlineRas, const glm::dvec3& forwardInScan);
  void take(Run run, const TraceTip& tip);
  void end(const Run& run, TraceEnd why);
  void grow(bool backwards);

  Scene& scene_;
  const PlanningOptions& options_;
  Notices& notices_;
  uint64_t scan_ = 0;
  size_t chosen_ = 0;
  std::vector<Traces> before_;
  std::optional<Run> run_;
  std::unique_ptr<Job<TraceStep>> job_;
  double sinceStepS_ = 0.0;
  bool changed_ = false;
};

}  // namespace vergence
