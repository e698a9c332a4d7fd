#include "app/lumen/expedition.h"

#include <gmock/gmock.h>

#include "app/controls/hand_controls.h"
#include "engine/phantom/phantoms.h"
#include "tests/support/files.h"
#include "tests/support/lumens.h"

namespace vergence::test {
namespace {

class InThePhantom : public testing::Test {
 protected:
  InThePhantom() {
    setenv("XDG_DATA_HOME", (folder / "data").c_str(), 1);
    stage.set("flight.position=140");
    arrive();
  }

  void arrive() {
    expedition = std::make_unique<Expedition>(stage.scene, stage.gpu(), notices);
    expedition->update({}, 0.0, false);
  }
  void click(const glm::dvec3& pointRas) {
    Intents intents;
    intents.flight.pick = {glm::dvec3(0.0), glm::normalize(stage.scene.roomFromRas * pointRas)};
    expedition->update(intents, 0.01, false);
  }
  void stepHands(const Hands& hands) {
    Intents intents;
    controls.setTargets([](size_t, const Hand&) { return HandTarget{1.0}; }, true);
    controls.update(hands, std::nullopt, 0.1, viewer, intents);
    expedition->update(intents, 0.1, true);
  }
  const std::vector<Bookmark>& bookmarks() const { return expedition->findings.bookmarks(); }

