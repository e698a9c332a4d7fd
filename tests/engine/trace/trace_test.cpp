#include <gtest/gtest.h>

#include <thread>

#include "app/planning/trace_editor.h"
#include "engine/phantom/neuropil.h"
#include "engine/scene/slices.h"
#include "engine/trace/membrane.h"
#include "tests/support/stage.h"

namespace vergence::test {
namespace {

constexpr double kEmPixelMm = 1e-5;
constexpr double kSectionMm = 2e-5;

/// A pentagon that is off centre, and too large on one side and too small on the other.
Outline roughOutline(const Ball& axon) {
  Outline outline;
  for (const double angle : {0.0, 1.3, 2.5, 3.8, 5.0}) {
    outline.push_back(axon.centre + axon.radius * glm::dvec3((1.1 * std::cos(angle)) + 0.2,
                                                             1.1 * std::sin(angle), 0.0));
  }
  return outline;
}

/// In pixels: of the centres, and of the radii.
glm::dvec2 largestErrors(const Trace& trace, int axon) {
  glm::dvec2 largest(0.0);
  for (const Ellipse& section : trace.sections) {
    const Ball truth = phantomAxon(axon, section.centre.z);
    largest = glm::max(largest, {glm::distance(section.centre, truth.centre),
                                 std::abs(section.radius() - truth.radius)});
  }
  return largest / kEmPixelMm;
}

struct TracingDesk : Stage {
  explicit TracingDesk(Volume volume = neuropilPhantom()) : Stage(std::move(volume)) {}

  void runFor(size_t steps) {
    for (size_t done = 0; done < steps && editor.running(); done += editor.update(1.0) ? 1 : 0)
      std::this_thread::yield();
  }
  Traces& traces() { return scene.shownScan()->origin.traces; }

