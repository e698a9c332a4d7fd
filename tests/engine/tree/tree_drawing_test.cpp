#include <gtest/gtest.h>

#include <numeric>
#include <random>
#include <thread>

#include "engine/tree/cone.h"
#include "tests/support/stage.h"

namespace vergence::test {
namespace {

/// The share of each pixel that trees cover, from how much of a white wall they hide.
std::vector<double> coverOf(Stage& stage, size_t eye = 0) {
  stage.set("antialias=off");
  const auto before = [&](float grey) {
    stage.props = {
        {Shape::Square, toMatrix({{0, 0, -1e6}, kNoRotation, 1e8}), glm::vec3(grey), Finish::Flat}};
    return stage.drawFrom(stage.views()).at(eye);
  };
  const Image black = before(0.0F);
  const Image white = before(1.0F);
  stage.props.clear();
  std::vector<double> cover(black.pixels.size());
  for (size_t i = 0; i < cover.size(); ++i)
    cover[i] = 1.0 - ((white.pixels[i].b - black.pixels[i].b) / 255.0);
  return cover;
}

double areaOf(Stage& stage) {
  const std::vector<double> cover = coverOf(stage);
  return std::accumulate(cover.begin(), cover.end(), 0.0);
}

/// How many pixels each pixel's centre is outside the tree; negative inside.
std::vector<double> gapsOf(const Stage& stage, const Tree& tree) {
  const Similarity rasFromRoom = inverse(stage.scene.roomFromRas);
  const View view = stage.views().front();
  const double pixel = 2.0 * view.fov.tangents().w / stage.size.y;
  std::vector<double> gaps;
  for (int i = 0; i < stage.size.x * stage.size.y; ++i) {
    const glm::ivec2 at(i % stage.size.x, stage.size.y - 1 - (i / stage.size.x));
    const glm::dvec3 way = rasFromRoom.rotation *
                           directionThrough(view, (glm::dvec2(at) + 0.5) / glm::dvec2(stage.size));
    double gap = 1e9;
    for (size_t node = 1; node < tree.parents.size(); ++node) {
      const int32_t parent = tree.parents[node];
      const Passage passage = passageOf(
          {{tree.positions[parent], tree.radii[parent]}, {tree.positions[node], tree.radii[node]}},
          rasFromRoom.translation, way);
      gap = std::min(gap, passage.gap / (pixel * passage.along));
    }
    gaps.push_back(gap);
  }
  return gaps;
}

TEST(TreeDrawing, NoBackgroundShowsThroughAnyJointAndNothingSpills) {
  std::mt19937 random(3);
  std::normal_distribution<double> normal;
  const auto way = [&] {
    return glm::normalize(glm::dvec3{normal(random), normal(random), normal(random)});
  };
  Stage stage(treeOf({{{0, 0, 0, 1}, -1}}), {64, 64});
  for (int degrees = 0; degrees <= 180; degrees += 5) {
    const glm::dvec3 bent = 6.0 * glm::dvec3(std::cos(glm::radians(1.0 * degrees)), 0,
                                             std::sin(glm::radians(1.0 * degrees)));
    const Tree tree = treeOf({{{-6, 0, 0, 0.6}, -1},
                              {{0, 0, 0, 1.5}, 0},
                              {{bent, 1.0}, 1},
                              {{5.0 * way(), 0.4}, 1},
                              {{0.1 * way(), 1.7}, 1}});
    stage.scene.closeModel(0);
    stage.add(tree);
    for (const glm::dvec3& eye : {25.0 * way(), 12.0 * way(), glm::dvec3(-25, 0, 0)}) {
      const std::vector<double> cover = coverOf(stage.look(eye));
      const std::vector<double> gaps = gapsOf(stage, tree);
      for (size_t i = 0; i < cover.size(); ++i) {
        ASSERT_TRUE(gaps[i] > -0.7 || cover[i] == 1.0) << degrees;
        ASSERT_TRUE(gaps[i] < 0.7 || cover[i] == 0.0) << degrees;
      }
    }
  }
}

TEST(TreeDrawing, AVesselKeepsItsShareAtAnyWidthPlaceAndNumberOfSegments) {
  constexpr double kPixelMm = 2.0 * 100.0 * 0.2679492 / 64.0;
  Stage stage(treeOf({{{0, 0, 0, 1}, -1}}), {64, 64});
  for (const double widthPx : {0.1, 0.4, 1.0, 1.4, 1.6, 3.0}) {
    for (const int segments : {1, 7, 200}) {
      std::vector<std::pair<glm::dvec4, int>> nodes;
      for (int i = 0; i <= segments; ++i) {
        nodes.emplace_back(kPixelMm * glm::dvec4((48.0 * i / segments) - 24.0, 0, 0, 0.5 * widthPx),
                           i - 1);
      }
      stage.scene.closeModel(0);
      stage.add(treeOf(nodes));
      const double truth = (48.0 * widthPx) + (0.7854 * widthPx * widthPx);
      std::vector<double> shares;
      for (const double shiftPx : {0.0, 0.17, 0.33, 0.5}) {
        shares.push_back(
            areaOf(stage.look({0, 100, shiftPx * kPixelMm}, {0, 0, shiftPx * kPixelMm})) / truth);
      }
      const auto [least, most] = std::ranges::minmax(shares);
      EXPECT_GT(least, 0.9) << widthPx << " px in " << segments;
      EXPECT_LT(most, 1.1) << widthPx << " px in " << segments;
      EXPECT_LT(most - least, 0.12) << widthPx << " px in " << segments;
    }
  }
}

TEST(TreeDrawing, ACapillaryFarFromTheOriginMovesAsSmoothlyAsOneThere) {
  // Floats are 8 nm apart at 100 mm, a pixel is 84 nm, and each step is 2.5 nm.
  Stage stage(treeOf({{{0, 0, -1, 0.001}, -1},
                      {{0, 0, 1, 0.001}, 0},
                      {{100, 100, -1, 0.001}, -1},
                      {{100, 100, 1, 0.001}, 2}}),
              {64, 64});
  const auto seenAt = [&](double place, int step) {
    const glm::dvec3 target(place + (2.5e-6 * step), place, 0);
    return stage.look(target + glm::dvec3(0, 0.01, 0), target).draw();
  };
  for (int step = 1; step < 12; ++step) {
    EXPECT_GT(largestDifference(seenAt(100, step), seenAt(100, step - 1)), 0);
    EXPECT_LE(largestDifference(seenAt(100, step), seenAt(0, step)), 1);
  }
}

TEST(TreeDrawing, VesselsHaveTheirTrueDepth) {
  Stage stage(treeOf({{{-9, 0, 0, 2}, -1}, {{9, 0, 0, 2}, 0}}), {33, 33});
  stage.look({0, 50, 0});
  const auto showsBefore = [&](double yMm) {
    stage.props = {{Shape::Square,
                    toMatrix({stage.scene.roomFromRas * glm::dvec3(0, yMm, 0)}),
                    {0, 0, 1},
                    Finish::Flat}};
    return stage.draw().at(16, 16).r > 0;
  };
  EXPECT_TRUE(showsBefore(1.98));
  EXPECT_FALSE(showsBefore(2.02));
}

TEST(TreeDrawing, InAScanThinAndWideVesselsAreHiddenOnlyByWhatIsInFront) {
  Stage stage(volumeOf(glm::ivec3(31), glm::dvec3(1.0),
                       [](const glm::dvec3& at) { return std::abs(at.y) < 3 ? 100.0 : 0.0; }),
              {64, 64});
  stage.set("mode=dvr scan.1.transfer=45:#0000ff:0;55:#0000ff:1").look({0, 60, 0});
  const Image alone = stage.draw();
  for (const double radius : {0.1, 2.0}) {
    for (const double y : {-10.0, 10.0}) {
      stage.add(treeOf({{{-5, y, 0, radius}, -1}, {{5, y, 0, radius}, 0}}));
      EXPECT_EQ(largestDifference(stage.draw(), alone) > 20, y > 0.0) << radius;
      stage.scene.closeModel(0);
    }
  }
}

TEST(TreeDrawing, FromInsideTheWallIsClosedAndTheWayOnIsOpen) {
  Tree tree = treeOf({{{0, 0, 0, 1}, -1},
                      {{0, 4, 0, 1}, 0},
                      {{0, 8, 0, 1}, 1},
                      {{0, 12, 0, 1}, 2},
                      {{5, 4, 0, 0.5}, 1}});
  tree.columns.push_back({"part", {0, 1, 1, 2, 1}});
  Stage stage(tree, {49, 49});
  const Image image = stage.set("tree.colour=part view.fov=90").look({0, 1, 0}, {0, 3, 0}).draw();
  EXPECT_EQ(litPixels(image), image.pixels.size());
  EXPECT_GT(image.at(24, 24).g, 0.9 * image.at(24, 24).r) << "the ramp's pale top";
  EXPECT_LT(image.at(4, 24).g, 0.6 * image.at(4, 24).r) << "its red middle";
}

TEST(TreeDrawing, FiltersIsolationAndPlanesLeaveWhatTheyShould) {
  Stage stage(
      treeOf({{{0, 0, -9, 1}, -1}, {{0, 0, 0, 1}, 0}, {{8, 0, 8, 0.8}, 1}, {{-8, 0, 8, 0.3}, 1}}),
      {64, 64});
  stage.look({0, 60, 0});
  const SceneSettings usual = stage.scene.settings;
  const auto shown = [&](std::string_view settings) {
    stage.scene.settings = usual;
    const Image image = stage.set(settings).draw();
    std::string parts;
    for (const auto& [name, at] :
         {std::pair('T', glm::ivec2(32, 44)), {'R', {20, 20}}, {'L', {43, 20}}}) {
      if (image.at(at.x, at.y).r > 0) parts += name;
    }
    return parts;
  };
  EXPECT_EQ(shown("tree.picked=0"), "TRL");
  EXPECT_EQ(shown("tree.diameters=1,1.8"), "R");
  EXPECT_EQ(shown("tree.orders=2,9"), "T");
  EXPECT_EQ(shown("tree.isolated=4"), "L");
  EXPECT_EQ(shown("clip.z=0.5,1"), "RL");
  EXPECT_EQ(shown("clip.z=0.5,1 tree.clip=off"), "TRL");
}

TEST(TreeDrawing, DepthCuesDarkenOrTintWhatIsFar) {
  Stage stage(treeOf({{{4, 20, 0, 2}, -1}, {{-8, -20, 0, 4}, -1}}), {64, 64});
  stage.scene.models.front().colour = glm::vec3(0.8F);
  const auto nearAndFar = [&](std::string_view settings) {
    const Image image = stage.set(settings).look({0, 60, 0}).draw();
    return std::pair<glm::ivec3, glm::ivec3>(image.at(20, 32), image.at(43, 32));
  };
  const auto [near, far] = nearAndFar("tree.cue=none");
  EXPECT_NEAR(near.r, far.r, 8);
  const auto [clear, foggy] = nearAndFar("tree.cue=fog");
  EXPECT_TRUE(clear == near && foggy.r < far.r / 3);
  const auto [red, blue] = nearAndFar("tree.cue=chromadepth");
  EXPECT_TRUE(red.r > 2 * red.b && blue.b > 2 * blue.r);
}

TEST(TreeDetail, DrawsFewStrandsForTheSamePicture) {
  Stage stage(coronaryTree(150000), {128, 128});
  const GpuTree& tree = *stage.scene.models.front().tree;
  const std::vector<double> fast = coverOf(stage);
  const size_t strands = tree.strandsDrawn();
  const std::vector<double> all = coverOf(stage.set("accelerate=false"));
  EXPECT_EQ(tree.strandsDrawn(), 150003U);
  EXPECT_LT(strands, 40000U);
  EXPECT_NEAR(
      std::accumulate(fast.begin(), fast.end(), 0.0) / std::accumulate(all.begin(), all.end(), 0.0),
      1.0, 0.04);

  stage.set("accelerate=true").look({0, 200, 0}, {0, 300, 0}).draw();
  EXPECT_EQ(tree.strandsDrawn(), 0U);
}

TEST(TreeDetail, WhatIsHiddenGetsLessDetailAndKeepsItsArea) {
  Stage stage(coronaryTree(400000), {96, 96});
  const GpuTree& tree = *stage.scene.models.front().tree;
  const double area = areaOf(stage.set("tree.tuft_size=3 tree.occlusion=off"));
  const size_t strands = tree.strandsDrawn();
  EXPECT_NEAR(areaOf(stage.set("tree.occlusion=on")) / area, 1.0, 0.02);
  EXPECT_LT(10 * tree.strandsDrawn(), 9 * strands);
}

TEST(TreeDetail, FiltersKeepTheAreaOfWhatTheyLeave) {
  Stage stage(coronaryTree(40000), {96, 96});
  const SceneSettings usual = stage.scene.settings;
  for (const char* filter :
       {"tree.diameters=0,0.08", "tree.diameters=0,0.13", "tree.diameters=0,0.2",
        "tree.diameters=0.1,9", "tree.diameters=0.3,0.5", "tree.orders=1,1", "tree.orders=1,3",
        "tree.orders=2,9", "tree.orders=4,5"}) {
    stage.scene.settings = usual;
    const double fast = areaOf(stage.set(filter));
    EXPECT_NEAR(fast / areaOf(stage.set("accelerate=false")), 1.0, 0.1) << filter;
  }
}

TEST(TreeDetail, ComesToRestWhenAnInsetWantsMoreThanThereIsRoomFor) {
  Stage stage(coronaryTree(60000), {64, 64});
  GpuTree& tree = *stage.scene.models.front().tree;
  stage.add(volumeOf(glm::ivec3(4), glm::dvec3(30.0), [](const glm::dvec3&) { return 0.0; }));
  stage.set("mode=mip tree.memory=2 scope.depth=60").look({0, 60, 0});
  stage.renderer.waitForDetail(false);
  gl::Target inset;
  for (int frames = 0; frames == 0 || tree.busy(); std::this_thread::yield()) {
    if (frames > 0 && !tree.poll()) continue;
    ASSERT_LT(++frames, 60);
    stage.renderer.drawScope(stage.scene, 64, inset);
    stage.draw();
  }
  EXPECT_GT(tree.strandsDrawn(), 2000U);
}

TEST(TreeDetail, StreamsWithinItsBudgetAndEndsAsIfItHadWaited) {
  Stage stage(coronaryTree(150000), {96, 96});
  GpuTree& tree = *stage.scene.models.front().tree;
  stage.set("tree.memory=2 tree.colour=flow");
  for (const glm::dvec3& eye :
       {glm::dvec3(0, 200, 0), glm::dvec3(0, 45, 0), glm::dvec3(50, -20, 0)}) {
    stage.renderer.waitForDetail(false);
    Image streamed = stage.look(eye).draw();
    for (; tree.busy(); std::this_thread::yield()) {
      if (tree.poll()) streamed = stage.draw();
    }
    GLint allocated = 0;
    glGetTextureLevelParameteriv(tree.texture(), 0, GL_TEXTURE_BUFFER_SIZE, &allocated);
    EXPECT_TRUE(allocated > 1000000 && static_cast<size_t>(allocated) < tree.bytesHeld());
    EXPECT_LE(tree.bytesHeld(), 2000000U);
    stage.renderer.waitForDetail(true);
    EXPECT_GT(litPixels(streamed), 3000U);
    EXPECT_EQ(largestDifference(streamed, stage.draw()), 0);
  }
}

TEST(TreeDetail, BothEyesShareOneChoiceThatLeavesOutNothingThatEitherSees) {
  Stage stage(coronaryTree(30000), {64, 64});
  stage.set("stereo=side-by-side stereo.eye_separation=20 tree.tuft_size=1 tree.occlusion=off")
      .look({0, 45, 0}, {0, 35, 0});
  for (size_t eye = 0; eye < 2; ++eye) {
    const std::vector<double> fast = coverOf(stage.set("accelerate=true"), eye);
    const std::vector<double> all = coverOf(stage.set("accelerate=false"), eye);
    EXPECT_GT(std::accumulate(all.begin(), all.end(), 0.0), 200.0);
    for (size_t i = 0; i < all.size(); ++i) ASSERT_NEAR(fast[i], all[i], 0.05);
  }
}

}  // namespace
}  // namespace vergence::test
