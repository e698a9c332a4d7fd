#include <nlohmann/json.hpp>

#include "app/commands/offscreen.h"
#include "app/viewer/notices.h"
#include "engine/io/output_file.h"
#include "engine/io/png.h"
#include "engine/lumen/route.h"
#include "engine/scene/presenter.h"

namespace vergence {

void runRender(const PictureOptions& options, const std::string& output, const std::string& stats) {
  checkOutput(options, output, ".png");
  Offscreen offscreen(options, {}, {1024, 1024});
  Scene& scene = offscreen.scene();
  if (scene.lumen) {
    const LumenSettings& flight = scene.settings.lumen;
    offscreen.lookFrom(
        Route(scene.lumen->lumen().centerline).poseAt(flight.positionMm, flight.backwards));
  } else {
    scene.roomFromRas = placeToFit(scene, Side::Anterior, offscreen.rig().halfSizeM);
  }
  scene.roomFromRas = placeForCamera(offscreen.camera().completedFrom(cameraOf(scene.roomFromRas)));
  if (scene.settings.stereo.format == StereoFormat::QuadBuffer) {
    printNotice(
        {Severity::Warning, output + ": a PNG has no quad buffer; the eyes are side by side."});
  }

  std::optional<OutputFile> counts;
  if (!stats.empty()) counts.emplace(stats).write(jsonText(offscreen.drawAndCount()));
  writePng(output, Presenter().capture(offscreen.draw(), scene.settings.stereo));
  if (counts) counts->commit();
}

}  // namespace vergence
