#include "app/viewer/viewer.h"

#include "engine/core/error.h"

namespace vergence {

Viewer::Viewer(const ViewerStart& start)
    : window_({1400, 860}), desktop_(window_), firstCamera_(start.camera) {
  workspace_.scene.settings = start.scene;
  workspace_.viewer = start.viewer;
  open({start.sources, start.viewer.reading});
  if (start.eyePixels) desktop_.resizeFor(*start.eyePixels, workspace_);
}

void Viewer::run(HeadsetUse use) {
  try {
    if (use != HeadsetUse::Off) enterHeadset();
  } catch (const Error& error) {
    if (use == HeadsetUse::Required) throw;
    workspace_.notices.add(Severity::Note, error.what());
  }
  window_.show();
  while (!window_.shouldClose()) frame();
}

void Viewer::frame() {
  // The runtime paces a headset. Otherwise the window sleeps until there is something to do.
  const bool paced = headset_ && headset_->running();
  const Expedition* before = workspace_.activeExpedition();
  const bool waiting = headset_ || workspace_.loader.busy() || screenshots_.busy() ||
                       (before != nullptr && (before->survey.busy() || before->flight.moving()));
  desktop_.awaitEvents(paced, waiting);
  const auto now = std::chrono::steady_clock::now();
  const double seconds =
      std::chrono::duration<double>(now - std::exchange(lastFrame_, now)).count();

  Intents intents = std::exchange(fromPanels_, {});
  desktop_.readInput(workspace_, seconds, intents);
  withHeadset([&](HeadsetView& headset) { headset.beginFrame(workspace_, seconds, intents); });
  advanceLoading();
  act(intents, seconds);

  withHeadset([&](HeadsetView& headset) {
    headset.endFrame(workspace_, renderer_, presenter_, fromPanels_);
  });
  if (headset_ && headset_->ended()) returnToDesktop();
  const EyeImages* mirrored = headset_ ? headset_->images() : nullptr;
  workspace_.mirroring = mirrored != nullptr;
  drawDesktop(mirrored);
  if (Expedition* expedition = workspace_.activeExpedition())
    expedition->survey.update(expedition->gpu(), renderer_.viewsDrawn());

  if (intents.screenshot) {
    const EyeImages& images = mirrored != nullptr ? *mirrored : desktop_.images();
    const StereoSettings pair{.format = StereoFormat::SideBySide};
    if (images.count > 0) {
      screenshots_.save(presenter_.capture(
          images, mirrored != nullptr ? pair : workspace_.scene.settings.stereo));
    }
  }
  screenshots_.report(workspace_.notices);
  workspace_.notices.age(seconds);
}

void Viewer::drawDesktop(const EyeImages* mirrored) {
  SceneSettings& settings = workspace_.scene.settings;
  const SceneSettings tried = settings;
  try {
    desktop_.draw(workspace_, renderer_, presenter_, mirrored, fromPanels_);
    if (!workspace_.scene.empty()) lastDrawable_ = tried;
  } catch (const Error& error) {
    // A driver that refuses one mode's shader should not cost the user the scene.
    if (!lastDrawable_ || *lastDrawable_ == tried) throw;
    settings = *lastDrawable_;
    workspace_.notices.add(Severity::Error, error.what());
  }
}

void Viewer::open(const OpenRequest& request) {
  const SceneSettings& settings = workspace_.scene.settings;
  std::optional<LumenRequest> lumen = lumenRequest(settings);
  if (lumen && request.into == OpenRequest::Into::LumenAlone) {
    lumen->alone = true;
  } else if (request.into != OpenRequest::Into::NewScene && isModelName(request.sources.front()) &&
             request.sources.front() != workspace_.scene.lumenSource) {
    lumen.reset();
  } else if (lumen && !awaitingFirstScan_) {
    // Pieces and ends belong to the last scan, and the next may have no lumen at all.
    lumen->options = {.cleanse = lumen->options.cleanse};
    lumen->required = false;
  }
  workspace_.loader.start(request, volumeBudget(settings), lumen);
}

void Viewer::seekLumen() {
  Scene& scene = workspace_.scene;
  LumenOptions& wanted = scene.settings.lumen.finding;
  if (scene.settings.volume.mode != Mode::Lumen) {
    workspace_.lumenSought.reset();
    return;
  }
  if (workspace_.loader.busy() || scene.empty()) return;
  const bool sought = std::exchange(workspace_.lumenSought, wanted) == wanted;
  if (scene.lumen) {
    const LumenOptions& has = scene.lumen->lumen().options;
    if (sought) wanted = has;  // If the search failed, the panel goes back to what is shown.
    if (wanted == has) return;
    if (!wanted.givesSamePiecesAs(has)) wanted.added = wanted.dropped = {};
    workspace_.lumenSought = wanted;
  } else if (sought) {
    return;
  }
  const Origin& origin = scene.lumenOrigin();
  open({{origin.source}, origin.options, OpenRequest::Into::LumenAlone});
}

void Viewer::act(const Intents& intents, double seconds) {
  if (intents.open) {
    awaitingFirstScan_ = false;
    open(*intents.open);
  }
  seekLumen();
  if (intents.switchHeadset && headset_) {
    withHeadset([](HeadsetView& headset) { headset.requestExit(); });
  } else if (intents.switchHeadset) {
    try {
      enterHeadset();
    } catch (const Error& error) {
      workspace_.notices.add(Severity::Error, error.what());
    }
  }
  if (intents.recentre && headset_) headset_->recentre(workspace_.viewer);
  Expedition* expedition = workspace_.activeExpedition();
  const bool leftLumen = std::exchange(showedLumen_, expedition != nullptr) && !showedLumen_;
  if (leftLumen) desktopSide_ = Side::Anterior;
  if (intents.recentre || leftLumen) fittedSide_ = Side::Anterior;
  if (intents.showSide) fittedSide_ = intents.showSide;
  if (expedition != nullptr && intents.recentre) expedition->returnToPath();
  if (expedition != nullptr && intents.showSide) expedition->stepOutside();
  if (!workspace_.flying()) {
    if (fittedSide_) workspace_.scene.roomFromRas = homePlacement(*fittedSide_);
    if (intents.movesScan()) fittedSide_.reset();
    apply(intents, workspace_.scene);
  }
  if (expedition != nullptr && expedition->update(intents, seconds, workspace_.mirroring))
    ++workspace_.sceneRevision;
}

void Viewer::advanceLoading() {
  std::optional<Opened> scan;
  try {
    scan = workspace_.loader.advance();
  } catch (const Error& error) {
    if (awaitingFirstScan_) throw;
    workspace_.notices.add(Severity::Error, error.what());
  }
  if (scan) show(std::move(*scan));
}

void Viewer::show(Opened opened) {
  using enum OpenRequest::Into;
  Scene& scene = workspace_.scene;
  const OpenRequest& request = opened.request;
  const Box boxBefore = scene.boxRas();
  // The next frame of a 4D file is best seen just as this one was. Anything else has other values.
  const bool nextFrame =
      request.into == SamePlace && request.options.frame != scene.volumeOrigin.options.frame;
  if (opened.data.volume && !awaitingFirstScan_ && !nextFrame) {
    scene.settings.volume.window = {};
    scene.settings.volume.slab = {};
    scene.settings.volume.clip = {};
  }
  const bool newVolume = opened.data.volume.has_value();
  const bool newLumen = request.into == NewScene || newVolume || opened.data.lumen ||
                        (request.into == SamePlace && request.sources.front() == scene.lumenSource);
  if (newLumen) endExpedition();
  if (request.into == NewScene) static_cast<SceneData&>(scene) = {};
  if (request.into == SamePlace) {
    std::erase_if(scene.models, [&](const Model& model) {
      return model.origin.source == request.sources.front();
    });
  }
  scene.add(std::move(opened.data));
  ++workspace_.sceneRevision;
  if (newLumen && !awaitingFirstScan_) {
    LumenSettings& lumen = scene.settings.lumen;
    lumen.positionMm = 0.0;
    lumen.backwards = false;
    if (request.into != LumenAlone) lumen.finding = {.cleanse = lumen.finding.cleanse};
    if (!scene.lumen && scene.settings.volume.mode == Mode::Lumen)
      scene.settings.volume.mode = Mode::Automatic;
  }
  workspace_.lastOpened = request.sources.front();
  workspace_.viewer.reading = {};  // A spacing meant for one file must not slip into the next.

  const bool elsewhere =
      boxBefore.low != scene.boxRas().low || boxBefore.high != scene.boxRas().high;
  if (request.into == NewScene || (elsewhere && (newVolume || request.into == SamePlace)))
    fittedSide_ = desktopSide_ = Side::Anterior;
  if (!awaitingFirstScan_) workspace_.notices.clear();
  if (newLumen) beginExpedition();
  if (std::exchange(awaitingFirstScan_, false) && firstCamera_) frameFirstScan();
  for (std::string& warning : opened.warnings)
    workspace_.notices.add(Severity::Warning, std::move(warning));
  window_.setTitle(scene.mainOrigin().provenance.title + " - Vergence");
}

void Viewer::endExpedition() {
  if (const Expedition* ending = workspace_.expedition.get()) {
    if (auto bookmarks = ending->findings.unsaved())
      unsavedBookmarks_[ending->lumen().scanId] = std::move(*bookmarks);
  }
  workspace_.expedition.reset();
  workspace_.scene.lumen.reset();
}

void Viewer::beginExpedition() {
  Scene& scene = workspace_.scene;
  if (!scene.lumen) return;
  workspace_.expedition = std::make_unique<Expedition>(scene, *scene.lumen, workspace_.notices);
  if (auto kept = unsavedBookmarks_.extract(scene.lumen->lumen().scanId))
    workspace_.expedition->findings.takeOver(std::move(kept.mapped()));
}

void Viewer::frameFirstScan() {
  Scene& scene = workspace_.scene;
  Expedition* expedition = workspace_.activeExpedition();
  if (expedition != nullptr) expedition->update({}, 0.0, false);
  const Similarity usual = expedition != nullptr ? scene.roomFromRas : homePlacement();
  scene.roomFromRas = desktopPlacement_ = placeForCamera(firstCamera_(cameraOf(usual)));
  fittedSide_ = desktopSide_ = std::nullopt;
  const Similarity rasFromRoom = inverse(scene.roomFromRas);
  if (expedition != nullptr) expedition->goTo({rasFromRoom.translation, rasFromRoom.rotation});
}

Similarity Viewer::homePlacement(Side side) const {
  return placeToFit(workspace_.scene, side,
                    headset_ ? kHeadsetHomeHalfSizeM : desktop_.rig().halfSizeM);
}

void Viewer::enterHeadset() {
  headset_ = std::make_unique<HeadsetView>();
  workspace_.inHeadset = true;
  desktopPlacement_ = workspace_.scene.roomFromRas;
  desktopSide_ = fittedSide_;
}

void Viewer::returnToDesktop() {
  headset_.reset();
  workspace_.inHeadset = false;
  // Wherever the scan was left in the room, it may be outside the window's narrow view.
  workspace_.scene.roomFromRas = desktopSide_ ? homePlacement(*desktopSide_) : desktopPlacement_;
  fittedSide_ = desktopSide_;
}

void Viewer::withHeadset(const std::function<void(HeadsetView&)>& step) {
  if (!headset_) return;
  try {
    step(*headset_);
  } catch (const Error& error) {
    workspace_.notices.add(Severity::Error, error.what());
    returnToDesktop();
  }
}

}  // namespace vergence