  PlanningOptions options;
  Notices notices;
  TraceEditor editor{scene, options, notices};
};

TEST(Tracing, AnEllipseHasItsPolygonsAreaAndAxes) {
  std::vector<glm::dvec2> polygon;
  polygon.reserve(600);
  const glm::dvec2 major(8.0, 6.0);
  const glm::dvec2 minor(-2.4, 3.2);
  for (int i = 0; i < 600; ++i) {
    polygon.push_back(glm::dvec2(100, -7) + std::cos(i / 95.5) * major -
                      std::sin(i / 95.5) * minor);
  }
  const PlaneEllipse found = ellipseOf(polygon).value_or(PlaneEllipse());
  EXPECT_LT(glm::distance(found.centre, {100, -7}) + glm::distance(found.major, major) +
                glm::distance(found.minor, minor),
            0.01);
  EXPECT_FALSE(ellipseOf(std::vector<glm::dvec2>{{0, 0}, {1, 1}, {5, 5}}));
}

TEST(Tracing, EveryAxonOfThePhantomIsFollowedFromEndToEnd) {
  TracingDesk desk;
  for (int axon = 0; axon < kPhantomAxons; ++axon) {
    const Ball start = phantomAxon(axon, (axon - 7.5) * 5.0 * kSectionMm);
    desk.editor.begin(axon % 2 == 0 ? roughOutline(start)
                                    : Outline{start.centre - glm::dvec3(0.4 * start.radius, 0, 0)},
                      {0.3, 0.1, axon % 3 == 0 ? -1.0 : 1.0});
    desk.runFor(1000);
    ASSERT_EQ(desk.traces().size(), axon + 1);
    const Trace& trace = desk.traces().back();
    ASSERT_EQ(trace.sections.size(), 96) << axon;
    EXPECT_NEAR(trace.sections[trace.seed].centre.z, start.centre.z, 1e-9);
    EXPECT_NEAR(
        glm::dot(trace.sections[1].centre - trace.sections[0].centre, trace.sections[0].normal()),
        kSectionMm, 1e-9);
    EXPECT_LT(largestErrors(trace, axon).x, 1.5) << axon;
    EXPECT_LT(largestErrors(trace, axon).y, 1.5) << axon;
  }
}

TEST(Tracing, ItStopsIsCorrectedGoesOnAndIsUndone) {
  TracingDesk desk;
  desk.editor.begin(roughOutline(phantomAxon(5, -40.5 * kSectionMm)), {0, 0, 1});
  desk.runFor(30);
  desk.editor.stop();
  ASSERT_EQ(desk.traces().at(0).sections.size(), 30);
  EXPECT_EQ(cursorRas(desk.scene), desk.traces()[0].sections.back().centre);
  for (size_t i = 20; i < 30; ++i) desk.traces()[0].sections[i].centre.x += 30.0 * kEmPixelMm;
  const Trace astray = desk.traces()[0];

  desk.editor.correct(roughOutline(phantomAxon(5, astray.sections[20].centre.z)));
  desk.runFor(1000);
  EXPECT_EQ(desk.traces()[0].sections.size(), 96);
  EXPECT_LT(largestErrors(desk.traces()[0], 5).x, 1.5);
  EXPECT_EQ(desk.traces()[0].sections[desk.traces()[0].seed], astray.sections.front());

  desk.editor.show(3);
  desk.editor.cutAtCursor();
  EXPECT_EQ(desk.traces()[0].sections.size(), 93);
  desk.editor.goOn(true);
  desk.runFor(1000);
  EXPECT_EQ(desk.traces()[0].sections.size(), 96);
  desk.editor.remove();
  EXPECT_TRUE(desk.traces().empty());
  for (int i = 0; i < 4; ++i) desk.editor.undo();
  EXPECT_EQ(desk.traces(), Traces{astray});
}

TEST(Tracing, ItSaysWhereAProcessEndsAndWhereThereIsNone) {
  TracingDesk desk(volumeOf({60, 20, 60}, glm::dvec3(1.0), [](const glm::dvec3& at) {
    return at.y < 4.0
               ? 50.0 * std::exp(-std::pow(std::hypot(at.x - (0.5 * at.y), at.z) - 10.0, 2) / 3.0)
               : 0.0;
  }));
  desk.options.brightMembranes = true;
  desk.editor.begin({{0, 7.5, 0}}, {0, 1, 0});
  desk.runFor(1000);
  EXPECT_TRUE(desk.traces().empty());
  desk.editor.begin({{0, -0.5, 0}}, {0, 1, 0});
  desk.runFor(1000);
  ASSERT_EQ(desk.traces().at(0).sections.size(), 14);
  EXPECT_LT(glm::distance(desk.traces()[0].sections.back().centre, {1.75, 3.5, 0.0}), 0.5);
  EXPECT_TRUE(std::ranges::any_of(desk.notices.shown(), [](const Notice& one) {
    return one.text.find("lost its membrane") != std::string::npos;
  }));
}

TEST(Tracing, TracesAreClosedSmoothSurfacesWithinTheVolume) {
  Stage stage(volumeOf(glm::ivec3(61), glm::dvec3(1.0),
                       [](const glm::dvec3& at) { return at.z > 10.0 && at.y > 15.0 ? 1.0 : 0.0; }),
              {200, 200});
  for (const double x : {-15.0, 15.0}) {
    Trace& trace = stage.scene.shownScan()->origin.traces.emplace_back();
    for (int z = -20; z <= 20; z += 4)
      trace.sections.push_back({{x + (0.25 * z), 0, z}, {8, 0, 0}, {0, 4, 0}});
  }
  stage.look({0, 2000, 0})
      .set(
          "mode=dvr dvr.shading=false antialias=false scan.1.transfer=0.4:#00ff00:0;0.6:#00ff00:1 "
          "view.fov=2");
  const Image image = stage.draw();
  const double pixelMm = 4000.0 * std::tan(glm::radians(1.0)) / 200.0;
  const auto at = [&](double x, double z) {
    return glm::ivec3(
        image.at(static_cast<int>(100.0 - (x / pixelMm)), static_cast<int>(100.0 - (z / pixelMm))));
  };
  for (int step = 0; step < 60; ++step) {
    const double z = -15.0 + (0.4 * step);
    for (const double x : {-15.0 + (0.25 * z), 15.0 + (0.25 * z)}) {
      for (const double side : {-1.0, 1.0}) {
        EXPECT_NE(at(x + (7.6 * side), z), glm::ivec3(0));
        EXPECT_EQ(at(x + (8.4 * side), z), glm::ivec3(0));
      }
      EXPECT_NEAR(at(x, z).g, at(x + 0.1, z + 0.4).g, 3) << "no seam at " << z;
    }
  }
  EXPECT_GT(at(-15.0, 0.0).r, at(15.0, 0.0).r) << "each has its colour";
  EXPECT_EQ(at(-11.0, 16.0), glm::ivec3(0, 255, 0)) << "the volume is before it";
  EXPECT_NE(at(-20.0, -21.5), glm::ivec3(0)) << "a cap";
  EXPECT_EQ(at(-20.0, -22.5), glm::ivec3(0));
  EXPECT_EQ(stage.set("trace.visible=false").draw().at(57, 100), glm::u8vec3(0));
}

}  // namespace
}  // namespace vergence::test
