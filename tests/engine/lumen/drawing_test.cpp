#include <gtest/gtest.h>

#include <algorithm>

#include "engine/lumen/coverage.h"
#include "engine/lumen/flight.h"
#include "engine/phantom/phantoms.h"
#include "engine/scene/unfolded.h"
#include "tests/support/lumens.h"

namespace vergence::test {
namespace {

Lumen straightTube() {
  return lumenOf(maskOf({31, 31, 131}, {{{{0, 0, -50}, 10.5}, {{0, 0, 50}, 10.5}}}));
}

size_t bluePixels(const Image& image) {
  return std::ranges::count_if(image.pixels, [](const glm::u8vec3& p) { return p.b > p.r; });
}

TEST(Portals, ChangeNoPixelInThePhantom) {
  LumenStage stage(lumenOf(colonPhantom()));
  EXPECT_LT(expectExactCulling(stage, 200), 0.2);
}

TEST(Portals, LetTheNeighbouringLoopShowThroughAHole) {
  Volume mask =
      maskOf({41, 21, 121},
             {{{{-7, 0, -50}, 7.2}, {{-7, 0, 45}, 7.2}, {{7, 0, 45}, 7.2}, {{7, 0, -45}, 7.2}}});
  forEachIndex({0, -9, -59}, {0, 9, 37}, [&](const glm::ivec3& at) {
    setVoxel(mask, at, at.y == 0 && at.z % 20 == 0 ? 1 : 0);
  });
  LumenStage stage(lumenOf(mask));
  const Image image = stage.lookFrom(poseLookingAt({-1, 0, -20}, {5, 0, -20})).draw();
  EXPECT_EQ(litPixels(image), image.pixels.size());
  expectExactCulling(stage, 60);
}

TEST(Portals, DrawLessWithDepthAndAllFromOutside) {
  LumenStage stage(lumenOf(colonPhantom()));
  const auto drawnInFlight = [&](std::string_view settings) {
    FrameStats stats;
    stage.set(settings);
    for (const Similarity& pose : tourOf(stage.lumen().centerline, 30.0).out)
      stage.lookFrom(pose).drawFrom(stage.views(), &stats);
    return stats.triangles.x;
  };
  stage.size = {256, 256};
  EXPECT_LT(drawnInFlight("wall.depth_culling=on"), drawnInFlight("wall.depth_culling=off"));
  FrameStats outside;
  stage.look({0, 300, 0}).drawFrom(stage.views(), &outside);
  EXPECT_EQ(outside.triangles.x, stage.lumen().wall.mesh.triangles.size());
}

TEST(LumenPicture, IsTheSameRayCastAsDrawn) {
  LumenStage stage(lumenOf(colonPhantom()), {128, 128});
  stage.lookFrom(poseLookingAt({-72, 6, -34}, {-72, 17, -22}));
  const Image surface = stage.draw();
  const Image cast = stage.set("wall.draw=ray-cast").draw();
  size_t unlike = 0;
  for (size_t i = 0; i < cast.pixels.size(); ++i)
    unlike += std::abs(cast.pixels[i].r - surface.pixels[i].r) > 20 ? 1 : 0;
  EXPECT_LT(unlike, cast.pixels.size() / 30) << "only outlines may differ";
  EXPECT_EQ(largestDifference(cast, stage.set("accelerate=off").draw()), 0);
}

TEST(LumenPicture, UnfoldsIntoTheSixViewsFromOnePoint) {
  LumenStage stage(lumenOf(colonPhantom()), {48, 48});
  const Similarity pose = Route(stage.lumen().centerline).poseAt(150.0);
  gl::Target target;
  stage.lookFrom(pose).renderer.unfold(stage.scene, {}, {192, 144}, target);
  const Image cross = gl::readImage(target.region());
  EXPECT_EQ(litPixels(cross), 6U * 48 * 48);
  for (const auto& [turn, corner] : {std::pair(glm::dvec3(90, 0, 0), glm::ivec2(0, 48)),
                                     {{180, 0, 0}, {144, 48}},
                                     {{0, 90, 0}, {48, 0}}}) {
    const Image view =
        stage.lookFrom(pose * Similarity{.rotation = rotationFromDegrees(turn)}).draw();
    Image face{view.size, {}};
    forEachIndex({corner, 0}, {corner + 47, 0},
                 [&](const glm::ivec3& at) { face.pixels.push_back(cross.at(at.x, at.y)); });
    EXPECT_LE(largestDifference(view, face), 2);
  }
  EXPECT_NEAR(directionThroughUnfolded({}, {192, 144}, {0.125, 0.5}).value_or(glm::dvec3(0)).x,
              -1.0, 1e-9);
  EXPECT_FALSE(directionThroughUnfolded({}, {192, 144}, {0.1, 0.1}));
}

TEST(Coverage, IsWhatRaysFromTheEyeReach) {
  LumenStage stage(lumenOf(colonPhantom()), {512, 512});
  const Similarity pose = Route(stage.lumen().centerline).poseAt(150.0);
  stage.lookFrom(pose).set("coverage.track=on").draw();
  const std::vector<uint8_t> seen = stage.gpu().readSeen();
  const Wall& wall = stage.lumen().wall;
  size_t visible = 0;
  size_t wrong = 0;
  for (size_t i = 0; i < seen.size(); i += 3) {
    const glm::dvec3 offset = glm::dvec3(wall.mesh.positions[i]) - pose.translation;
    const glm::dvec3 inEye = glm::conjugate(pose.rotation) * offset;
    const glm::dvec3 ray = glm::normalize(offset);
    const bool reached = std::max(std::abs(inEye.x), std::abs(inEye.y)) < -inEye.z &&
                         -glm::dot(ray, glm::dvec3(wall.mesh.normals[i])) > 0.087 &&
                         wall.hit(pose.translation, ray).value_or(WallPoint()).distanceMm >
                             glm::length(offset) - 0.4;
    visible += reached ? 1 : 0;
    wrong += reached != (seen[i] != 0) ? 1 : 0;
  }
  EXPECT_GT(visible, 500U);
  EXPECT_LT(wrong, visible / 20);
}

TEST(Coverage, IsPaintedAndCountsNothingSeenFromOutside) {
  LumenStage stage(straightTube());
  stage.set("coverage.track=on").look({0, 150, 0}).draw();
  EXPECT_EQ(surveyCoverage(stage.lumen().wall, stage.gpu().readSeen()).fraction, 0.0);
  stage.lookFrom(poseLookingAt({0, 0, 0}, {0, 0, 1})).draw();
  EXPECT_EQ(bluePixels(stage.set("coverage.paint=on view.fov=70").draw()), 0U);
  const double ahead = surveyCoverage(stage.lumen().wall, stage.gpu().readSeen()).fraction;
  EXPECT_NEAR(ahead, 0.42, 0.02);
  stage.lookFrom(poseLookingAt({0, 0, 0}, {0, 0, -1})).draw();
  EXPECT_EQ(bluePixels(stage.draw()), 96U * 80) << "it stays painted while it is examined";
  EXPECT_GT(surveyCoverage(stage.lumen().wall, stage.gpu().readSeen()).fraction, ahead + 0.3);
}

TEST(Coverage, MissesThePolypBehindTheFoldOneWayAndFindsItByItsPatch) {
  LumenStage stage(lumenOf(colonPhantom()), {200, 200});
  stage.set("coverage.track=on antialias=off");
  const Lumen& lumen = stage.lumen();
  const auto seenShareOf = [&](const Ball& polyp) {
    const std::vector<uint8_t> seen = stage.gpu().readSeen();
    glm::dvec2 counts(0.0);
    for (size_t i = 0; i < seen.size(); ++i) {
      if (glm::distance(glm::dvec3(lumen.wall.mesh.positions[i]), polyp.centre) <
          polyp.radius + 0.3)
        counts += glm::dvec2(seen[i] != 0, 1);
    }
    return counts.x / counts.y;
  };
  for (const Similarity& pose : tourOf(lumen.centerline, 4.0).out) stage.lookFrom(pose).draw();
  EXPECT_EQ(seenShareOf(kColonPolyps[0]), 0.0);
  EXPECT_GT(seenShareOf(kColonPolyps[1]), 0.3);

  const Coverage oneWay = surveyCoverage(lumen.wall, stage.gpu().readSeen());
  EXPECT_TRUE(std::ranges::is_sorted(oneWay.missed, std::greater(), &Patch::areaMm2));
  const auto offMm = [&](const Patch& patch) {
    return glm::distance(glm::dvec3(lumen.wall.mesh.positions[patch.vertex]),
                         kColonPolyps[0].centre);
  };
  const Patch patch = std::ranges::min(oneWay.missed, {}, offMm);
  EXPECT_LT(offMm(patch), kColonRadiusMm);
  for (const Patch& one : oneWay.missed) {
    stage.lookFrom(poseFacing(lumen, one.vertex)).draw();
    EXPECT_NE(stage.gpu().readSeen()[one.vertex], 0);
  }
  EXPECT_GT(seenShareOf(kColonPolyps[0]), 0.3);
}

}  // namespace
}  // namespace vergence::test
