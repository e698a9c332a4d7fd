#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "app/commands/lumen_report.h"
#include "app/commands/offscreen.h"
#include "engine/core/error.h"
#include "engine/io/output_file.h"
#include "engine/io/video.h"
#include "engine/lumen/flight.h"
#include "engine/scene/presenter.h"

namespace vergence {
namespace {

/// The saved ones, and one for each point that is to be measured.
std::vector<Bookmark> bookmarksFor(const Lumen& lumen, std::span<const glm::dvec3> measured) {
  std::vector<Bookmark> bookmarks = readBookmarks(bookmarksPath(lumen));
  for (const glm::dvec3& point : measured) {
    const glm::dvec3 onWall = lumen.wall.nearest(point).ras;
    if (glm::distance(onWall, point) > lumen.usualRadiusMm) {
      throw Error("--measure",
                  fmt::format("{:g},{:g},{:g} is {:.0f} mm from the lumen's wall", point.x, point.y,
                              point.z, glm::distance(onWall, point)),
                  "Give a point at the polyp, in RAS millimetres");
    }
    bookmarks.push_back({onWall, point, measureDome(lumen.wall, onWall), "measured"});
  }
  return bookmarks;
}

void addFlight(Json& report, Offscreen& offscreen, const GpuLumen& gpu,
               const FlightOptions& flight) {
  constexpr double kStepsPerRadius = 4.0;
  const Lumen& lumen = gpu.lumen();
  const Scene& scene = offscreen.scene();
  const double stepMm = flight.video.empty()
                            ? lumen.usualRadiusMm / kStepsPerRadius
                            : speedMmPerS(lumen, scene.settings.lumen) / flight.framesPerSecond;
  const Tour tour = tourOf(lumen.centerline, stepMm);
  const bool tracked = scene.surfaceToDraw() != nullptr && scene.settings.lumen.track;
  const Presenter presenter;
  std::optional<VideoFile> video;
  double triangles = 0.0;
  size_t views = 0;
  const auto fly = [&](std::span<const Similarity> poses) {
    for (const Similarity& pose : poses) {
      offscreen.lookFrom(pose);
      FrameStats stats;
      const EyeImages& images = offscreen.draw(&stats);
      triangles += static_cast<double>(stats.triangles.x);
      views += stats.views;
      if (flight.video.empty()) continue;
      const Image frame = presenter.capture(images, scene.settings.stereo);
      if (!video) {
        video.emplace(flight.video, frame.size, flight.framesPerSecond,
                      lumen.cleansedMl > 0.0 ? "Electronically cleansed" : "");
      }
      video->write(frame);
    }
    return tracked ? surveyCoverage(lumen.wall, gpu.readSeen()) : Coverage();
  };

  const Coverage oneWay = fly(tour.out);
  const Coverage last = flight.oneWay ? oneWay : fly(tour.back);
  if (video) video->commit();
  report.update(
      {{"frames", tour.out.size() * (flight.oneWay ? 1 : 2)},
       {"step_mm", stepMm},
       {"triangles_drawn_mean", triangles / static_cast<double>(std::max<size_t>(views, 1))},
       {"coverage_one_way", tracked ? Json(oneWay.fraction) : Json()},
       {"coverage_both_ways", tracked && !flight.oneWay ? Json(last.fraction) : Json()},
       {"missed_patches", tracked ? describePatches(last, lumen) : Json()}});
}

/// Along the path that a case has recorded for its instrument.
void filmScopePath(PictureOptions options, const FlightOptions& flight, bool json) {
  if (flight.video.empty() || !flight.report.empty() || !flight.bookmarks.empty() ||
      !flight.measured.empty()) {
    throw UsageError(options.sources.front(),
                     "its instrument's path can only be written as a video",
                     "Give --video alone, or --mode lumen to fly through a lumen");
  }
  options.settings.insert(options.settings.begin(), "scope.view=through");
  Offscreen offscreen(options, {}, glm::ivec2(720));
  Scene& scene = offscreen.scene();
  const Presenter presenter;
  const auto frames = std::lround(scene.scopePath.back().seconds * flight.framesPerSecond) + 1;
  std::optional<VideoFile> video;
  for (long frame = 0; frame < frames; ++frame) {
    setPose(scene.settings.scope,
            poseAlong(scene.scopePath, static_cast<double>(frame) / flight.framesPerSecond));
    offscreen.frame();
    const Image picture = presenter.capture(offscreen.draw(), scene.settings.stereo);
    if (!video) video.emplace(flight.video, picture.size, flight.framesPerSecond, "");
    video->write(picture);
  }
  if (video) video->commit();
  printReport({{"frames", frames}, {"seconds", scene.scopePath.back().seconds}}, json);
}

}  // namespace

void runFlythrough(const PictureOptions& options, const FlightOptions& flight, bool json) {
  checkOutput(options, flight.report, ".json");
  checkOutput(options, flight.bookmarks, ".csv");
  checkOutput(options, flight.video, "");
  SceneSettings asked;
  ViewerSettings viewer;
  const Case content = applyCaseAndSettings(options, asked, viewer);
  if (!content.scopePath.empty() && asked.volume.mode != Mode::Lumen) {
    filmScopePath(options, flight, json);
    return;
  }
  if (!content.name.empty() && asked.volume.mode != Mode::Lumen &&
      asked.scope.view != ScopeView::Off) {
    throw Error(content.name, "no path has been recorded for its instrument",
                "Record one under Plan, Scope; or give --mode lumen to fly through a lumen");
  }
  std::vector<glm::dvec3> measured;
  measured.reserve(flight.measured.size());
  for (const std::string& text : flight.measured)
    measured.push_back(pointOf("--measure", text).value_or(glm::dvec3(0.0)));
  std::optional<OutputFile> reportFile;
  std::optional<OutputFile> bookmarksFile;
  if (!flight.report.empty()) reportFile.emplace(flight.report);
  if (!flight.bookmarks.empty()) bookmarksFile.emplace(flight.bookmarks);

  // As options rather than as usual settings, since those would give way to a case's.
  PictureOptions flown = options;
  flown.settings.insert(flown.settings.begin(),
                        {"mode=lumen", "coverage.track=true",
                         flight.video.empty() ? "antialias=false" : "antialias=true"});
  Offscreen offscreen(flown, {}, glm::ivec2(flight.video.empty() ? 512 : 720));
  const std::optional<GpuLumen>& gpu = offscreen.scene().lumen;
  if (!gpu) {
    throw UsageError("--mode", "`flythrough` draws only the lumen",
                     "Leave it out, and see wall.draw");
  }
  const std::vector<Bookmark> bookmarks = bookmarksFor(gpu->lumen(), measured);

  Json report = describeLumen(gpu->lumen());
  if (reportFile || !flight.video.empty() || (!bookmarksFile && measured.empty()))
    addFlight(report, offscreen, *gpu, flight);
  report["bookmarks"] = describeBookmarks(bookmarks, gpu->lumen());
  if (bookmarksFile) {
    bookmarksFile->write(bookmarksCsv(bookmarks, gpu->lumen()));
    bookmarksFile->commit();
  }
  if (reportFile) {
    reportFile->write(jsonText(report));
    reportFile->commit();
  }
  printLumenReport(report, json);
}

}  // namespace vergence
