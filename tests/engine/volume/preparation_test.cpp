// Registration, and the making of labels.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include <algorithm>
#include <random>

#include "engine/core/error.h"
#include "engine/phantom/head.h"
#include "engine/volume/fusion/scan_kind.h"
#include "engine/volume/fusion/segmentation.h"
#include "engine/volume/itk/registration.h"
#include "tests/support/files.h"
#include "tests/support/stage.h"

namespace vergence::test {
namespace {

/// Exactly 20 mm and 15 degrees, in seeded directions.
Similarity largeOffset(std::mt19937& random, const glm::dvec3& centre) {
  const auto direction = [&] {
    return glm::normalize(glm::dvec3{random() % 201, random() % 201, random() % 201} - 100.5);
  };
  const Similarity turn = about(centre, glm::angleAxis(glm::radians(15.0), direction()));
  return Similarity{20.0 * direction()} * turn;
}

/// Moves the header, registers, and returns what that makes of the original.
Similarity registeredFrom(const Volume& fixed, Volume moving, const Similarity& offset) {
  Progress progress;
  moving.grid.rasFromIndex = toMatrix(offset) * moving.grid.rasFromIndex;
  return registerRigidly(fixed, moving, {}, "test", progress).fixedFromMoving * offset;
}

TEST(Registration, RecoversKnownOffsetsOfThePhantom) {
  const Volume ct = headCt();
  const Volume mr = headMr();
  const Volume pet = headPet();
  std::mt19937 random(5);
  for (const auto& [fixed, moving] : {std::pair{&ct, &mr}, {&mr, &pet}}) {
    for (int i = 0; i < 3; ++i) {
      const Similarity error =
          registeredFrom(*fixed, *moving, largeOffset(random, glm::dvec3(0.0)));
      const double degrees =
          glm::degrees(2.0 * std::acos(std::min(std::abs(error.rotation.w), 1.0)));
      fmt::print("{:.2f} mm and {:.2f} degrees\n", glm::length(error.translation), degrees);
      EXPECT_LT(glm::length(error.translation), 1.0);
      EXPECT_LT(degrees, 1.0);
    }
  }
  const Volume blank =
      volumeOf(glm::ivec3(20), glm::dvec3(2.0), [](const glm::dvec3&) { return 7.0; });
  EXPECT_THROW(registeredFrom(ct, blank, {}), Error);
}

using RealHeads = RealScans;

TEST_F(RealHeads, RegisterToOneResultFromSeveralStarts) {
  for (const auto& [fixedName, movingName] :
       {std::pair{"pat002_ct", "pat002_mr_T2"}, {"pat001_mr_T1", "pat001_pet"}}) {
    const Volume fixed = volumeNamed(fmt::format("head/{}.nii.gz", fixedName));
    const Volume moving = volumeNamed(fmt::format("head/{}.nii.gz", movingName));
    const Box box = moving.grid.boundsRas();
    const Similarity first = registeredFrom(fixed, moving, {});
    std::mt19937 random(3);
    double farthestMm = 0.0;
    for (int i = 0; i < 4; ++i) {
      const Similarity other = registeredFrom(fixed, moving, largeOffset(random, box.centre()));
      for (const glm::dvec3& corner : box.corners())
        farthestMm = std::max(farthestMm, glm::distance(first * corner, other * corner));
    }
    fmt::print("{}: its corners differ by at most {:.2f} mm\n", movingName, farthestMm);
    EXPECT_LT(farthestMm, 2.0) << movingName;
  }
}

TEST_F(RealHeads, AreToldApartWithoutTheirNames) {
  using enum ScanKind;
  const auto kindOf = [](const Volume& volume) {
    return guessKind(volume.grid, measure(volume), "OS-EM");  // a reconstruction, not a micrograph
  };
  for (const auto& [name, kind] : {std::pair{"head/cranium_ct", Ct},
                                   {"head/pat002_ct", Ct},
                                   {"head/t1", Mr},
                                   {"head/pat001_mr_T1", Mr},
                                   {"head/pat002_mr_T2", Mr},
                                   {"head/pat001_pet", Pet},
                                   {"angio/CT_AVM", Angiogram}}) {
    EXPECT_EQ(kindOf(volumeNamed(fmt::format("{}.nii.gz", name))), kind) << name;
  }
  EXPECT_EQ(kindOf(headFmri()), Fmri);
}

bool anyLabel(uint8_t /*id*/) {
  return true;
}

/// The share of the true ball and the labelled voxels that they have in common (Dice).
double overlapWith(const Ball& ball, const Grid& grid, const LabelEdit& edit) {
  double common = 0.0;
  double labelled = 0.0;
  for (const LabelRun& run : edit) {
    labelled += run.count;
    for (int x = 0; x < run.count; ++x) {
      common += glm::distance(transformPoint(grid.rasFromIndex, run.first + glm::ivec3(x, 0, 0)),
                              ball.centre) < ball.radius;
    }
  }
  return 2.0 * common /
         (labelled + (4.0 / 3.0 * glm::pi<double>() * std::pow(ball.radius, 3) / grid.voxelMm3()));
}

TEST(Segmentation, EachToolFindsTheTumourOnAnotherGrid) {
  const auto mr = std::make_shared<const Volume>(headMr());
  const PlacedVolume scan{1, mr, mr->grid};
  const Grid grid{glm::ivec3(120), glm::translate(glm::dmat4(1.0), kHeadTumour.centre - 50.3)};
  const glm::dvec3& centre = kHeadTumour.centre;
  EXPECT_GT(overlapWith(kHeadTumour, grid, thresholded(grid, scan, {700, 2000}, 1)), 0.93);
  EXPECT_GT(overlapWith(kHeadTumour, grid, grownFrom(grid, scan, {700, 2000}, centre, 1)), 0.93);
  EXPECT_TRUE(grownFrom(grid, scan, {700, 2000}, centre + glm::dvec3(25, 0, 0), 1).empty());
  EXPECT_GT(overlapWith(kHeadTumour, grid, brushStroke(grid, centre, kHeadTumour, 1)), 0.99);
  EXPECT_GT(overlapWith(kHeadTumour, grid,
                        watershed(grid, scan, std::array{Marker{{centre, 2.0}, 1}}, 18.0)),
            0.93);

  // The scalp has the brain's values, but is not joined to it.
  const LabelEdit brain = grownFrom(grid, scan, {400, 2000}, centre, 1);
  EXPECT_LT(brain.size(), thresholded(grid, scan, {400, 2000}, 1).size() - 1000);
}

TEST(Segmentation, AnEditSparesOtherObjectsAndIsUndoneExactly) {
  Raster<uint8_t> ids(Grid{glm::ivec3(20)});
  applyEdit(ids, brushStroke(ids.grid, {5, 5, 5}, {{5, 15, 5}, 3.0}, 1), anyLabel);
  const std::vector<uint8_t> before = ids.values;
  const LabelEdit undo = applyEdit(ids, brushStroke(ids.grid, {-9, 10, 5}, {{30, 10, 5}, 2.0}, 2),
                                   [](uint8_t id) { return id == 0; });
  EXPECT_EQ((ids[{5, 10, 5}]), 1);
  EXPECT_EQ((ids[{19, 10, 5}]), 2);
  const std::vector<uint8_t> after = ids.values;
  const LabelEdit redo = applyEdit(ids, undo, anyLabel);
  EXPECT_EQ(ids.values, before);
  applyEdit(ids, redo, anyLabel);
  EXPECT_EQ(ids.values, after);
}

TEST(Labels, MergeOntoOneGridAndKeepTheirNumbers) {
  Progress progress;
  const auto box = [&](int side, double spacingMm, double number, double shiftMm) {
    Volume volume = volumeOf(glm::ivec3(side), glm::dvec3(spacingMm),
                             [=](const glm::dvec3&) { return number; });
    volume.grid.rasFromIndex[3].x += shiftMm;
    return labelsOf(volume, "test", progress);
  };
  Labels labels = box(5, 1.0, 1, 0.0);
  EXPECT_THAT(merge(labels, box(7, 2.0, 1, 0.0), "large"), testing::ElementsAre(0, 2));
  EXPECT_THAT(merge(labels, box(3, 1.0, 70000, 20.0), "apart"), testing::ElementsAre(0, 70000));
  const Volume merged = volumeOf(labels);
  const auto labelAt = [&](double x) {
    return merged.valueAt(
        glm::round(transformPoint(glm::inverse(merged.grid.rasFromIndex), {x, 0, 0})));
  };
  EXPECT_EQ(labelAt(0), 1) << "the smaller stays";
  EXPECT_EQ(labelAt(5), 2);
  EXPECT_EQ(labelAt(12), 0);
  EXPECT_EQ(labelAt(21), 70000);
  EXPECT_THROW(box(2, 1.0, 1.5, 0.0), Error);
  EXPECT_THROW(labelsOf(volumeOf({300, 1, 1}, glm::dvec3(1.0),
                                 [](const glm::dvec3& at) { return at.x + 149.5; }),
                        "test", progress),
               Error);
}

}  // namespace
}  // namespace vergence::test
