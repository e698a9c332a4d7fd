#pragma once

#include "app/headset/headset_view.h"
#include "app/study/proctor.h"
#include "app/study/study_request.h"
#include "app/window/side_window.h"
#include "engine/study/trial/run_file.h"

namespace vergence::study {

/// A study while it has the window, and the headset if there is one. Every call may throw Error;
/// all that was answered until then is on the disk.
class StudyRun {
 public:
  /// All that it is given must outlive it.
  StudyRun(StudyRequest request, Window& window, HeadsetView* headset, Renderer& renderer,
           const Presenter& presenter);
  StudyRun(const StudyRun&) = delete;
  StudyRun& operator=(const StudyRun&) = delete;
  ~StudyRun();

  /// Otherwise frames do it, a little at a time.
  void openAll();
  /// For how long the caller may wait for the window's events before the next frame.
  double patienceS() const;
  /// Returns false once it is over.
  bool frame();
  /// How it ended, as a sentence.
  std::string outcome() const;

 private:
  /// What a new screen was drawn with, until it is known to have been displayed.
  struct Onset {
    double when = 0.0;
    std::vector<View> views;
    glm::ivec2 eyePixels{0};
  };

  void start();
  void keep(Record& record, std::span<const TrackSample> track);
  void readWindow(std::vector<Gesture>& gestures);
  void act(std::vector<Gesture>& gestures, const CardPlace& place, bool attending);
  void frameOnMonitor();
  void frameInHeadset(HeadsetView& headset);
  void draw(const CardPlace& place, int cardPixels, std::vector<Prop> props,
            std::span<const View> views, const glm::ivec2& eyePixels);
  void noteDrawn(std::span<const View> views, const glm::ivec2& eyePixels, double latencyS);
  void drawConsole();
  Proctor::Showing showing() const;
  Scene& scene();
  std::string progressLine() const;

  StudyRequest request_;
  Window& window_;
  HeadsetView* headset_;
  Renderer& renderer_;
  const Presenter& presenter_;
  Stimuli stimuli_;
  std::optional<Log> log_;
  std::optional<Proctor> proctor_;
  std::optional<SideWindow> sideWindow_;

  TrialPainter painter_;
  CardPainter cards_;
  CardPainter console_;
  EyeImages images_;
  WindowGestures keys_;
  HandGestures hands_;
  DesktopLayout layout_;
  Proctor::Showing drawn_;
  std::optional<Onset> onset_;
  glm::dvec3 startRoom_{0.0};  // where the head was as the trial began
  glm::dvec3 seatRoom_{0.0};   // the origin of what is drawn

  Display display_;
  std::vector<std::string> warnings_;
  std::string lastAnswer_;
  double now_ = 0.0;
  double lastFrameS_ = 0.0;
  double lastConsoleS_ = 0.0;
  bool described_ = false;
  bool leaving_ = false;
};

}  // namespace vergence::study
