#include <gtest/gtest.h>

#include <thread>

#include "app/tree/tree_explorer.h"
#include "engine/core/error.h"
#include "engine/scene/source.h"
#include "tests/support/files.h"
#include "tests/support/stage.h"

namespace vergence::test {
namespace {

/// A fork, seen from the front, and a user with a mouse.
struct Arbour : Stage {
  Arbour()
      : Stage(treeOf({{{0, 0, -9, 1}, -1},
                      {{0, 0, 0, 1}, 0},
                      {{8, 0, 8, 0.5}, 1},
                      {{-8, 0, 8, 0.25}, 1}}),
              {64, 64}) {
    look({0, 60, 0}).draw();
  }

  void frame(Intents intents = {}) {
    for (int calm = 0; calm < 2; calm = explorer.busy() ? 0 : calm + 1) {
      explorer.update(intents, 1e-3, false);
      apply(std::exchange(intents, {}), scene);
      draw();
      std::this_thread::yield();
    }
  }
  glm::dvec3 towards(const glm::dvec3& ras) const {
    return glm::normalize(scene.roomFromRas * ras);
  }
  void click(const glm::dvec3& ras) { frame({.flight = {.pick = Pointing{{}, towards(ras)}}}); }
  void drag(const glm::dvec3& fromRas, const glm::dvec3& toRas) {
    using enum Stroke::Phase;
    Intents intents;
    for (const auto& [phase, ras] : {std::pair(Begin, fromRas),
                                     {Move, 0.5 * (fromRas + toRas)},
                                     {Move, toRas},
                                     {End, toRas}}) {
      intents.strokes.push_back(
          {phase, Stroke::kMouse, {.rotation = rotationBetween({0, 0, -1}, towards(ras))}});
    }
    frame(intents);
  }

  Notices notices;
  TreeExplorer explorer{scene, notices};
};

TEST(TreeExplorer, AClickPicksASecondCentresAndAMissLetsGo) {
  Arbour user;
  user.click({4, 0, 4});
  EXPECT_EQ(user.scene.settings.tree.picked, 3.0);
  EXPECT_NEAR(glm::length(cameraOf(user.scene.roomFromRas).targetRas), 0.0, 1e-9);
  user.click({4, 0, 4});
  EXPECT_NEAR(glm::distance(cameraOf(user.scene.roomFromRas).targetRas, {4, 0, 4}), 0.0, 1e-9);
  user.explorer.visit(Visit::Inside);
  user.frame();
  EXPECT_NEAR(glm::distance(cameraOf(user.scene.roomFromRas).eyeRas, {4, 0, 4}), 0.0, 1e-9);
  EXPECT_EQ(litPixels(user.draw()), 64U * 64U);
  user.look({0, 60, 0}).draw();
  user.click({8, 0, -8});
  EXPECT_EQ(user.scene.settings.tree.picked, 0.0);
}

TEST(TreeExplorer, EditsAreDrawnMeasuredUndoneAndSaved) {
  Arbour user;
  TreeEditor& editor = user.explorer.editor;
  user.click({0, 0, -5});
  const Image before = user.draw();
  editor.setBall({0, 0, 0, 2});
  user.explorer.pointer = TreePointer::Move;
  user.drag({0, 0, 0}, {0, 0, 3});
  const Image edited = user.draw();
  EXPECT_GT(largestDifference(edited, before), 100);
  ASSERT_NE(pickedSegment(user.scene), nullptr);
  EXPECT_NEAR(pickedSegment(user.scene)->length, 12.0, 0.02);

  user.frame({.undo = true});
  EXPECT_EQ(editor.ball(), glm::vec4(0, 0, 0, 2));
  user.frame({.undo = true});
  EXPECT_EQ(largestDifference(user.draw(), before), 0);
  EXPECT_TRUE(user.scene.models.front().origin.edits.empty());
  user.frame({.redo = true});
  user.frame({.redo = true});

  const ScratchFolder folder;
  const glm::vec4 ball = editor.ball().value_or(glm::vec4());
  for (const char* name : {"a.swc", "a.vtree"}) {
    editor.save(folder / name);
    editor.update(true);
    Progress progress;
    const Tree saved = std::get<Tree>(readSource(folder / name, {}, progress).content);
    EXPECT_EQ(glm::vec4(saved.positions.at(1), saved.radii.at(1)), ball);
    user.scene.closeModel(0);
    EXPECT_EQ(largestDifference(user.add(saved).set("tree.picked=2").draw(), edited), 0);
  }
  user.frame();
  EXPECT_FALSE(editor.canUndo());
  user.scene.models.front().origin.source = folder / "a.swc";
  EXPECT_THROW(editor.save(folder / "." / "a.swc"), Error);
}

}  // namespace
}  // namespace vergence::test
