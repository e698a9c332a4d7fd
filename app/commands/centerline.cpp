#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "app/commands/lumen_report.h"
#include "app/commands/picture_options.h"
#include "app/viewer/notices.h"
#include "app/viewer/viewer_settings.h"
#include "engine/io/output_file.h"
#include "engine/scene/source.h"

namespace vergence {
namespace {

/// A gap has no rows, and what follows it is a new branch, so that no reader draws it as lumen. A
/// side branch starts with the point that it forks from.
std::string centerlineCsv(const Centerline& centerline) {
  std::string text = "x,y,z,radius,branch\n";
  int branch = -1;
  const auto addRow = [&](const PathPoint& point) {
    text += fmt::format("{:.7g},{:.7g},{:.7g},{:.4g},{}\n", point.ras.x, point.ras.y, point.ras.z,
                        point.radiusMm, branch);
  };
  for (const PathPoint& point : centerline) {
    if (point.inGap()) continue;
    const PathPoint* before = point.parent < 0 ? nullptr : &centerline[point.parent];
    if (before == nullptr || before->inGap()) {
      ++branch;
    } else if (before->branch != point.branch) {
      ++branch;
      addRow(*before);
    }
    addRow(point);
  }
  return text;
}

}  // namespace

void runCenterline(const PictureOptions& options, const std::string& output, bool json) {
  checkOutput(options, output, ".csv");
  SceneSettings settings;
  ViewerSettings viewer;
  applySettings(options, declare(settings, viewer));
  OutputFile file(output);
  Progress progress;
  Dataset dataset = readSource(options.sources.at(0), viewer.reading, progress);
  Provenance& provenance = dataset.provenance;
  const Lumen lumen = prepareLumen(dataset.content, settings.lumen.finding, settings.lumen.cache,
                                   provenance.name, progress);
  std::ranges::move(warningsOf(lumen), std::back_inserter(provenance.warnings));
  file.write(centerlineCsv(lumen.centerline));
  file.commit();
  for (const std::string& warning : warningsOf(provenance))
    printNotice({Severity::Warning, warning});
  printLumenReport(describeLumen(lumen), json);
}

}  // namespace vergence
