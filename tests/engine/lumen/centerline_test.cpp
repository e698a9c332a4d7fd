#include <gmock/gmock.h>

#include "engine/core/error.h"
#include "engine/lumen/route.h"
#include "tests/support/lumens.h"

namespace vergence::test {
namespace {

/// Balls round the y axis, from one angle to another; 0° is on the x axis.
Tube arcOf(double bendMm, double fromDegrees, double toDegrees, double radiusMm) {
  Tube tube;
  for (int i = 0; i <= 48; ++i) {
    const double angle = glm::radians(glm::mix(fromDegrees, toDegrees, i / 48.0));
    tube.push_back({bendMm * glm::dvec3(std::cos(angle), 0.0, std::sin(angle)), radiusMm});
  }
  return tube;
}

/// Two limbs with a wall of one voxel between them, at x = 0, joined at the top.
Volume hairpinMask() {
  Volume mask =
      maskOf({41, 21, 121},
             {{{{-7, 0, -50}, 7.2}, {{-7, 0, 45}, 7.2}, {{7, 0, 45}, 7.2}, {{7, 0, -45}, 7.2}}});
  forEachIndex({0, -9, -59}, {0, 9, 37}, [&](const glm::ivec3& at) { setVoxel(mask, at, 0); });
  return mask;
}

void expectEnds(const Lumen& lumen, const glm::dvec3& start, const glm::dvec3& end,
                double withinMm) {
  EXPECT_LT(glm::distance(glm::dvec3(lumen.centerline.front().ras), start), withinMm);
  EXPECT_LT(glm::distance(glm::dvec3(lumen.centerline[tipOf(lumen.centerline, 0)].ras), end),
            withinMm);
}

TEST(Centerline, OfABentTubeIsItsAxisWithItsRadius) {
  const Lumen lumen = lumenOf(maskOf({101, 25, 101}, {arcOf(36, -80, 150, 8)}));
  expectSound(lumen);
  EXPECT_NEAR(mainLengthMm(lumen.centerline), 36 * glm::radians(230.0), 6.0);
  EXPECT_LT(lumen.centerline.front().ras.z, -30.0F) << "it starts at the lower end";
  for (const PathPoint& point : lumen.centerline) {
    EXPECT_LT(std::hypot(std::hypot(point.ras.x, point.ras.z) - 36.0, point.ras.y), 0.8);
    EXPECT_NEAR(point.radiusMm, 8.0, 0.9);
  }
}

TEST(Centerline, OfAnEvenTubeNeverTurnsBack) {
  for (const glm::dvec3 half :
       {glm::dvec3(0, 0, 50), glm::dvec3(3, 1, 50), glm::dvec3(20, 9, 45)}) {
    for (const double flatness : {1.0, 0.5}) {
      Volume mask = maskOf({77, 57, 135}, {{{-half + 0.3, 14}, {half + 0.3, 14}}});
      mask.grid.rasFromIndex =
          glm::scale(glm::dmat4(1.0), {1.0, flatness, 1.0}) * mask.grid.rasFromIndex;
      const Lumen lumen = lumenOf(mask);
      const glm::dvec3 end = half * glm::dvec3(1.0, flatness, 1.0);
      expectEnds(lumen, -end, end, 12.0);
      EXPECT_TRUE(
          std::ranges::is_sorted(lumen.centerline, {}, [](const PathPoint& p) { return p.ras.z; }));
    }
  }
}

TEST(Centerline, ReportsTheGapInAUTubeAndDoesNotPassItOffAsLumen) {
  const Lumen lumen =
      lumenOf(maskOf({101, 25, 101}, {arcOf(36, -60, 68, 7), arcOf(36, 112, 220, 7)}));
  expectSound(lumen);
  const std::vector<Gap> gaps = gapsOf(lumen.centerline);
  ASSERT_EQ(gaps.size(), 1U);
  EXPECT_NEAR(gaps[0].lengthMm(), (72 * std::sin(glm::radians(22.0))) - 14, 3.0);
  EXPECT_FALSE(lumen.wall.encloses(0.5 * (gaps[0].fromRas + gaps[0].toRas)));
  EXPECT_THAT(warningsOf(lumen), testing::ElementsAre(testing::HasSubstr("gap")));
  for (const Similarity& pose : tourOf(lumen.centerline, 0.5).out)
    EXPECT_TRUE(lumen.wall.encloses(pose.translation));

  LumenStage stage(lumen);
  const Image outside = stage.look({0, 80, 34}, {0, 0, 34}).set("view.fov=12").draw();
  EXPECT_GT(std::ranges::count(outside.pixels, 255,
                               [](const glm::u8vec3& p) { return p.b < 60 ? p.r : 0; }),
            10)
      << "amber dashes";
}

TEST(Centerline, TakesNoShortCutThroughAPinhole) {
  for (const double height : {-44.0, 0.0, 25.0}) {
    Volume mask = hairpinMask();
    setVoxel(mask, {0, 0, height}, 1);
    const Lumen lumen = lumenOf(mask);
    expectSound(lumen);
    expectEnds(lumen, {-7, 0, -50}, {7, 0, -45}, 5.0);
    EXPECT_GT(mainLengthMm(lumen.centerline), 185.0);
    EXPECT_GT(distanceToPath(lumen, {0, 0, height}), 5.0);
  }
}

TEST(Centerline, GoesRoundLoopsThatHaveFusedMoreWidelyThanTheTubeNarrows) {
  const Lumen lumen = lumenOf(maskOf({61, 25, 161}, {{{{-18, 0, -70}, 9},
                                                      {{-18, 0, 60}, 9},
                                                      {{0, 0, 66}, 3},
                                                      {{18, 0, 60}, 9},
                                                      {{18, 0, -62}, 9}},
                                                     {{{-18, 0, -10}, 5}, {{18, 0, -10}, 5}}}));
  expectEnds(lumen, {-18, 0, -70}, {18, 0, -62}, 6.0);
  EXPECT_LT(distanceToPath(lumen, {0, 0, 66}), 2.0);
  EXPECT_GT(distanceToPath(lumen, {0, 0, -10}), 12.0);
}

TEST(Centerline, FollowsARingBetweenTwoStubsAndNeverCrossesItsMiddle) {
  for (const double degrees : {180.0, 50.0}) {
    const glm::dvec3 other = arcOf(1, -90 + degrees, 0, 0).front().centre;
    const Lumen lumen = lumenOf(maskOf({131, 21, 131}, {arcOf(30, 0, 360, 6),
                                                        {{{0, 0, -30}, 6}, {{0, 0, -56}, 6}},
                                                        {{30.0 * other, 6}, {56.0 * other, 6}}}));
    expectSound(lumen);
    expectEnds(lumen, {0, 0, -56}, 56.0 * other, 5.0);
    EXPECT_GT(distanceToPath(lumen, {0, 0, 0}), 27.0);
    EXPECT_GT(mainLengthMm(lumen.centerline), 35.0 + (30 * glm::radians(360 - degrees)))
        << "the longer way";
  }
}

TEST(Centerline, PassesWhereATubeNarrowsToOneVoxel) {
  const Lumen lumen = lumenOf(maskOf({21, 21, 121}, {{{{0, 0, -50}, 6},
                                                      {{0, 0, -25}, 6},
                                                      {{0, 0, -5}, 0.4},
                                                      {{0, 0, 5}, 0.4},
                                                      {{0, 0, 25}, 6},
                                                      {{0, 0, 50}, 6}}}));
  expectSound(lumen);
  expectEnds(lumen, {0, 0, -50}, {0, 0, 50}, 4.0);
  EXPECT_TRUE(gapsOf(lumen.centerline).empty());
}

TEST(Centerline, BranchesFromTheWidestEndWithAChoiceAtEachFork) {
  const glm::dvec3 fork(0, 0, 10);
  const std::array<glm::dvec3, 3> tips{{{-35, 0, -45}, {40, 12, -50}, {48, -14, -12}}};
  const Lumen lumen = lumenOf(maskOf({111, 45, 131}, {{{{0, 0, 55}, 7}, {fork, 6}, {tips[0], 3}},
                                                      {{fork, 5}, {{20, 0, -15}, 4}, {tips[1], 3}},
                                                      {{{20, 0, -15}, 3}, {tips[2], 3}}}));
  expectSound(lumen);
  EXPECT_EQ(lumen.anatomy, Anatomy::Vessels);
  EXPECT_GT(lumen.centerline.front().ras.z, 48.0F);
  EXPECT_EQ(lumen.centerline.back().branch, 2U);
  for (const glm::dvec3& tip : tips) {
    EXPECT_LT(distanceToPath(lumen, tip), 5.0);
    const Route route(lumen.centerline, pointNear(lumen.centerline, tip));
    EXPECT_LT(glm::distance(route.poseAt(route.lengthMm()).translation, tip), 5.0);
    const Route::Fork first = route.forkAfter(0.0).value_or(Route::Fork());
    EXPECT_NEAR(first.distanceMm, 43.0, 10.0);
    EXPECT_EQ(first.ways.size(), 2U);
    EXPECT_EQ(std::ranges::count_if(first.ways, [&](size_t way) { return route.passes(way); }), 1);
  }
  LumenStage stage(lumen);
  expectExactCulling(stage, 40);
}

TEST(Centerline, ObeysThePiecesAndEndsThatTheUserChooses) {
  const Volume mask = maskOf({161, 21, 161}, {{{{-60, 0, -70}, 7}, {{-60, 0, 20}, 7}},
                                              {{{-60, 0, 42}, 7}, {{-20, 0, 70}, 7}},
                                              {{{60, 0, 60}, 6}, {{60, 0, 40}, 6}}});
  const auto used = [](const Lumen& lumen) {
    std::string flags;
    for (const Piece& piece : lumen.pieces) flags += piece.used ? 'y' : 'n';
    return flags;
  };
  EXPECT_EQ(used(lumenOf(mask)), "yyn");
  EXPECT_EQ(used(lumenOf(mask, "lumen.add=3")), "yyy");
  const Lumen alone = lumenOf(mask, "lumen.drop=1");
  EXPECT_EQ(used(alone), "nyn");
  EXPECT_GT(boundsOf(alone.wall.mesh).low.z, 30.0);
  expectEnds(lumenOf(mask, "lumen.start=-40,0,56 lumen.end=-60,0,-20"), {-40, 0, 56}, {-60, 0, -20},
             5.0);
  expectEnds(lumenOf(mask, "lumen.start=-60,0,0 lumen.end=-60,0,-40"), {-60, 0, 0}, {-60, 0, -40},
             5.0);
  expectEnds(lumenOf(mask, "lumen.end=-60,0,-40"), {-60, 0, -70}, {-60, 0, -40}, 5.0);
  expectEnds(lumenOf(mask, "lumen.end=-60,0,-70"), {-20, 0, 70}, {-60, 0, -70}, 5.0);
  EXPECT_THAT(warningsOf(lumenOf(mask)), testing::Contains(testing::HasSubstr("piece 3")));
  EXPECT_THROW(lumenOf(mask, "lumen.start=900,0,0"), Error);
  EXPECT_THROW(lumenOf(mask, "lumen.drop=4"), Error);
  EXPECT_THROW(lumenOf(mask, "lumen.drop=1,2,3"), Error);
}

TEST(Centerline, LeavesOutACatheter) {
  const Lumen lumen = lumenOf(maskOf({41, 41, 201}, {{{{0, 0, -30}, 14}, {{0, 0, 80}, 14}},
                                                     {{{0, 0, -30}, 2}, {{0, 0, -75}, 2}}}),
                              "lumen.anatomy=colon");
  expectEnds(lumen, {0, 0, -30}, {0, 0, 80}, 6.0);
}

}  // namespace
}  // namespace vergence::test
