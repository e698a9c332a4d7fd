#include <gtest/gtest.h>

#include <random>

#include "engine/data/fingerprint.h"
#include "engine/data/isosurface.h"
#include "engine/data/regions.h"
#include "engine/data/section.h"
#include "engine/data/shells.h"
#include "tests/support/lumens.h"

namespace vergence::test {
namespace {

/// With a border of 255.
Raster<uint8_t> noiseRaster(const glm::ivec3& size, const glm::dvec3& spacingMm, unsigned most) {
  Raster<uint8_t> raster({size, glm::scale(glm::dmat4(1.0), spacingMm)}, 255);
  std::mt19937 random(3);
  forEachIndex(glm::ivec3(1), size - 2,
               [&](const glm::ivec3& at) { raster[at] = static_cast<uint8_t>(random() % most); });
  return raster;
}

TEST(Isosurface, OfNoiseIsWatertightAndEnclosesExactlyTheLowVoxels) {
  for (const double mirror : {1.0, -1.0}) {
    const Raster<uint8_t> noise = noiseRaster({24, 23, 22}, {0.5 * mirror, 1.0, 2.0}, 256);
    const Mesh mesh = isosurface(noise, 128);
    EXPECT_EQ(unmatchedEdges(mesh), 0U);
    Raster<uint8_t> filled(noise.grid, 255);
    fillInside(filled, mesh, 0);
    EXPECT_TRUE(std::ranges::equal(filled.values, noise.values, {}, isOpen, isOpen));
    double volume = 0.0;
    for (const glm::uvec3& t : mesh.triangles)
      volume += glm::dot(glm::dvec3(mesh.positions[t.x]), doubleArea(mesh, t));
    EXPECT_LT(volume, 0.0) << "it must face the low voxels";
  }
}

TEST(Distances, EqualThoseFoundByTryingEveryVoxel) {
  const Raster<uint8_t> noise = noiseRaster({14, 13, 12}, {0.5, 0.8, 2.0}, 130);
  const Raster<float> distances = distancesWithin(noise, 128);
  forEachIndex(glm::ivec3(0), noise.grid.size - 1, [&](const glm::ivec3& at) {
    double least = HUGE_VAL;
    forEachIndex(glm::ivec3(0), noise.grid.size - 1, [&](const glm::ivec3& other) {
      if (noise[other] >= 128)
        least = std::min(least, glm::length(glm::dvec3(other - at) * noise.grid.spacingMm()));
    });
    ASSERT_NEAR(distances[at], least, 1e-5);
  });
}

TEST(Regions, JoinThroughFacesCornersOrSlicesAsAsked) {
  Raster<uint8_t> raster({{5, 5, 5}});
  for (const glm::ivec3 at : {glm::ivec3(0, 0, 0), {1, 1, 1}, {1, 1, 2}, {1, 2, 2}, {4, 4, 4}})
    raster[at] = 1;
  RunMap runs = runsWhere(raster, [](uint8_t value) { return value != 0; });
  EXPECT_EQ(labelRegions(runs, Joining::FacesWithinSlices).size(), 4U);
  EXPECT_EQ(labelRegions(runs, Joining::Corners).front().voxels, 4U);
  EXPECT_EQ(labelRegions(runs, Joining::Faces).front().voxels, 3U);
  EXPECT_EQ(runs.labelAt({1, 2, 2}), 0U);
  EXPECT_EQ(runs.labelAt({2, 2, 2}), RunMap::kNone);
}

TEST(Upright, KeepsEveryValueInItsPlace) {
  Volume volume = obliqueNoise({5, 6, 7}, 1);
  volume.grid.rasFromIndex =
      glm::mat4_cast(rotationFromDegrees({100, 170, -80})) * volume.grid.rasFromIndex;
  const Raster<float> upright = uprightRaster<float>(volume, [](float value) { return value; });
  for (int axis = 0; axis < 3; ++axis)
    EXPECT_GT(glm::normalize(upright.grid.rasFromIndex[axis])[axis], 0.5);
  const glm::dmat4 storedFromUpright =
      glm::inverse(volume.grid.rasFromIndex) * upright.grid.rasFromIndex;
  forEachIndex(glm::ivec3(0), upright.grid.size - 1, [&](const glm::ivec3& at) {
    ASSERT_EQ(upright[at], volume.valueAt(transformPoint(storedFromUpright, at) + 0.5));
  });
}

TEST(Section, FromBelowHasThePatientsRightOnTheLeftAndTheirFrontOnTop) {
  const Volume ramp = volumeOf({21, 21, 21}, glm::dvec3(1.0),
                               [](const glm::dvec3& p) { return (10.0 * p.x) + p.y; });
  const Image image = sectionOf(
      ramp, {{}, glm::conjugate(orientationShowing(Side::Inferior)), 10.0}, 2, {-100, 155});
  EXPECT_EQ(image.at(0, 0).r, 155);
  EXPECT_EQ(image.at(1, 0).r, 55);
  EXPECT_EQ(image.at(0, 1).r, 145);
}

// Bookmarks are filed under these, so a change would lose them.
TEST(Fingerprint, StaysWhatItWasWhenReleased) {
  Volume volume{{{2, 2, 1}, glm::scale(glm::dmat4(1.0), {0.8, 0.8, 1.25})},
                std::vector<int16_t>{1, 2, 3, -4}};
  EXPECT_EQ(fingerprint(volume), "6b6712c620e3b432");
  volume.grid.rasFromIndex[3].x = 1.0;
  EXPECT_NE(fingerprint(volume), "6b6712c620e3b432");
  EXPECT_EQ(fingerprint(Mesh{{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}}, {}, {{0, 1, 2}}}),
            "e19baebf8282f69d");
}

}  // namespace
}  // namespace vergence::test
