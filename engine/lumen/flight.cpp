#include "engine/lumen/flight.h"

#include <algorithm>

namespace vergence {

double speedMmPerS(const Lumen& lumen, const LumenSettings& settings) {
  return settings.speedMmPerS.valueOr(lumen.usualRadiusMm);
}

double roomPerMm(const Lumen& lumen, const LumenSettings& settings) {
  // Walls at this distance are easy on the eyes, and leave room for the arms and the panel.
  constexpr double kComfortableRadiusMm = 1200.0;
  return 0.001 * settings.magnification.valueOr(kComfortableRadiusMm / lumen.usualRadiusMm);
}

Similarity placeForPose(const Similarity& rasFromSeat, const Lumen& lumen,
                        const LumenSettings& settings) {
  return Similarity{.scale = roomPerMm(lumen, settings)} * inverse(rasFromSeat);
}

// No stride is longer than the way to the nearest wall, so none can pass through it.
glm::dvec3 slideInside(const Wall& wall, glm::dvec3 pointRas, const glm::dvec3& stepMm,
                       double marginMm) {
  constexpr int kMostStrides = 24;
  double leftMm = glm::length(stepMm);
  WallPoint near = wall.nearest(pointRas);
  for (int stride = 0; stride < kMostStrides && leftMm > 0.0; ++stride) {
    const double lengthMm = std::min(leftMm, 0.5 * near.distanceMm);
    leftMm -= lengthMm;
    glm::dvec3 next = pointRas + lengthMm * glm::normalize(stepMm);
    WallPoint nextNear = wall.nearest(next);
    const double keptMm = std::min(marginMm, near.distanceMm);
    if (nextNear.distanceMm < keptMm) {
      next = nextNear.ras + keptMm * glm::normalize(next - nextNear.ras);
      nextNear = wall.nearest(next);
      if (nextNear.distanceMm < 0.25 * marginMm && nextNear.distanceMm < 0.999 * keptMm) break;
    }
    pointRas = next;
    near = nextNear;
  }
  return pointRas;
}

void Flight::advance(LumenSettings& settings, const glm::dvec3& thrust, double seconds,
                     const glm::dvec3& headMm) {
  constexpr double kEasingS = 0.25;
  constexpr double kLongestFrameS = 0.25;
  const bool steered = settings.positionMm != positionMm_ || settings.backwards != backwards_;
  if (settings.backwards != backwards_ || (free_ && !settings.freeFlight)) rejoin(settings);
  if (settings.freeFlight) playing_ = false;
  onPath_ = onPath_ || steered || (!settings.freeFlight && (playing_ || thrust.z != 0.0));

  // The time before it starts to move was spent at rest.
  seconds = std::min(seconds, pace() > 0.0 ? kLongestFrameS : 0.02);
  const glm::dvec3 wanted =
      settings.freeFlight ? thrust : glm::dvec3(0, 0, (look_ * thrust).z - (playing_ ? 1 : 0));
  velocity_ = glm::mix(wanted, velocity_, std::exp(-seconds / kEasingS));
  if (wanted == glm::dvec3(0.0) && pace() < 0.02) velocity_ = wanted;
  const glm::dvec3 stepMm = velocity_ * speedMmPerS(*lumen_, settings) * seconds;

  if (onPath_) {
    const double onward = settings.freeFlight ? 0.0 : (settings.backwards ? stepMm.z : -stepMm.z);
    const double unboundedMm = settings.positionMm + onward;
    settings.positionMm = std::clamp(unboundedMm, 0.0, route_.lengthMm());
    if (settings.positionMm != unboundedMm) halt();
    pose_ = route_.poseAt(settings.positionMm, settings.backwards) * Similarity{.rotation = look_};
  }
  if (settings.freeFlight && stepMm != glm::dvec3(0.0)) moveFreely(stepMm, headMm, settings);
  positionMm_ = settings.positionMm;
  backwards_ = settings.backwards;
  free_ = settings.freeFlight;
}

void Flight::nudge(double stepMm, LumenSettings& settings) {
  if (settings.freeFlight) {
    moveFreely({0.0, 0.0, -stepMm}, glm::dvec3(0.0), settings);
  } else {
    settings.positionMm += settings.backwards ? -stepMm : stepMm;
  }
}

void Flight::turn(const glm::dvec2& degrees) {
  if (degrees == glm::dvec2(0.0)) return;
  const glm::dquat yaw = rotationFromDegrees({degrees.x, 0.0, 0.0});
  const glm::dquat pitch = rotationFromDegrees({0.0, degrees.y, 0.0});
  if (onPath_) {
    look_ = glm::normalize(yaw * look_ * pitch);
  } else {
    pose_.rotation = glm::normalize(pose_.rotation * yaw * pitch);
  }
}

void Flight::moveFreely(const glm::dvec3& stepMm, const glm::dvec3& headMm,
                        LumenSettings& settings) {
  constexpr double kMarginInRadii = 0.08;
  const glm::dvec3 head = pose_ * headMm;
  const glm::dvec3 step = pose_.rotation * stepMm;
  // Whoever has put their head through the wall, or is in a gap, may fly back in.
  pose_.translation +=
      lumen_->wall.encloses(head)
          ? slideInside(lumen_->wall, head, step, kMarginInRadii * lumen_->usualRadiusMm) - head
          : step;
  notePlace(settings);
}

void Flight::jumpTo(const Similarity& rasFromSeat, LumenSettings& settings) {
  pose_ = rasFromSeat;
  halt();
  backwards_ = settings.backwards;
  notePlace(settings);
}

void Flight::rejoin(LumenSettings& settings) {
  onPath_ = true;
  look_ = kNoRotation;
  velocity_ = glm::dvec3(0.0);
  pose_ = route_.poseAt(settings.positionMm, settings.backwards);
}

void Flight::setPlaying(bool playing, LumenSettings& settings) {
  playing_ = playing;
  if (!playing) return;
  settings.freeFlight = false;
  // At the end, there is only the way back.
  if (settings.positionMm == (settings.backwards ? 0.0 : route_.lengthMm()))
    settings.backwards = !settings.backwards;
}

void Flight::halt() {
  playing_ = false;
  velocity_ = glm::dvec3(0.0);
}

void Flight::notePlace(LumenSettings& settings) {
  onPath_ = false;
  look_ = kNoRotation;
  const size_t point = pointBeside(*lumen_, pose_.translation);
  if (!route_.passes(point)) chooseWay(point);
  positionMm_ = settings.positionMm = lumen_->centerline[point].distanceMm;
}

}  // namespace vergence
