#include <fmt/format.h>
#include <gtest/gtest.h>

#include <algorithm>

#include "engine/phantom/head.h"
#include "tests/support/stage.h"

namespace vergence::test {
namespace {

/// 100 throughout, from `backMm` to `frontMm` along y. Its finest spacing is 1 mm.
Volume slabBetween(double backMm, double frontMm, int slices) {
  Volume slab = volumeOf({21, slices, 21}, {1.0, (frontMm - backMm) / (slices - 1), 1.5},
                         [](const glm::dvec3&) { return 100.0; });
  slab.grid.rasFromIndex[3].y = backMm;
  return slab;
}

/// Seen head on: a red slab from y = 20 to -10, and a blue one, on another grid, from 3.3 to -20.
struct TwoSlabs : Stage {
  static constexpr double kRed = 0.03;  // opacities of a millimetre
  static constexpr double kBlue = 0.08;

  TwoSlabs() : Stage(slabBetween(-10, 20, 11), {9, 9}) {
    add(slabBetween(-20, 3.3, 6), ScanKind::Mr);
    set(fmt::format(
        "mode=dvr dvr.shading=off view.fov=1 scan.1.kind=mr scan.1.transfer=0:#ff0000:{} "
        "scan.2.transfer=0:#0000ff:{}",
        kRed, kBlue));
    look({0, 200, 0});
  }

