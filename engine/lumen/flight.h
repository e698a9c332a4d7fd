#pragma once

#include "engine/lumen/lumen.h"
#include "engine/lumen/route.h"

namespace vergence {

double speedMmPerS(const Lumen& lumen, const LumenSettings& settings);
/// The room's metres for each of the patient's millimetres.
double roomPerMm(const Lumen& lumen, const LumenSettings& settings);
/// Puts a pose in the lumen at the room's origin.
Similarity placeForPose(const Similarity& rasFromSeat, const Lumen& lumen,
                        const LumenSettings& settings);

/// Where a point in the lumen ends up if it tries to move by `stepMm`. It slides along the wall,
/// and keeps `marginMm` from it wherever there is room.
glm::dvec3 slideInside(const Wall& wall, glm::dvec3 pointRas, const glm::dvec3& stepMm,
                       double marginMm);

/// Carries the viewer's seat through a lumen. The settings hold the position and the facing, so
/// whoever changes them there steers it too.
class Flight {
 public:
  /// `lumen` must outlive it.
  explicit Flight(const Lumen& lumen) : lumen_(&lumen), route_(lumen.centerline) {}

  /// One frame. `thrust` is in the seat's space and in units of the set speed; on the centerline
  /// only its forward part counts. `headMm` is where the head is in that space.
  void advance(LumenSettings& settings, const glm::dvec3& thrust, double seconds,
               const glm::dvec3& headMm = glm::dvec3(0.0));
  /// A step forwards at once.
  void nudge(double stepMm, LumenSettings& settings);
  /// To the left and upwards. On the centerline, the horizon stays level.
  void turn(const glm::dvec2& degrees);
  /// Goes anywhere at once, and stays until it is next moved along the centerline.
  void jumpTo(const Similarity& rasFromSeat, LumenSettings& settings);
  /// Back to the centerline, looking along it.
  void rejoin(LumenSettings& settings);
  /// Takes the branch that a point lies on, at whichever forks lead to it.
  void chooseWay(size_t point) { route_ = Route(lumen_->centerline, point); }

  void setPlaying(bool playing, LumenSettings& settings);
  void halt();
  bool playing() const { return playing_; }
  bool moving() const { return playing_ || velocity_ != glm::dvec3(0.0); }
  /// As a share of the set speed.
  double pace() const { return glm::length(velocity_); }
  const Similarity& rasFromSeat() const { return pose_; }
  const Route& route() const { return route_; }

 private:
  void moveFreely(const glm::dvec3& stepMm, const glm::dvec3& headMm, LumenSettings& settings);
  void notePlace(LumenSettings& settings);

  const Lumen* lumen_;
  Route route_;
  Similarity pose_;
  glm::dquat look_ = kNoRotation;
  glm::dvec3 velocity_{0.0};
  bool playing_ = false;
  bool onPath_ = true;
  /// As the settings had them after the last frame.
  double positionMm_ = -1.0;
  bool backwards_ = false;
  bool free_ = false;
};

}  // namespace vergence
