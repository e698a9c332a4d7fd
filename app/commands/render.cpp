#include <nlohmann/json.hpp>

#include "app/commands/offscreen.h"
#include "app/viewer/notices.h"
#include "engine/core/error.h"
#include "engine/io/output_file.h"
#include "engine/io/png.h"
#include "engine/scene/presenter.h"

namespace vergence {

void runRender(const PictureOptions& options, const std::string& output, const std::string& stats) {
  checkOutput(options, output, ".png");
  checkOutput(options, stats, "");
  Offscreen offscreen(options, {}, {1024, 1024});
  const Scene& scene = offscreen.scene();
  offscreen.frame();
  if (scene.settings.stereo.format == StereoFormat::QuadBuffer) {
    printNotice(
        {Severity::Warning, output + ": a PNG has no quad buffer; the eyes are side by side."});
  }

  std::optional<OutputFile> counts;
  if (!stats.empty()) counts.emplace(stats).write(jsonText(offscreen.drawAndCount()));
  writePng(output, Presenter().capture(offscreen.draw(), scene.settings.stereo));
  if (counts) counts->commit();
}

void runCase(const PictureOptions& options, const std::string& output) {
  if (!isCaseName(output))
    throw UsageError(output, "a case is a .json file", "End the name in .json");
  Offscreen offscreen(options, {}, {1024, 1024});
  offscreen.frame();
  writeCase(output, snapshotOf(offscreen.scene()));
}

}  // namespace vergence
