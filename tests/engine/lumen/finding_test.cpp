#include <gmock/gmock.h>

#include <random>

#include "engine/core/error.h"
#include "engine/data/isosurface.h"
#include "engine/lumen/polyp.h"
#include "engine/phantom/phantoms.h"
#include "tests/support/lumens.h"

namespace vergence::test {
namespace {

double gasHu(double depthMm) {
  return glm::mix(0.0, -1000.0, glm::smoothstep(-1.5, 1.5, depthMm));
}

/// The greatest error of the radius, on the middle stretch of a straight tube along `axis`.
double worstRadiusError(const Lumen& lumen, const glm::dvec3& axis, double radiusMm) {
  double worst = 0.0;
  for (const glm::dvec3 p : lumen.wall.mesh.positions) {
    if (std::abs(glm::dot(p, axis)) < 25.0)
      worst = std::max(worst, std::abs(glm::length(glm::cross(p, axis)) - radiusMm));
  }
  return worst;
}

/// A closed capsule along z, facing outwards.
Mesh capsuleShell(const glm::dvec3& centre, double radiusMm, double halfMm) {
  const Volume distances = volumeOf({41, 41, 71}, glm::dvec3(2.0), [&](const glm::dvec3& p) {
    return glm::distance(p,
                         centre + glm::dvec3(0, 0, std::clamp(p.z - centre.z, -halfMm, halfMm))) -
           radiusMm;
  });
  return isosurface(
      uprightRaster<uint8_t>(distances, [](float mm) { return fieldValue(0.5F - (mm / 8.0F)); }),
      kWallLevel);
}

void addAsSoup(Mesh& soup, const Mesh& mesh, std::mt19937& random) {
  for (const glm::uvec3& t : mesh.triangles) {
    const auto first = static_cast<uint32_t>(soup.positions.size());
    for (int i = 0; i < 3; ++i) soup.positions.push_back(mesh.positions[t[i]]);
    soup.triangles.push_back(first +
                             (random() % 2 == 0 ? glm::uvec3(0, 1, 2) : glm::uvec3(0, 2, 1)));
  }
}

TEST(Wall, OfACtIsWithinATenthOfAVoxelAndOfAMaskIsSmooth) {
  const glm::dvec3 axis = glm::normalize(glm::dvec3(0.13, 0.07, 1.0));
  const auto depth = [&](const glm::dvec3& p) { return 9.3 - glm::length(glm::cross(p, axis)); };
  const Lumen ct = lumenOf(volumeOf({51, 51, 121}, glm::dvec3(1.0),
                                    [&](const glm::dvec3& p) { return gasHu(depth(p)); }));
  expectSound(ct);
  EXPECT_LT(worstRadiusError(ct, axis, 9.3), 0.1);

  Volume mask = volumeOf({51, 51, 121}, glm::dvec3(1.0),
                         [&](const glm::dvec3& p) { return depth(p) > 0.0 ? 1.0 : 0.0; });
  mask.labels = true;
  const Lumen smooth = lumenOf(mask);
  EXPECT_LT(worstRadiusError(smooth, axis, 9.3), 0.4) << "steps would be half a voxel out";
  const Mesh& mesh = smooth.wall.mesh;
  for (size_t i = 0; i < mesh.positions.size(); ++i) {
    const glm::dvec3 p(mesh.positions[i]);
    if (std::abs(p.z) > 25.0) continue;
    ASSERT_GT(glm::dot(glm::dvec3(mesh.normals[i]), glm::normalize(axis * glm::dot(p, axis) - p)),
              std::cos(glm::radians(10.0)));
  }
}

TEST(Wall, KeepsAPolypOfOneVoxelAndDropsAFloatingSpeck) {
  Volume mask = maskOf({25, 25, 81}, {{{{0, 0, -30}, 8.5}, {{0, 0, 30}, 8.5}}});
  setVoxel(mask, {8, 0, 0}, 0);
  setVoxel(mask, {2, 0, 10}, 0);
  const Lumen lumen = lumenOf(mask);
  EXPECT_FALSE(lumen.wall.encloses({8, 0, 0}));
  EXPECT_TRUE(lumen.wall.encloses({8, 0, 2}));
  EXPECT_TRUE(lumen.wall.encloses({2, 0, 10}));
}

TEST(Wall, OfASoupIsWeldedClosedAndRidOfSkinAndCrumbs) {
  std::mt19937 random(1);
  Mesh tube = capsuleShell({0, 0, 0}, 9, 42);
  std::erase_if(tube.triangles, [&](const glm::uvec3& t) { return tube.positions[t.x].z > 40.0F; });
  Mesh soup;
  for (const Mesh& part : {capsuleShell({0, 0, 0}, 34, 30), tube, capsuleShell({22, 0, 0}, 4, 0)})
    addAsSoup(soup, part, random);
  const Lumen lumen = lumenOf(soup);
  expectSound(lumen);
  EXPECT_EQ(lumen.holesClosed, 1U);
  EXPECT_NEAR(boundsOf(lumen.wall.mesh).high.x, 9.0, 0.2);
  EXPECT_NEAR(lumen.usualRadiusMm, 9.0, 0.4);
  const auto kept = std::ranges::count_if(lumen.wall.mesh.triangles, [&](const glm::uvec3& t) {
    return std::ranges::all_of(std::array{t.x, t.y, t.z}, [&](uint32_t i) {
      return std::ranges::count(tube.positions, lumen.wall.mesh.positions[i]) > 0;
    });
  });
  EXPECT_EQ(kept, std::ssize(tube.triangles)) << "its own triangles";
  LumenStage stage(lumen);
  expectExactCulling(stage, 40);
}

TEST(Finding, KeepsAColonThatACatheterJoinsToTheOutsideAir) {
  const Lumen lumen = lumenOf(volumeOf({81, 81, 161}, glm::dvec3(1.0), [](const glm::dvec3& p) {
    const double colon = 10.0 - glm::distance(p, glm::dvec3(0, 0, std::clamp(p.z, -40.0, 60.0)));
    const double catheter = p.z < 0.0 ? 2.5 - std::hypot(p.x, p.y) : -9.0;
    return gasHu(std::max({colon, catheter, std::hypot(p.x, p.y) - 30.0, -70.0 - p.z}));
  }));
  EXPECT_LT(boundsOf(lumen.wall.mesh).high.x, 11.0);
  EXPECT_NEAR(mainLengthMm(lumen.centerline), 100.0, 8.0);
}

TEST(Finding, SaysWhyAScanHasNoLumen) {
  const auto refusalOf = [](const Content& content) -> std::string {
    try {
      lumenOf(content);
    } catch (const Error& error) {
      return error.what();
    }
    return "no error";
  };
  const auto scan = [](const std::function<double(const glm::dvec3&)>& valueAt) {
    return volumeOf({41, 41, 41}, glm::dvec3(1.0), valueAt);
  };
  using testing::HasSubstr;
  EXPECT_THAT(refusalOf(scan([](const glm::dvec3&) { return 5.0; })),
              HasSubstr("test: it has no lumen"));
  EXPECT_THAT(refusalOf(scan([](const glm::dvec3& p) { return gasHu(glm::length(p) - 15.0); })),
              HasSubstr("no gas"));
  EXPECT_THAT(refusalOf(scan([](const glm::dvec3& p) { return 100.0 + p.x; })),
              HasSubstr("not a CT"));
  EXPECT_THAT(refusalOf(maskOf({41, 41, 41}, {{{{0, 0, 0}, 12}, {{0, 0, 1}, 12}}})),
              HasSubstr("not shaped like a tube"));
  EXPECT_THAT(refusalOf(Mesh{{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}}, {}, {{0, 1, 2}}}),
              HasSubstr("encloses nothing"));
}

TEST(ColonPhantom, IsFlownThroughItsFluidWithoutStomachLungOrSpine) {
  const Lumen lumen = lumenOf(colonPhantom());
  expectSound(lumen);
  EXPECT_TRUE(gapsOf(lumen.centerline).empty());
  EXPECT_LT(glm::distance(lumen.centerline.front().ras, {0, -22, -100}), 5.0F);
  EXPECT_LT(glm::distance(lumen.centerline.back().ras, {72, 8, -52}), 5.0F);
  EXPECT_LT(boundsOf(lumen.wall.mesh).high.z, 86.0);
  EXPECT_GT(boundsOf(lumen.wall.mesh).low.y, -38.0);
  EXPECT_LT(distanceToPath(lumen, {0, -22, 50}), 2.5);
  EXPECT_NEAR(lumen.wall.hit({0, -24, 50}, {0, 0, 1}).value_or(WallPoint()).distanceMm,
              kColonRadiusMm, 0.3);
  EXPECT_EQ(lumen.submerged[lumen.wall.vertexAt(lumen.wall.nearest({0, -24, 63}))], 255);
  EXPECT_EQ(lumen.submerged[lumen.wall.vertexAt(lumen.wall.nearest({85, 8, 0}))], 0);
}

TEST(ColonPhantom, HasAGapWhereItsFluidIsLeft) {
  const Lumen lumen = lumenOf(colonPhantom(), "lumen.cleanse=off");
  EXPECT_EQ(lumen.cleansedMl, 0.0);
  ASSERT_EQ(gapsOf(lumen.centerline).size(), 1U);
  EXPECT_LT(gapsOf(lumen.centerline)[0].fromRas.x, 0.0);
  EXPECT_GT(gapsOf(lumen.centerline)[0].toRas.x, 0.0);
}

TEST(ColonPhantom, IsCleansedWhenThePatientLiesOnTheirSide) {
  Volume turned = colonPhantom();
  turned.grid.rasFromIndex =
      glm::mat4_cast(rotationFromDegrees({0, 0, 90})) * turned.grid.rasFromIndex;
  const Lumen lumen = lumenOf(turned);
  EXPECT_GT(lumen.cleansedMl, 25.0);
  EXPECT_TRUE(gapsOf(lumen.centerline).empty());
}

TEST(ColonPhantom, HasPolypsThatMeasureWithinAMillimetreFromAnySide) {
  const Lumen lumen = lumenOf(colonPhantom());
  for (const Ball& polyp : kColonPolyps) {
    const size_t beside = pointNear(lumen.centerline, polyp.centre);
    for (const size_t from : {beside, beside - 6, beside + 6}) {
      const glm::dvec3 eye(lumen.centerline[from].ras);
      const WallPoint picked =
          lumen.wall.hit(eye, glm::normalize(polyp.centre - eye)).value_or(WallPoint());
      const Calliper calliper = measureDome(lumen.wall, picked.ras).value_or(Calliper());
      EXPECT_NEAR(lengthMm(calliper), 2.0 * polyp.radius, 1.0);
    }
  }
  EXPECT_FALSE(measureDome(lumen.wall, {-59, 8, -22})) << "plain wall";
  EXPECT_FALSE(measureDome(lumen.wall, {-71.5, 8, kHidingFoldZ})) << "a fold's crest";
  EXPECT_EQ(sizeClassOf(5.49), "up to 5 mm");
  EXPECT_EQ(sizeClassOf(5.5), "6 to 9 mm");
  EXPECT_EQ(sizeClassOf(9.5), "10 mm and more");
}

}  // namespace
}  // namespace vergence::test
