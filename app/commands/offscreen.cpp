#include "app/commands/offscreen.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "app/viewer/notices.h"
#include "app/viewer/viewer_settings.h"
#include "engine/core/error.h"
#include "engine/lumen/flight.h"
#include "engine/scene/legends.h"
#include "engine/scene/source.h"

namespace vergence {

Offscreen::Offscreen(const PictureOptions& options, const SceneSettings& usual,
                     const glm::ivec2& usualSize)
    : camera_(options), size_(sizeOf(options).value_or(usualSize)) {
  scene_.settings = usual;
  ViewerSettings viewer;
  applySettings(options, declare(scene_.settings, viewer));
  Progress progress;
  Loaded loaded = loadSources(options.sources, viewer.reading, volumeBudget(scene_.settings),
                              lumenRequest(scene_.settings), progress);
  if (loaded.volumesLeftOut > 0) {
    throw UsageError(options.sources.back(), "only one volume is shown at a time",
                     "Give one, with any meshes and trees");
  }
  for (const std::string& warning : loaded.warnings) printNotice({Severity::Warning, warning});
  scene_.add(toGpu(std::move(loaded)));
  // A lumen's surface needs no voxels.
  if (scene_.volume && scene_.surfaceToDraw() == nullptr) scene_.volume->uploadAll();
  if (!scene_.lumen) return;
  if (scene_.surfaceToDraw() == nullptr) scene_.lumen->field().uploadAll();
  if (const double cleansedMl = scene_.lumen->lumen().cleansedMl; cleansedMl > 0.0) {
    printNotice(
        {Severity::Note,
         fmt::format(
             "{}: electronically cleansed of {:.1f} ml of fluid; lumen.cleanse=false keeps it.",
             scene_.mainOrigin().provenance.name, cleansedMl)});
  }
}

Statistics Offscreen::statistics() const {
  return scene_.volume ? scene_.volume->statistics() : Statistics();
}

ScreenRig Offscreen::rig() const {
  const StereoSettings& stereo = scene_.settings.stereo;
  return screenRig(scene_, size_, {size_.x * (stereo.isSqueezed() ? stereo.tiles().x : 1)});
}

void Offscreen::lookFrom(const Similarity& rasFromSeat) {
  if (scene_.lumen)
    scene_.roomFromRas = placeForPose(rasFromSeat, scene_.lumen->lumen(), scene_.settings.lumen);
}

Json Offscreen::drawAndCount() {
  FrameStats stats;
  draw(&stats);
  const auto rays = static_cast<double>(std::max<uint64_t>(stats.rays.rays, 1));
  const glm::dvec2 window = scene_.settings.volume.window.valueOr(statistics().window);
  return {{"mode", infoOf(scene_.settings.volume.effectiveMode()).option.name},
          {"size", {size_.x, size_.y}},
          {"views", images_.count},
          {"window", {window.x, window.y}},
          {"sampling_rate", scene_.settings.volume.samplingRate},
          {"rays", stats.rays.rays},
          {"fetches_per_ray", static_cast<double>(stats.rays.fetches) / rays},
          {"triangles_drawn", stats.triangles.x},
          {"triangles_total", stats.triangles.y},
          {"renderer", gl::describeContext()}};
}

const EyeImages& Offscreen::draw(FrameStats* stats) {
  const ScreenRig screen = rig();
  const std::vector<View> views = screen.views();
  std::vector<Prop> props;
  addLegends(props, scene_, legendsOnScreen(screen), roomFromHead(views));
  renderer_.renderForScreen(scene_, props, views, size_, images_, stats);
  return images_;
}

}  // namespace vergence
