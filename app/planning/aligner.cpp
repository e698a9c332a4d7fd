#include "app/planning/aligner.h"

#include <fmt/format.h>

#include <algorithm>

#include "engine/scene/slices.h"

namespace vergence {

const Scan* Aligner::scanWith(uint64_t serial) const {
  const auto found =
      std::ranges::find(scene_.scans, serial, [](const Scan& scan) { return scan.gpu.serial(); });
  return found != scene_.scans.end() ? &*found : nullptr;
}

void Aligner::place(const Scan& scan, const Similarity& placement) {
  scene_.settings.fusion.scans[scan.number()].place(scan.gpu.grid(), placement);
}

void Aligner::start() {
  const Scan* fixed = scene_.shownScan();
  const Scan* moving = secondScan(scene_);
  if (job_ || fixed == nullptr || moving == nullptr) return;
  fixed_ = fixed->gpu.serial();
  moving_ = moving->gpu.serial();
  job_ = std::make_unique<Job<Registration>>(
      [still = fixed->gpu.sharedVolume(), moved = moving->gpu.sharedVolume(),
       from = inverse(scene_.placementOf(*fixed)) * scene_.placementOf(*moving),
       name = fixed->origin.provenance.name + " and " + moving->origin.provenance.name](
          Progress& progress) { return registerRigidly(*still, *moved, from, name, progress); });
}

void Aligner::cancel() {
  if (job_) job_->cancel();
}

void Aligner::update() {
  if (!job_ || !job_->finished()) return;
  Registration result;
  try {
    result = std::exchange(job_, nullptr)->take();
  } catch (const Cancelled&) {
    return;
  }
  const Scan* fixed = scanWith(fixed_);
  const Scan* moving = scanWith(moving_);
  if (fixed == nullptr || moving == nullptr) return;
  const Similarity before = scene_.placementOf(*moving);
  const Similarity after = scene_.placementOf(*fixed) * result.fixedFromMoving;
  before_.emplace_back(moving_, before);
  place(*moving, after);
  if (result.doubtful()) {
    notices_.add(Severity::Warning,
                 "The two scans have little in common, so the result may be wrong.");
  }
  const glm::dvec3 centre = moving->gpu.grid().boundsRas().centre();
  const double cosine = std::min(std::abs(glm::dot(before.rotation, after.rotation)), 1.0);
  notices_.add(Severity::Note,
               fmt::format("Registered: moved by {:.1f} mm and {:.1f}°. Check the slices.",
                           glm::distance(before * centre, after * centre),
                           glm::degrees(2.0 * std::acos(cosine))));
}

void Aligner::remember() {
  if (const Scan* moving = secondScan(scene_))
    before_.emplace_back(moving->gpu.serial(), scene_.placementOf(*moving));
}

void Aligner::move(const Similarity& motionRas) {
  if (const Scan* moving = secondScan(scene_))
    place(*moving, motionRas * scene_.placementOf(*moving));
}

void Aligner::undo() {
  if (before_.empty()) return;
  if (const Scan* scan = scanWith(before_.back().first)) place(*scan, before_.back().second);
  before_.pop_back();
}

}  // namespace vergence
