#include "app/planning/planner.h"

#include <gtest/gtest.h>

#include <thread>

#include "engine/scene/probe.h"
#include "engine/scene/source.h"
#include "tests/support/files.h"
#include "tests/support/stage.h"

namespace vergence::test {
namespace {

/// A ball of radius 15 mm, seen from the front, and a user who works on it with the mouse.
struct Desk : Stage {
  Desk()
      : Stage(volumeOf(glm::ivec3(41), glm::dvec3(1.0),
                       [](const glm::dvec3& at) {
                         return std::clamp(50.0 + (40.0 * (15.0 - glm::length(at))), 0.0, 100.0);
                       }),
              {65, 65}) {
    options.autosaveS = 0.0;
    set("mode=dvr scan.1.transfer=45:#ffffff:0;55:#ffffff:1").look({0, 100, 0});
  }

  ScreenRig rig() const { return screenRig(scene, size, {size.x}); }
  void frame(const Intents& intents = {}, double seconds = 0.0) {
    planner.update(intents, seconds, rig(), renderer);
  }
  void settle() {
    for (frame(); planner.busy(); frame()) std::this_thread::yield();
  }

  /// Through points of the room.
  void drag(std::initializer_list<glm::dvec3> points) {
    Intents intents;
    for (const glm::dvec3& point : points) {
      intents.strokes.push_back(
          {intents.strokes.empty() ? Stroke::Phase::Begin : Stroke::Phase::Move,
           Stroke::kMouse,
           {.rotation = rotationBetween({0, 0, -1}, point)}});
    }
    intents.strokes.push_back(
        {Stroke::Phase::End, Stroke::kMouse, intents.strokes.back().roomFromPointer});
    frame(intents);
    settle();
  }

  glm::dvec3 inScan(const glm::dvec3& ras) const { return scene.roomFromRas * ras; }
  /// On the first slice that is shown.
  glm::dvec3 onSlice(const glm::dvec3& ras) const {
    const Inset inset = insetsOnScreen(scene, rig(), size.y).front();
    return inset.roomFromPicture *
           (inverse(rasFromSlice(scene, inset.plane.value_or(Plane::Axial))) * ras);
  }
  int labelAt(const glm::dvec3& ras) const { return probeAt(scene, ras).object; }
  ScopePose scope() const { return poseOf(scene.settings.scope, scene.scansBoxRas()); }