  glm::dvec3 middle(std::string_view settings) { return set(settings).draw().at(4, 4); }
};

/// The closed form for stretches of a ray, each with a length and the absorption of red and of
/// blue.
glm::dvec3 throughStretches(std::initializer_list<glm::dvec3> stretches) {
  glm::dvec2 light(0.0);
  double open = 1.0;
  for (const glm::dvec3& stretch : stretches) {
    const double absorption = stretch.y + stretch.z;
    const double passed = std::exp(-absorption * stretch.x);
    light += open * (1.0 - passed) * glm::dvec2(stretch.y, stretch.z) / absorption;
    open *= passed;
  }
  return {encoded(light.x), 0.0, encoded(light.y)};
}

double farthestChannel(const glm::dvec3& a, const glm::dvec3& b) {
  const glm::dvec3 gap = glm::abs(a - b);
  return std::max({gap.r, gap.g, gap.b});
}

const double redPerMm = -std::log(1.0 - TwoSlabs::kRed);
const double bluePerMm = -std::log(1.0 - TwoSlabs::kBlue);

TEST(Fusion, SlabsGiveTheClosedFormAtAnyStep) {
  TwoSlabs slabs;
  for (const double rate : {0.25, 0.37, 1.0, 2.0, 16.0}) {
    slabs.set(fmt::format("sampling.rate={}", rate));
    EXPECT_LE(farthestChannel(slabs.middle("scan.1.visible=off scan.2.weight=1"),
                              throughStretches({{23.3, 0, bluePerMm}})),
              0.6)
        << rate;
    EXPECT_LE(farthestChannel(slabs.middle("scan.1.visible=on scan.2.weight=0.5"),
                              throughStretches({{16.7, redPerMm, 0},
                                                {13.3, redPerMm, bluePerMm / 2},
                                                {10, 0, bluePerMm / 2}})),
              1.0)
        << rate;
  }
}

TEST(Fusion, OneScanWinsOrGivesOnlyItsColour) {
  TwoSlabs slabs;
  slabs.set("sampling.rate=8");
  EXPECT_LE(farthestChannel(slabs.middle("scan.2.blend=wins blend.wins_above=0.07"),
                            throughStretches({{16.7, redPerMm, 0}, {23.3, 0, bluePerMm}})),
            1.0);
  EXPECT_LE(
      farthestChannel(slabs.middle("blend.wins_above=0.09"), throughStretches({{30, redPerMm, 0}})),
      1.0);
  EXPECT_LE(farthestChannel(slabs.middle("scan.2.blend=colour scan.2.transfer=0:#0000ff:1"),
                            throughStretches({{16.7, redPerMm, 0}, {13.3, 0, redPerMm}})),
            1.0);
}

TEST(Fusion, RaysStopAtAMeshAndAScanMovesWithItsShift) {
  TwoSlabs slabs;
  const auto wallAt = [&](double y) {
    Prop ball = ballProp({{0, y - 4, 0}, 4}, glm::vec3(0.0F), Finish::Flat);
    ball.roomFromLocal = toMatrix(slabs.scene.roomFromRas) * ball.roomFromLocal;
    slabs.props = {ball};
  };
  wallAt(-2);
  EXPECT_LE(farthestChannel(slabs.middle("antialias=off"),
                            throughStretches({{16.7, redPerMm, 0}, {5.3, redPerMm, bluePerMm}})),
            1.0);
  EXPECT_LE(farthestChannel(slabs.middle("scan.2.shift=0,10,0"),
                            throughStretches({{6.7, redPerMm, 0}, {15.3, redPerMm, bluePerMm}})),
            1.0);
}

/// 100 within `radiusMm` of the origin and 0 outside, with an edge a few millimetres wide.
Volume softBall(double radiusMm, double spacingMm) {
  return volumeOf(glm::ivec3(static_cast<int>(44 / spacingMm)), glm::dvec3(spacingMm),
                  [=](const glm::dvec3& at) {
                    return 50.0 - (50.0 * std::tanh((glm::length(at) - radiusMm) / 2.0));
                  });
}

TEST(Fusion, ARegionOfGradientsPicksOutABoundary) {
  Stage stage(softBall(15, 1), {33, 33});
  stage.set("mode=dvr dvr.shading=off slab.thickness=4 view.fov=4.72").look({0, 400, 0});
  const Image boundary = stage.set("scan.1.transfer=-50,150,10,60:#ffffff:0.9").draw();
  EXPECT_EQ(boundary.at(16, 16).g, 0);
  EXPECT_GT(boundary.at(31, 16).g, 240);
  const Image inside = stage.set("scan.1.transfer=60,140,0,4:#ffffff:0.9").draw();
  EXPECT_GT(inside.at(16, 16).g, 240);
  EXPECT_EQ(inside.at(31, 16).g, 0);
}

TEST(Fusion, TheLeanShaderForOneScanGivesTheSamePicture) {
  Stage stage(softBall(15, 1));
  const Image lean = stage.set("mode=dvr scan.1.transfer=20:#ff4020:0;90:#ffffc0:0.4").draw();
  // A region that no sample reaches takes it to the general shader.
  const Image general =
      stage.set("scan.1.transfer=20:#ff4020:0;90:#ffffc0:0.4;20,90,900,1000:#ffffff:1").draw();
  EXPECT_GT(litPixels(lean), 2000);
  EXPECT_LE(largestDifference(lean, general), 1);
}

TEST(Fusion, LongStepsLeaveNoRings) {
  Stage stage(softBall(15, 1), {128, 128});
  stage.add(softBall(3, 2))
      .set("dvr.shading=off scan.1.transfer=30:#ffffff:0;50:#ffffff:0.15;70:#ffffff:0")
      .look({0, 90, 0});
  const auto ringMeans = [&](std::string_view settings) {
    const Image image = stage.set(settings).draw();
    std::array<glm::dvec2, 8> sums{};
    forEachIndex(glm::ivec3(0), {127, 127, 0}, [&](const glm::ivec3& pixel) {
      const auto ring = static_cast<size_t>(glm::length(glm::dvec2(pixel) - 63.5) / 3.0) - 4;
      if (ring < sums.size())
        sums.at(ring) += glm::dvec2(linearFromSrgb(encodedOf(image.at(pixel.x, pixel.y))).g, 1.0);
    });
    return sums;
  };
  const auto fine = ringMeans("sampling.rate=8");
  const auto coarse = ringMeans("sampling.rate=0.7");
  for (size_t ring = 0; ring < fine.size(); ++ring)
    EXPECT_NEAR(coarse.at(ring).x / fine.at(ring).x, 1.0, 0.03);
}

TEST(Fusion, SkippingChangesNoPixelOfFiveScansAndTheirLabels) {
  Stage stage(headCt(), {56, 56});
  stage.scene.scans.front().guessedKind = ScanKind::Ct;
  stage.add(headMr(), ScanKind::Mr).add(headAngiogram()).add(headPet(), ScanKind::Pet);
  stage.add(headFmri(), ScanKind::Fmri).add(headLabels());
  stage.set("sampling.rate=1 scan.3.turn=10,0,25 scan.3.shift=40,0,30");
  for (const std::string_view settings :
       {"mode=dvr clip.z=0,0.6", "mode=skull-peel clip.z=0,1", "peel.guide=0",
        "mode=objects objects.boundary=smoothed object.0.visible=off object.1.visible=off "
        "object.0.draw=shaded "
        "object.2.clip_x=0.5,1 object.2.draw=surface object.3.draw=shaded object.3.clip_z=0,0.6"}) {
    for (const glm::dvec3& eye : {glm::dvec3(-330, 250, 200), glm::dvec3(12, 10, 20)}) {
      stage.set(settings).look(eye, {0, -5, 0});
      FrameStats fast;
      FrameStats slow;
      const Image skipped = stage.set("accelerate=on").drawFrom(stage.views(), &fast).front();
      const Image whole = stage.set("accelerate=off").drawFrom(stage.views(), &slow).front();
      EXPECT_GT(litPixels(whole), 300) << settings;
      EXPECT_LE(largestDifference(skipped, whole), 1) << settings;
      EXPECT_LT(3 * fast.rays.fetches, 2 * slow.rays.fetches) << settings;
    }
  }
}

Volume maskOf(const glm::ivec3& size, double spacingMm,
              const std::function<double(const glm::dvec3&)>& labelAt) {
  Volume mask = volumeOf(size, glm::dvec3(spacingMm), labelAt);
  mask.labels = true;
  return mask;
}

TEST(Objects, EachHasItsOwnScanColoursAndPlanes) {
  TwoSlabs slabs;
  // Label 7 is before y = 0, and label 300 behind it.
  slabs.add(maskOf({20, 40, 30}, 1.0, [](const glm::dvec3& at) { return at.y > 0 ? 7 : 300; }));
  slabs.set(
      "mode=objects sampling.rate=8 object.7.draw=unshaded object.7.scan=1 "
      "object.300.draw=unshaded "
      "object.300.scan=2");
  EXPECT_LE(
      farthestChannel(slabs.middle(""), throughStretches({{20, redPerMm, 0}, {20, 0, bluePerMm}})),
      1.0);
  EXPECT_LE(
      farthestChannel(slabs.middle("object.7.clip_y=0,0.75 object.300.transfer=0:#ff0000:0.08"),
                      throughStretches({{10, redPerMm, 0}, {20, bluePerMm, 0}})),
      1.0);
  EXPECT_LE(farthestChannel(slabs.middle("object.7.visible=off object.300.draw=blend"),
                            throughStretches({{10, redPerMm, bluePerMm}, {10, 0, bluePerMm}})),
            1.0);
  const glm::dvec3 solid = slabs.middle("object.300.draw=solid object.300.colour=#00ff00");
  EXPECT_GT(solid.g, 240);
  EXPECT_LT(std::max(solid.r, solid.b), 110) << "only its highlight";
}

TEST(Objects, SmoothedBoundariesLieNearestTheTrueSurface) {
  Stage stage(headCt(), {9, 9});
  stage.add(headMr(), ScanKind::Mr).look({-250, 150, 200}, {0, 0, 8});
  std::vector<glm::dvec3> aims;
  forEachIndex({-7, 0, -7}, {7, 0, 7},
               [&](const glm::ivec3& step) { aims.push_back(3.7 * glm::dvec3(step)); });
  const Labels labels = [] {
    Progress progress;
    return labelsOf(headLabels(), "test", progress);
  }();
  for (const int missing : {0, 1}) {
    Raster<uint8_t> skull(labels.ids.grid);
    forEachIndex(glm::ivec3(1), skull.grid.size - 2, [&](const glm::ivec3& at) {
      skull[at] = std::ranges::all_of(kFaceNeighbours, [&](const glm::ivec3& step) {
        return labels.ids[at + missing * step] == static_cast<uint8_t>(HeadLabel::Skull);
      });
    });
    stage.scene.labels.reset();
    stage.add(volumeOf(Labels{skull, {0, 1}})).set("object.0.visible=off");
    const auto errorsMm = [&](std::string_view boundary) {
      glm::dvec2 meanAndMost(0.0);
      for (const glm::dvec3& point :
           stage.set(fmt::format("objects.boundary={}", boundary)).pick(aims)) {
        const double error = std::abs(beyondHeadSkullMm(point));
        meanAndMost = {meanAndMost.x + (error / static_cast<double>(aims.size())),
                       std::max(meanAndMost.y, error)};
      }
      fmt::print("{} voxels short, {}: mean {:.3f} mm, most {:.3f} mm\n", missing, boundary,
                 meanAndMost.x, meanAndMost.y);
      return meanAndMost;
    };
    const glm::dvec2 trilinear = errorsMm("trilinear");
    const glm::dvec2 smoothed = errorsMm("smoothed");
    EXPECT_LT(smoothed.x, trilinear.x);
    EXPECT_LT(smoothed.y, trilinear.y);
    EXPECT_LT(smoothed.y, 0.3);
    if (missing == 0) {
      EXPECT_LT(trilinear.x, errorsMm("nearest").x);
    }
  }
}

TEST(Objects, AnIsosurfaceLiesAtItsLevelAmongOtherScans) {
  Stage stage(softBall(15, 1), {9, 9});
  stage.add(softBall(3, 2))
      .set("scan.1.draw=surface scan.1.level=50 sampling.rate=0.5")
      .look({20, 90, 10});
  for (const glm::dvec3& point :
       stage.pick(std::array<glm::dvec3, 3>{{{0, 0, 0}, {9, 0, 3}, {-4, 0, 10}}}))
    EXPECT_NEAR(glm::length(point), 15.0, 0.06);
  EXPECT_TRUE(std::isnan(stage.pick(std::array{glm::dvec3(0, 0, 19)}).front().x));
}

}  // namespace
}  // namespace vergence::test
