#include <gtest/gtest.h>

#include <thread>

#include "engine/phantom/phantoms.h"
#include "engine/volume/fusion/large_labels.h"
#include "tests/support/stage.h"

namespace vergence::test {
namespace {

BrickCounts bricksIn(const Stage& stage) {
  return brickCountsOf(stage.scene);
}

/// Textured all through, with values from 100 to 900.
Volume denseBlock(const glm::ivec3& size) {
  return volumeOf(size, glm::dvec3(1.0), [](const glm::dvec3& at) {
    return 500.0 + (400.0 * std::sin(0.4 * at.x) * std::cos((0.3 * at.y) + (0.5 * at.z)));
  });
}

constexpr std::string_view kOpaque =
    "mode=dvr dvr.shading=false scan.1.transfer=0:#000000:1;1000:#ffffff:1";

/// As a window does: it draws whenever a poll says so. Returns how many frames that took.
int streamUntilIdle(Stage& stage) {
  BrickDirector& director = stage.renderer.bricks();
  int frames = 0;
  for (bool changed = true; (changed || director.busy(stage.scene)) && frames < 2000;
       changed = director.poll(stage.scene, 0.0)) {
    if (changed) stage.draw();
    frames += changed ? 1 : 0;
    std::this_thread::yield();
  }
  return frames;
}

TEST(Bricks, WithEverythingResidentEveryModeDrawsTheSame) {
  Stage stage(obliqueNoise({70, 45, 37}, 2));
  stage.look({60, 170, 50}).set("window=150,2500 clip.x=0.1,1");
  for (const std::string& mode : modeNames()) {
    const Image whole = stage.set("bricks.always=false mode=" + mode).draw();
    EXPECT_EQ(bricksIn(stage).resident, 0);
    EXPECT_LE(largestDifference(stage.set("bricks.always=true").draw(), whole), 1) << mode;
    EXPECT_GT(bricksIn(stage).resident, 8);
    EXPECT_GT(litPixels(whole), 200) << mode;
  }
}

TEST(Bricks, SoDoVoxelsThatAreNotFinite) {
  Stage stage(volumeOf(glm::ivec3(40), glm::dvec3(1.0), [](const glm::dvec3& at) {
    return at.z > 10.0 ? HUGE_VAL : (at.z < -10.0 ? NAN : at.x);
  }));
  const Image whole = stage.set("mode=mip window=-30,30").draw();
  EXPECT_LE(largestDifference(stage.set("bricks.always=true").draw(), whole), 1);
}

TEST(Bricks, SoDoSeveralScansWithLabelsAndAPeel) {
  Progress progress;
  const auto part = [&](const char* name) {
    return std::get<Volume>(generatePhantom(name, {}, progress));
  };
  Stage stage(part("head-ct"));
  stage.add(part("head-mr"), ScanKind::Mr)
      .add(part("head-labels"))
      .set("scan.1.kind=ct sampling.rate=1");
  std::map<std::string, Image> whole;
  for (const char* mode : {"dvr", "objects", "skull-peel"})
    whole[mode] = stage.set(std::string("mode=") + mode).draw();
  Labels labels = stage.scene.labels ? stage.scene.labels->labels() : Labels();
  cutIntoBricks(labels);
  stage.scene.labels.emplace(std::move(labels), "test");
  for (const auto& [mode, image] : whole) {
    EXPECT_LE(largestDifference(stage.set("bricks.always=true mode=" + mode).draw(), image), 1)
        << mode;
    EXPECT_GT(litPixels(image), 300) << mode;
  }
  EXPECT_EQ(stage.scene.bricks().size(), 3);
}

TEST(Bricks, WhatIsClearOrCutAwayTakesNoRoomSoTheRestIsExact) {
  Stage stage(volumeOf(glm::ivec3(256), glm::dvec3(1.0),
                       [](const glm::dvec3& at) {
                         const double away = std::min(glm::distance(at, {60, 0, 3}),
                                                      glm::distance(at, {-70, 10, 0}));
                         return std::max(0.0, 1000.0 - (60.0 * away)) *
                                (1.0 + (0.3 * std::sin(2.0 * at.z)));
                       }),
              {200, 200});
  stage.look({0, 300, 0}).set("window=100,1000");
  // There would be room for a tenth of its bricks, and the pixels are small enough to want all.
  const std::string limited = "bricks.always=true gpu.memory=10 bricks.voxel_pixels=0.25";
  for (const std::string mode : {"mode=mip", "mode=dvr"}) {
    const Image whole = stage.set(mode + " bricks.always=false clip.x=0,1").draw();
    EXPECT_LE(largestDifference(stage.set(limited).draw(), whole), 1) << mode;
    const BrickCounts both = bricksIn(stage);
    EXPECT_FALSE(both.limited);
    stage.set("clip.x=0.6,1").draw();
    EXPECT_LT(bricksIn(stage).wanted, both.wanted * 2 / 3);
  }
}

TEST(Bricks, LevelsFollowTheViewWithinTheBudgetAndShowInColour) {
  Stage stage(denseBlock(glm::ivec3(256)));
  stage.set(kOpaque).set("bricks.always=true gpu.memory=20 bricks.show_levels=true");
  const auto redOverGreen = [&] {
    const glm::dvec3 pixel(stage.draw().at(48, 48));
    return pixel.r / pixel.g;
  };
  stage.look({0, 180, 0});
  EXPECT_NEAR(redOverGreen(), 0.3, 0.06) << "green";
  // The front hides the rest, which would not fit.
  EXPECT_FALSE(bricksIn(stage).limited);
  EXPECT_LT(bricksIn(stage).wanted, 30);
  stage.look({0, 1000, 0}).set("bricks.voxel_pixels=1.1");
  EXPECT_NEAR(redOverGreen(), 1.0 / 0.55, 0.3) << "orange: a pixel is 4.9 voxels wide there";

  stage.look({0, 300, 0}).set("mode=mip window=0,2000 bricks.voxel_pixels=0.25").draw();
  EXPECT_TRUE(bricksIn(stage).limited);
  EXPECT_EQ(bricksIn(stage).resident, stage.scene.bricks().front()->atlas().capacity());
  EXPECT_LE(bricksIn(stage).gpuBytes, 20e6);
}

TEST(Bricks, GrowingStepsGatherTheSameOpacity) {
  Stage stage(volumeOf({64, 1024, 64}, glm::dvec3(1.0), [](const glm::dvec3&) { return 1.0; }),
              {33, 33});
  stage.look({0, 540, 0})
      .set(
          "mode=dvr dvr.shading=false scan.1.transfer=0:#ffffff:0;1:#ffffff:0.001 "
          "bricks.always=true gpu.memory=5");
  FrameStats stats;
  EXPECT_NEAR(stage.drawFrom(stage.views(), &stats).front().at(16, 16).r,
              encoded(1.0 - std::pow(0.999, 1023)), 1.0);
  FrameStats even;
  stage.set("bricks.always=false").drawFrom(stage.views(), &even);
  // A sample of bricks takes two fetches.
  EXPECT_LT(stats.rays.fetches / 2, even.rays.fetches * 3 / 4);
}

TEST(Bricks, FramesThatNeverWaitEndAtTheSamePictureAndThenRest) {
  Stage stage(denseBlock({200, 160, 130}));
  stage.look({150, 200, 90}).set("mode=mip window=0,1200 bricks.always=true gpu.memory=8");
  const Image waited = stage.draw();
  ASSERT_TRUE(bricksIn(stage).limited);
  stage.set("bricks.always=false").set("bricks.always=true");
  stage.renderer.waitForDetail(false);
  EXPECT_GT(largestDifference(stage.draw(), waited), 50);
  EXPECT_LT(streamUntilIdle(stage), 2000);
  EXPECT_LE(largestDifference(stage.draw(), waited), 1);
  const uint64_t made = bricksIn(stage).made;
  EXPECT_LE(streamUntilIdle(stage), 2);
  EXPECT_EQ(bricksIn(stage).made, made);
}

TEST(FilteredBricks, AreThoseOfTheWholeVolumeFiltered) {
  const Volume noise = obliqueNoise({70, 45, 37}, 4);
  const FilterSettings settings{.denoise = Denoising::Median};
  Volume whole = headerOf(noise);
  Progress progress;
  const VoxelSource source = filteredSource(sourceOf(std::make_shared<const Volume>(noise)), whole,
                                            chainOf(settings, {}), {});
  whole.voxels = source.read(source.whole(), progress);
  Stage stage(noise);
  stage.add(whole).set("mode=mip window=-600,200");
  const Image raw = stage.draw();
  const Image expected = stage.set("scan.shown=2").draw();
  EXPECT_GT(largestDifference(raw, expected), 50);
  EXPECT_LE(largestDifference(stage.set("scan.shown=1 filter.denoise=median").draw(), expected), 1);
  EXPECT_EQ(largestDifference(stage.set("filter.show=raw").draw(), raw), 0);
}

TEST(FilteredBricks, OnlyWhatIsSeenIsFilteredAndOnlyOnce) {
  Stage stage(denseBlock(glm::ivec3(192)));
  stage.look({0, 200, 0}).set(kOpaque).set("filter.denoise=gaussian").draw();
  const auto filtered = [&] { return bricksIn(stage).filtered; };
  const uint64_t front = filtered();
  EXPECT_GT(front, 4);
  EXPECT_LT(front, 216 / 4);
  stage.draw();
  EXPECT_EQ(filtered(), front);

  stage.look({0, -200, 0}).draw();
  const uint64_t both = filtered();
  EXPECT_GT(both, front);
  const Image gentle = stage.look({0, 200, 0}).draw();
  EXPECT_EQ(filtered(), both);
  EXPECT_GT(largestDifference(stage.set("filter.radius=4").draw(), gentle), 20);
  EXPECT_GT(filtered(), both);
}

TEST(FilteredBricks, LeaveAFullCacheAndAreFilteredAgain) {
  Stage stage(denseBlock(glm::ivec3(256)));
  stage.set(kOpaque).set("filter.denoise=mean gpu.memory=5 bricks.ram=16 bricks.voxel_pixels=0.25");
  const Image first = stage.look({0, 260, 0}).draw();
  for (const glm::dvec3 eye :
       {glm::dvec3(260, 0, 0), glm::dvec3(0, -260, 0), glm::dvec3(-260, 0, 0),
        glm::dvec3(170, 170, 150), glm::dvec3(-170, -170, -150)})
    stage.look(eye).draw();
  const BrickCounts before = bricksIn(stage);
  EXPECT_LE(before.ramBytes, 16e6);
  EXPECT_LE(largestDifference(stage.look({0, 260, 0}).draw(), first), 1);
  EXPECT_GT(bricksIn(stage).filtered, before.filtered);
}

TEST(FilteredBricks, EdgesAreWindowedAndWeighOpacity) {
  // The measure is 1 on the wall at x = 0, and 0 away from it.
  Stage stage(volumeOf({40, 11, 40}, glm::dvec3(1.0),
                       [](const glm::dvec3& at) { return at.x < 0.0 ? 100.0 : 200.0; }),
              {65, 65});
  stage.look({0, 2000, 0})
      .set("view.fov=1 mode=dvr dvr.shading=false scan.1.transfer=0:#ffffff:0.1;300:#ffffff:0.1");
  stage.set("filter.edges=true filter.edge_radius=2 filter.edge_window=0,1 filter.edge_blend=0.02");
  const auto expect = [&](const char* how, double onWall, double beside) {
    const Image image = stage.set(std::string("filter.edge_opacity=") + how).draw();
    EXPECT_NEAR(image.at(32, 32).r, encoded(1.0 - std::pow(1.0 - onWall, 10)), 1.0) << how;
    EXPECT_NEAR(image.at(10, 32).r, encoded(1.0 - std::pow(1.0 - beside, 10)), 1.0) << how;
  };
  expect("off", 0.1, 0.1);
  expect("min", 0.1, 0.0);
  expect("max", 1.0, 0.1);
  expect("blend", 0.118, 0.098);
  stage.set("scan.1.transfer=500:#ffffff:0;600:#ffffff:1");
  expect("max", 1.0, 0.0);

  const Image edges = stage.set("mode=mip filter.show=edges filter.edge_metric=chi-squared").draw();
  EXPECT_EQ(edges.at(32, 32).r, 255);
  EXPECT_EQ(edges.at(10, 32).r, 0);
  // Their means differ by a quarter of the bins' span.
  EXPECT_NEAR(stage.set("filter.edge_metric=means filter.range=0,400 filter.edge_window=0,0.5")
                  .draw()
                  .at(32, 32)
                  .r,
              255 * (16.0 / 63) / 0.5, 1.0);
}

}  // namespace
}  // namespace vergence::test
