#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "app/commands/picture_options.h"
#include "app/commands/report.h"
#include "app/viewer/notices.h"
#include "engine/core/error.h"
#include "engine/io/output_file.h"
#include "engine/scene/source.h"
#include "engine/volume/itk/registration.h"

namespace vergence {
namespace {

Volume volumeToRegister(const PictureOptions& options, size_t which, Progress& progress) {
  const std::string& source = options.sources.at(which);
  Dataset dataset = readSource(source, readOptionsOf(options), progress, options.lookIn);
  if (!std::holds_alternative<Volume>(dataset.content)) {
    throw Error(
        source,
        fmt::format("it is a {}, and only volumes can be registered", kindOf(dataset.content)),
        "Give two scans");
  }
  for (const std::string& warning : warningsOf(dataset.provenance))
    printNotice({Severity::Warning, warning});
  return std::get<Volume>(std::move(dataset.content));
}

}  // namespace

void runRegister(const PictureOptions& options, const std::string& output, const std::string& moved,
                 bool json) {
  checkOutput(options, output, ".json");
  checkOutput(options, moved, "");
  if (!moved.empty()) checkWritable(moved);
  OutputFile file(output);
  Progress progress;
  const Volume fixed = volumeToRegister(options, 0, progress);
  Volume moving = volumeToRegister(options, 1, progress);
  const Registration result = registerRigidly(
      fixed, moving, {}, fmt::format("{}", fmt::join(options.sources, " and ")), progress);
  if (result.doubtful()) {
    printNotice({Severity::Warning,
                 options.sources.back() +
                     ": it has little in common with the fixed scan, so the result may be wrong."});
  }
  ScanStyle style;
  style.place(moving.grid, result.fixedFromMoving);
  const Json report{{"version", 1},
                    {"fixed_from_moving", rowsOf(toMatrix(result.fixedFromMoving))},
                    {"shift", listOf(style.shiftMm)},
                    {"turn", listOf(style.turnDegrees)},
                    {"mutual_information", result.information},
                    {"overlap", result.overlap}};
  file.write(jsonText(report));
  if (!moved.empty()) {
    moving.grid.rasFromIndex = toMatrix(result.fixedFromMoving) * moving.grid.rasFromIndex;
    writeContent(moved, std::move(moving));
  }
  file.commit();
  printReport(report, json);
}

}  // namespace vergence