  ScratchFolder folder;
  LumenStage stage{lumenOf(colonPhantom())};
  Notices notices;
  std::unique_ptr<Expedition> expedition;
  HandControls controls;
  ViewerSettings viewer{.headsetPanel = false, .reading = {}};
};

TEST_F(InThePhantom, TwoClicksBookmarkAPolypAndTheCalliperMeasuresItAgain) {
  const glm::dvec3 top(-72, 18, -23);
  click(top);
  EXPECT_TRUE(bookmarks().empty());
  click(top);
  click(top);
  ASSERT_EQ(bookmarks().size(), 1U);
  EXPECT_NEAR(lengthMm(bookmarks()[0].calliper.value_or(Calliper())), 8.0, 1.0);

  expedition->goTo(poseLookingAt({-72, 2, -22}, kColonPolyps[1].centre));
  expedition->update({}, 0.0, false);
  expedition->findings.takeCalliper(true);
  click({-72, 21, -26});
  click({-72, 21, -18});
  const Calliper measured = bookmarks().at(0).calliper.value_or(Calliper());
  EXPECT_NEAR(measured[0].z, -26.0, 0.5);
  EXPECT_NEAR(lengthMm(measured), 8.0, 1.0);
  arrive();
  ASSERT_EQ(bookmarks().size(), 1U) << "it was saved";
  EXPECT_EQ(bookmarks()[0].calliper, measured);
  expedition->findings.remove(0);
  arrive();
  EXPECT_TRUE(bookmarks().empty());
}

TEST_F(InThePhantom, BookmarksThatCannotBeReadAreLeftAsTheyAre) {
  const std::filesystem::path path = bookmarksPath(stage.lumen());
  std::filesystem::create_directories(path.parent_path());
  for (const char* text :
       {R"({"format": "vergence-bookmarks", "version": 2, "bookmarks": []})", "{\"for", "[]"}) {
    std::filesystem::rename(folder.write("new", text), path);
    notices.clear();
    arrive();
    EXPECT_THAT(notices.shown().at(0).text, testing::HasSubstr(path.string()));
    expedition->bookmarkFocus();
    arrive();
    EXPECT_EQ(bookmarks().size(), 1U) << "a new one is kept beside it";
    EXPECT_EQ(readFile(path), text);
  }
}

TEST_F(InThePhantom, ALaterFindingNeverChangesAnEarlierOne) {
  Intents key;
  key.flight.bookmark = true;
  for (const size_t polyp : {1U, 3U}) {
    const glm::dvec3 centre = kColonPolyps.at(polyp).centre;
    expedition->goTo(poseLookingAt({centre.x, 8, centre.z}, centre));
    expedition->update({}, 0.0, false);
    expedition->update(key, 0.0, false);
  }
  ASSERT_EQ(bookmarks().size(), 2U);
  expedition->findings.takeCalliper(true);
  click({72, 21, -31});
  click({72, 21, -28});
  ASSERT_EQ(bookmarks().size(), 3U);
  EXPECT_NEAR(lengthMm(bookmarks()[1].calliper.value_or(Calliper())), 12.0, 1.0);

  Findings otherWindow(stage.lumen(), notices);
  expedition->findings.remove(0);
  otherWindow.bookmark({85, 8, 0}, {72, 8, 0});
  expedition->findings.undoRemoval();
  arrive();
  EXPECT_EQ(bookmarks().size(), 4U);
}

TEST_F(InThePhantom, AFlickTurnsOnceAndFlyingDimsTheEdge) {
  Hands hands{Hand{}, Hand{.tracked = true, .stick = {1.0, 0.2}}};
  const Similarity before = expedition->flight.rasFromSeat();
  for (int i = 0; i < 3; ++i) stepHands(hands);
  const Similarity turn = inverse(before) * expedition->flight.rasFromSeat();
  EXPECT_NEAR(degreesFromRotation(turn.rotation).x, -30.0, 1e-6);
  EXPECT_EQ(stage.scene.settings.lumen.positionMm, 140.0);

  const Image still = stage.draw();
  hands[1].stick = {0.0, 1.0};
  for (int i = 0; i < 10; ++i) stepHands(hands);
  EXPECT_GT(stage.scene.settings.lumen.positionMm, 144.0);
  EXPECT_LT(stage.draw().at(0, 0).r, still.at(0, 0).r / 3);
  stage.set("flight.vignette=off");
  stepHands(hands);
  EXPECT_EQ(stage.scene.vignette, 0.0);
}

TEST_F(InThePhantom, TwoGripsScaleTheWorldAboutTheSeat) {
  Hands hands{Hand{.tracked = true, .roomFromAim = {{-0.1, 0, -0.3}}, .grip = true},
              Hand{.tracked = true, .roomFromAim = {{0.1, 0, -0.3}}, .grip = true}};
  const Similarity before = stage.scene.roomFromRas;
  EXPECT_NEAR(before.scale * stage.lumen().usualRadiusMm, 1.2, 1e-9);
  stepHands(hands);
  hands[1].roomFromAim.translation.x = 0.3;
  stepHands(hands);
  EXPECT_NEAR(stage.scene.roomFromRas.scale, 2.0 * before.scale, 1e-9);
  EXPECT_LT(
      glm::distance(inverse(stage.scene.roomFromRas).translation, inverse(before).translation),
      1e-6);
}

TEST(AtAFork, AClickOnABeadChoosesTheWay) {
  LumenStage stage(
      lumenOf(maskOf({91, 21, 121}, {{{{0, 0, 50}, 7}, {{0, 0, 0}, 6}, {{-30, 0, -50}, 4}},
                                     {{{0, 0, 0}, 5}, {{30, 0, -40}, 4}}})));
  Notices notices;
  Expedition expedition(stage.scene, stage.gpu(), notices);
  stage.set("flight.position=35");
  expedition.update({}, 0.0, false);
  EXPECT_LT(expedition.flight.route().poseAt(1e3).translation.x, -20.0);
  Intents intents;
  const size_t way = expedition.nextFork().value_or(Route::Fork()).ways.at(1);
  intents.flight.pick = {glm::dvec3(0.0), glm::normalize(stage.scene.roomFromRas *
                                                         glm::dvec3(expedition.mouthOf(way).ras))};
  intents.flight.togglePlaying = true;
  expedition.update(intents, 0.1, false);
  while (expedition.flight.playing()) expedition.update({}, 0.1, false);
  EXPECT_GT(expedition.flight.rasFromSeat().translation.x, 20.0);
}

}  // namespace
}  // namespace vergence::test
