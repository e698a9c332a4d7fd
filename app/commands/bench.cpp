// The orbit, sampling and transfer functions are those of scripts/peers/vtk_frames.py.
#include <nlohmann/json.hpp>

#include <algorithm>
#include <chrono>
#include <numeric>

#include "app/commands/offscreen.h"
#include "engine/lumen/route.h"

namespace vergence {
namespace {

constexpr double kRadiiAway = 3.0;
constexpr double kDvrLow = 150.0;

/// Nearest rank, so that it is always a time that was measured.
double percentile(std::span<const double> sorted, double fraction) {
  return sorted[static_cast<size_t>(std::ceil(fraction * static_cast<double>(sorted.size()))) - 1];
}

/// Unless the options say otherwise. The peer has nothing like the modes for several scans.
void matchPeer(const PictureOptions& options, glm::dvec2 window, VolumeSettings& settings) {
  if (std::ranges::none_of(options.settings,
                           [](const std::string& one) { return one.starts_with("dvr.preset"); }))
    assign(findSetting(declare(settings), "dvr.preset"), "white");
  if (settings.mode == Mode::Dvr) window.x = kDvrLow;
  if (settings.window.automatic && window.x < window.y) settings.window = {false, window};
}

}  // namespace

void runBench(const PictureOptions& options, int frames, bool json) {
  SceneSettings usual;
  usual.volume.samplingRate = 1.0;
  Offscreen offscreen(options, usual, {512, 512});
  Scene& scene = offscreen.scene();
  offscreen.frame();
  const Mode mode = scene.settings.volume.effectiveMode();
  if (scene.scans.size() == 1 && mode != Mode::Objects && mode != Mode::SkullPeel)
    matchPeer(options, offscreen.statistics().range, scene.settings.volume);

  const Ball bounds{scene.boxRas().centre(), 0.5 * scene.diagonalMm()};
  const Camera start = offscreen.camera().completedFrom(
      {bounds.centre - glm::dvec3(0, kRadiiAway * bounds.radius, 0), bounds.centre, {0, 0, 1}});
  const std::vector<Similarity> flight =
      scene.lumen
          ? tourOf(scene.lumen->lumen().centerline, 0.1 * scene.lumen->lumen().usualRadiusMm).out
          : std::vector<Similarity>();
  const auto moveTo = [&](int frame) {
    if (!flight.empty()) {
      offscreen.lookFrom(
          flight[flight.size() * std::max((2 * frame) - 1, 0) / (size_t{2} * frames)]);
      return;
    }
    if (scene.showsScope(ScopeView::Through)) {
      scene.settings.scope.rollDegrees = (360.0 * frame / frames) - 180.0;
      offscreen.frame();
      return;
    }
    const glm::dquat turn =
        glm::angleAxis(glm::two_pi<double>() * frame / frames, glm::normalize(start.upRas));
    scene.roomFromRas =
        placeForCamera({about(start.targetRas, turn) * start.eyeRas, start.targetRas, start.upRas});
  };

  std::vector<double> times;
  for (int frame = 0; frame <= frames; ++frame) {
    moveTo(frame);
    const auto began = std::chrono::steady_clock::now();
    offscreen.draw();
    glFinish();
    const std::chrono::duration<double, std::milli> took = std::chrono::steady_clock::now() - began;
    if (frame > 0) times.push_back(took.count());  // The first compiles the shaders.
  }
  std::ranges::sort(times);
  Json report{{"median_ms", 0.5 * (times[times.size() / 2] + times[(times.size() - 1) / 2])},
              {"p99_ms", percentile(times, 0.99)},
              {"mean_ms", std::accumulate(times.begin(), times.end(), 0.0) / frames},
              {"min_ms", times.front()},
              {"frames", frames}};
  report.update(offscreen.drawAndCount());
  if (!flight.empty()) {
    FrameStats stats;
    for (int frame = 1; frame <= frames; ++frame) {
      moveTo(frame);
      offscreen.draw(&stats);
    }
    report["triangles_drawn_mean"] =
        static_cast<double>(stats.triangles.x) / static_cast<double>(stats.views);
  }
  printReport(report, json);
}

}  // namespace vergence
