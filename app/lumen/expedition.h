#pragma once

#include "app/controls/intents.h"
#include "app/lumen/findings.h"
#include "app/lumen/slices.h"
#include "app/lumen/survey.h"
#include "engine/lumen/flight.h"

namespace vergence {

/// The user's journey through one lumen: where they are, what they have seen and what they have
/// marked. Mouse, keys and hands act on it through intents, and the panels directly.
class Expedition {
 public:
  /// `gpu` is the scene's lumen. It must be destroyed before that is replaced.
  Expedition(Scene& scene, const GpuLumen& gpu, Notices& notices);

  /// Carries out a frame's intents, and places the scene. Returns whether its marks have changed.
  bool update(const Intents& intents, double seconds, bool inHeadset);

  /// While it is false, the lumen is looked at and handled from outside, like any other scan.
  bool inside() const { return inside_; }
  void stepOutside();
  void returnToPath();
  void togglePlaying();
  void scrubTo(double distanceMm);
  /// To a point of the centerline, on whichever branch.
  void goToPoint(size_t point);
  void goTo(const Similarity& rasFromSeat);
  void visit(const Patch& patch);
  void visitNextPatch();
  void visitBookmark(size_t index);
  void bookmarkFocus();

  /// The pin, or else where the user looks at the wall.
  const std::optional<glm::dvec3>& focusRas() const {
    return findings.pin() ? findings.pin() : gazeRas_;
  }
  std::optional<Route::Fork> nextFork() const;
  /// A little way into one of a fork's ways.
  const PathPoint& mouthOf(size_t way) const;

  const GpuLumen& gpu() const { return gpu_; }
  const Lumen& lumen() const { return gpu_.lumen(); }
  GLuint mapTexture() const { return map_.name(); }

  Flight flight;
  Findings findings;
  Survey survey;
  Slices slices;

 private:
  void steer(const Intents& intents, double seconds);
  void pick(const Pointing& rayRoom);
  bool refreshMarks();

  Scene& scene_;
  const GpuLumen& gpu_;
  gl::Texture map_;
  bool inside_ = true;
  glm::dvec3 headRas_{0.0};
  std::optional<glm::dvec3> gazeRas_;
  int findingsShown_ = -1;
  std::vector<std::pair<size_t, bool>> waysShown_;  // and whether each is the chosen one
  std::vector<Prop> fixedMarks_;
};

}  // namespace vergence
