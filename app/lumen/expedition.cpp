#include "app/lumen/expedition.h"

#include "engine/gl/target.h"
#include "engine/scene/lumen_marks.h"

namespace vergence {
namespace {

Ball beadIn(const PathPoint& mouth) {
  return {mouth.ras, 0.16 * mouth.radiusMm};
}

}  // namespace

Expedition::Expedition(Scene& scene, const GpuLumen& gpu, Notices& notices)
    : flight(gpu.lumen()), findings(gpu.lumen(), notices), survey(gpu), scene_(scene), gpu_(gpu) {
  gl::upload(map_, gpu.overview().picture);
}

bool Expedition::update(const Intents& intents, double seconds, bool inHeadset) {
  const FlightIntents& asked = intents.flight;
  const LumenSettings& settings = scene_.settings.lumen;
  if (asked.pick) pick(*asked.pick);  // First, as it was aimed at the last frame's picture.
  if (asked.bookmark && findings.selected()) findings.clearPin();
  if (asked.bookmark) bookmarkFocus();
  if (asked.nextPatch) visitNextPatch();
  if (asked.togglePlaying) togglePlaying();
  if (inside_) steer(intents, seconds);
  const bool dims = inside_ && inHeadset && settings.vignette;
  const double turning = settings.snapDegrees > 0.0 ? 0.0 : std::abs(asked.yaw);
  scene_.vignette = dims ? 0.9 * std::min(1.5 * std::max(flight.pace(), turning), 1.0) : 0.0;

  const Similarity rasFromHead = inverse(scene_.roomFromRas) * intents.roomFromHead;
  headRas_ = rasFromHead.translation;
  if (inside_) findings.follow(headRas_);
  if (!intents.looksAtPanel) {
    const auto hit = lumen().wall.hit(headRas_, rasFromHead.rotation * glm::dvec3(0, 0, -1));
    if (hit) gazeRas_ = hit->ras;
  }
  return refreshMarks();
}

void Expedition::steer(const Intents& intents, double seconds) {
  constexpr double kRadiiPerClick = 0.25;
  constexpr double kSmoothTurnDegreesPerS = 60.0;
  const FlightIntents& asked = intents.flight;
  LumenSettings& settings = scene_.settings.lumen;
  if (intents.grab.scale != 1.0) {
    const double wanted = 1000.0 * roomPerMm(lumen(), settings) * intents.grab.scale;
    settings.magnification = {false, std::clamp(wanted, 1.0, 2000.0)};
  }
  if (asked.clicks != 0.0) {
    const double stepMm = asked.clicks * kRadiiPerClick * lumen().usualRadiusMm;
    flight.nudge(stepMm, settings);
  }
  const double yawDegrees = settings.snapDegrees > 0.0
                                ? settings.snapDegrees * asked.flicks
                                : kSmoothTurnDegreesPerS * asked.yaw * std::min(seconds, 0.1);
  flight.turn(asked.lookDegrees - glm::dvec2(yawDegrees, 0.0));
  flight.advance(settings, asked.thrust, seconds,
                 intents.roomFromHead.translation / roomPerMm(lumen(), settings));
  scene_.roomFromRas = placeForPose(flight.rasFromSeat(), lumen(), settings);
}

void Expedition::pick(const Pointing& rayRoom) {
  const Similarity rasFromRoom = inverse(scene_.roomFromRas);
  const glm::dvec3 origin = rasFromRoom * rayRoom.origin;
  const glm::dvec3 direction = rasFromRoom.rotation * rayRoom.direction;
  const std::optional<WallPoint> hit = lumen().wall.hit(origin, direction);
  if (!hit) return;
  for (const auto& [way, chosen] : waysShown_) {
    const Ball bead = beadIn(mouthOf(way));
    const std::optional<double> awayMm =
        distanceToBall(origin, direction, {bead.centre, 2.5 * bead.radius});
    if (!awayMm || *awayMm == 0.0 || *awayMm > hit->distanceMm) continue;
    flight.chooseWay(way);
    return;
  }
  const Wall& wall = lumen().wall;
  findings.pick(hit->ras, hit->fromInside && wall.encloses(headRas_)
                              ? headRas_
                              : poseFacing(lumen(), wall.vertexAt(*hit)).translation);
}

bool Expedition::refreshMarks() {
  std::vector<std::pair<size_t, bool>> ways;
  if (const auto fork = nextFork()) {
    for (const size_t way : fork->ways) ways.emplace_back(way, flight.route().passes(way));
  }
  if (ways == waysShown_ && findingsShown_ == findings.revision()) return false;
  waysShown_ = std::move(ways);
  if (std::exchange(findingsShown_, findings.revision()) != findings.revision()) {
    fixedMarks_ = gapMarks(lumen());
    findings.addMarks(fixedMarks_);
  }
  scene_.marks = fixedMarks_;
  for (const auto& [way, chosen] : waysShown_) {
    scene_.marks.push_back(
        ballProp(beadIn(mouthOf(way)), chosen ? glm::vec3(0.3F, 0.95F, 0.55F) : glm::vec3(0.9F)));
  }
  return true;
}

std::optional<Route::Fork> Expedition::nextFork() const {
  const LumenSettings& settings = scene_.settings.lumen;
  return settings.backwards ? std::nullopt : flight.route().forkAfter(settings.positionMm);
}

const PathPoint& Expedition::mouthOf(size_t way) const {
  const Centerline& all = lumen().centerline;
  const double wantedMm = all[way].distanceMm + (2.5 * all[all[way].parent].radiusMm);
  const size_t tip = tipOf(all, way);
  while (way < tip && all[way].distanceMm < wantedMm && !all[way + 1].inGap()) ++way;
  return all[way];
}

void Expedition::stepOutside() {
  inside_ = false;
  flight.halt();
}

void Expedition::returnToPath() {
  inside_ = true;
  flight.rejoin(scene_.settings.lumen);
}

void Expedition::togglePlaying() {
  inside_ = true;
  flight.setPlaying(!flight.playing(), scene_.settings.lumen);
}

void Expedition::scrubTo(double distanceMm) {
  inside_ = true;
  scene_.settings.lumen.positionMm = distanceMm;
}

void Expedition::goToPoint(size_t point) {
  if (!flight.route().passes(point)) flight.chooseWay(point);
  scrubTo(lumen().centerline[point].distanceMm);
  returnToPath();
}

void Expedition::goTo(const Similarity& rasFromSeat) {
  inside_ = true;
  flight.jumpTo(rasFromSeat, scene_.settings.lumen);
}

void Expedition::visit(const Patch& patch) {
  survey.noteVisit(patch);
  findings.clearPin();
  goTo(poseFacing(lumen(), patch.vertex));
}

void Expedition::visitNextPatch() {
  if (const auto patch = survey.nextPatch(lumen().wall)) visit(*patch);
}

void Expedition::visitBookmark(size_t index) {
  findings.select(index);
  const Bookmark& bookmark = findings.bookmarks().at(index);
  if (bookmark.eyeRas != bookmark.ras) goTo(poseLookingAt(bookmark.eyeRas, bookmark.ras));
}

void Expedition::bookmarkFocus() {
  if (const std::optional<glm::dvec3> focus = focusRas()) findings.bookmark(*focus, headRas_);
}

}  // namespace vergence