  PlanningOptions options;
  Notices notices;
  Planner planner{scene, options, notices};
};

TEST(Planner, TheProbeAndTheRulerTouchWhatIsSeen) {
  Desk desk;
  desk.planner.take(Tool::Probe);
  desk.drag({desk.inScan({9, 12, 0})});
  EXPECT_LT(glm::distance(cursorRas(desk.scene), {9, 12, 0}), 0.6);
  desk.set("slices.show=axial slices.cursor=0,0,3");
  desk.planner.take(Tool::Ruler);
  desk.drag({desk.onSlice({-3, -4, 3}), desk.onSlice({0, 0, 3}), desk.onSlice({3, 4, 3})});
  const auto [from, to] = desk.scene.settings.slices.ruler().value_or(std::array<glm::dvec3, 2>{});
  EXPECT_NEAR(glm::distance(from, to), 10.0, 1e-6);
  EXPECT_LT(glm::distance(to, {3, 4, 3}), 1e-6);
}

TEST(Planner, SlicesShowThePatientsRightOnTheLeftWithLabelsInPlace) {
  Desk desk;
  Volume mask = volumeOf(glm::ivec3(20), glm::dvec3(2.0),
                         [](const glm::dvec3& at) { return at.x > 8 && at.y > 8; });
  mask.labels = true;
  desk.add(std::move(mask)).set("slices.show=axial window=0,200 object.1.colour=#ff0000");
  desk.renderer.addPlanning(desk.scene, insetsOnScreen(desk.scene, desk.rig(), 65), desk.props);
  const Image image = desk.draw();
  EXPECT_EQ(image.at(32, 32), glm::u8vec3(128));
  EXPECT_GT(image.at(9, 9).r, image.at(9, 9).g + 30);
  for (const glm::ivec2& other : {glm::ivec2(55, 9), glm::ivec2(9, 55)})
    EXPECT_EQ(image.at(other.x, other.y), glm::u8vec3(0));
}

TEST(Planner, AStrokeOfTheBrushIsUndoneAsAWhole) {
  Desk desk;
  desk.set("slices.show=axial");
  desk.planner.take(Tool::Brush);
  desk.drag({desk.onSlice({-10, 0, 0}), desk.onSlice({10, 0, 0}), desk.onSlice({10, 10, 0})});
  EXPECT_EQ(desk.labelAt({0, 2, 2}), 1);
  EXPECT_EQ(desk.labelAt({0, 4, 0}), 0);
  desk.planner.editor.addObject();
  desk.planner.take(Tool::Grow);
  desk.drag({desk.onSlice({0, -8, 0})});
  EXPECT_EQ(desk.labelAt({0, 4, 0}), 2);
  EXPECT_EQ(desk.labelAt({0, 2, 2}), 1);

  desk.frame({.undo = true});
  EXPECT_EQ(desk.labelAt({0, 4, 0}), 0);
  desk.frame({.undo = true});
  EXPECT_EQ(desk.labelAt({0, 0, 0}) + desk.labelAt({10, 9, 0}), 0);
  desk.frame({.redo = true});
  EXPECT_EQ(desk.labelAt({0, 0, 0}) + desk.labelAt({10, 9, 0}), 2);

  const ScratchFolder folder;
  for (const char* name : {"labels.nii.gz", "labels.nrrd"}) {
    desk.planner.editor.save(folder / name);
    desk.settle();
    const Volume saved = readVolume(folder / name);
    EXPECT_TRUE(shareVoxels(saved.grid, desk.volume().grid));
    EXPECT_EQ(saved.valueAt({30, 29, 20}), 1);
    EXPECT_EQ(saved.valueAt({20, 24, 20}), 0);
  }
}

TEST(Planner, ASecondScanIsShiftedAndTurnedOnASliceWithItsLabels) {
  Desk desk;
  const auto octant = [](const glm::dvec3& at) { return at.x > 0 && at.y > 0; };
  Volume mask = volumeOf(glm::ivec3(10), glm::dvec3(2.0), octant);
  desk.add(mask);
  mask.labels = true;
  desk.add(std::move(mask)).set("slices.show=axial slices.second=2");
  desk.planner.take(Tool::Turn);
  desk.drag({desk.onSlice({10, 0, 0}), desk.onSlice({7, 7, 0}), desk.onSlice({0, 10, 0})});
  desk.planner.take(Tool::Shift);
  desk.drag({desk.onSlice({0, 0, 0}), desk.onSlice({-4, 0, 0})});
  const ScanStyle& style = desk.scene.settings.fusion.scan(2);
  EXPECT_LT(glm::distance(style.turnDegrees, {0, 0, 90}) + glm::distance(style.shiftMm, {-4, 0, 0}),
            1e-6);
  EXPECT_EQ(desk.labelAt({-12, 5, 0}), 1);
  EXPECT_EQ(desk.labelAt({-2, 5, 0}), 0);

  Scene lacking;
  lacking.settings = desk.scene.settings;
  lacking.missing = {caseOf(desk.scene).parts.at(1)};
  const Grid own = desk.scene.scans.back().gpu.volume().grid;
  EXPECT_EQ(lacking.placedLabels(own), desk.scene.placedLabels(own))
      << "while that scan is missing";
  desk.planner.aligner.undo();
  EXPECT_LT(glm::length(style.shiftMm), 1e-6);
  desk.scene.closeScan(2);
  EXPECT_EQ(desk.labelAt({-5, 5, 0}), 1) << "once it is closed";
}

TEST(Planner, AnOutlineIsDraggedOrClickedAndUndone) {
  Desk desk;
  const PeelSettings& peel = desk.scene.settings.fusion.peel;
  desk.planner.take(Tool::Incision);
  desk.drag({desk.inScan({-6, 12, -6}), desk.inScan({6, 12, -6}), desk.inScan({0, 13, 7})});
  desk.drag({desk.inScan({-9, 11, 3})});
  ASSERT_EQ(peel.incision.size(), 4);
  EXPECT_NEAR(glm::length(peel.incision.back()), 15.0, 0.6);
  desk.frame({.undo = true});
  EXPECT_EQ(peel.incision.size(), 3);
  EXPECT_TRUE(peel.window.empty());
}

TEST(Planner, TheEndoscopePivotsAtItsKeyholeAndItsPathIsReplayed) {
  Desk desk;
  desk.planner.take(Tool::Keyhole);
  desk.drag({desk.inScan({0, 15, 0})});
  const ScopePose first = desk.scope();
  EXPECT_LT(glm::distance(first.keyholeRas, {0, 15, 0}), 0.6);
  EXPECT_GT(-first.direction().y, 0.999);

  desk.set("scope.view=through");
  desk.planner.recorder.record();
  desk.frame({.flight = {.clicks = 20, .lookDegrees = {30, 0}}}, 0.5);
  desk.planner.recorder.stop();
  EXPECT_EQ(desk.scope().keyholeRas, first.keyholeRas);
  EXPECT_NEAR(glm::degrees(std::asin(desk.scope().direction().x)), 30.0, 0.1)
      << "the viewer's left";
  EXPECT_GT(desk.scope().depthMm, first.depthMm + 5.0);
  EXPECT_LT(glm::distance(cameraOf(desk.scene.roomFromRas).eyeRas, desk.scope().tipRas()), 1e-9);
  desk.planner.recorder.scrubTo(0.25);
  EXPECT_NEAR(glm::degrees(std::asin(desk.scope().direction().x)), 15.0, 0.1);

  const ScratchFolder folder;
  desk.scene.scopePath.back().seconds = 0.1;
  desk.set("sampling.rate=0.25");
  desk.planner.recorder.film(folder / "path.mp4");
  desk.settle();
  EXPECT_NE(readFile(folder / "path.mp4").find("moov"), std::string::npos);
  EXPECT_NEAR(glm::degrees(std::asin(desk.scope().direction().x)), 30.0, 0.1);
}

TEST(Endoscope, HasARoundPictureALightAtItsTipAndAngledOptics) {
  // A hollow with a floor 10 mm below the tip, and a wall 30 mm ahead.
  Stage stage(volumeOf(glm::ivec3(81), glm::dvec3(1.0),
                       [](const glm::dvec3& at) {
                         return std::clamp(50.0 + (25.0 * std::max(-10.0 - at.z, -30.0 - at.y)),
                                           0.0, 100.0);
                       }),
              {41, 41});
  stage.set(
      "scan.1.transfer=49:#ffffff:0;51:#ffffff:1 dvr.shading=off sampling.rate=8 "
      "scope.view=through "
      "scope.keyhole=0,10,0 scope.direction=0,-1,0 scope.depth=10 scope.light=20 scope.fov=140");
  for (const auto& [settings, awayMm] : {std::pair{"scope.angle=0", 30.0},
                                         {"scope.angle=30", 20.0},
                                         {"scope.angle=70", 10.64},
                                         {"scope.angle=30 scope.roll=180", 34.64}}) {
    stage.set(settings);
    stage.scene.roomFromRas = placeForScope(stage.scene);
    EXPECT_NEAR(stage.draw().at(20, 20).g, encoded(1.0 / (1.0 + std::pow(awayMm / 20.0, 2))), 2.0)
        << settings;
  }
  stage.set("scope.angle=90 scope.roll=0");
  stage.scene.roomFromRas = placeForScope(stage.scene);
  EXPECT_NEAR(static_cast<double>(litPixels(stage.draw())), glm::pi<double>() * 20.5 * 20.5, 20.0);
  // At 140 degrees, the rim of the picture looks at the floor at a slant.
  const double slantMm = 10.0 * std::hypot(1.0, std::tan(glm::radians(70.0)) * 18.0 / 20.5);
  EXPECT_NEAR(stage.draw().at(38, 20).g, encoded(1.0 / (1.0 + std::pow(slantMm / 20.0, 2))), 2.0);
}

}  // namespace
}  // namespace vergence::test
