// How the viewer takes in what has been opened.
#include <algorithm>

#include "app/viewer/viewer.h"
#include "engine/core/error.h"

namespace vergence {

void Viewer::advanceLoading() {
  try {
    if (std::optional<Opened> opened = workspace_.loader.advance()) show(std::move(*opened));
  } catch (const Error& error) {
    if (awaitingFirstScan_) throw;
    workspace_.notices.add(Severity::Error, error.what());
  }
}

void Viewer::replaceData(Opened& opened) {
  using enum OpenRequest::Into;
  Scene& scene = workspace_.scene;
  const OpenRequest& request = opened.request;
  const std::string& source = request.sources.front();
  const size_t volumesBefore = scene.scans.size() + (scene.labels ? 1 : 0);
  // The next frame of a 4D file is best seen just as this one was. Another series has other values.
  if (request.into == SamePlace && !opened.data.scans.empty() &&
      request.options.frame == scene.mainOrigin().options.frame) {
    scene.settings.volume.window = {};
    scene.settings.volume.slab = {};
    scene.settings.volume.clip = {};
  }
  for (Scan& again : opened.data.scans) {
    if (const Scan* old = scene.scanNumbered(again.number());
        old != nullptr && request.into == SamePlace)
      again.origin.traces = tracesOn(again.gpu.grid(), old->origin.traces, old->gpu.grid());
  }
  for (size_t i = scene.models.size(); request.into == SamePlace && i-- > 0;) {
    if (scene.models[i].origin.source != source) continue;
    for (Model& again : opened.data.models) again.origin.edits = scene.models[i].origin.edits;
    scene.closeModel(i);
  }
  if (request.into != NewScene) {
    scene.add(std::move(opened.data));
    std::erase_if(scene.missing, [&](const Part& part) {
      return std::ranges::count(opened.located, part.source) > 0;
    });
  } else {
    // Put together apart from the open one, which must stay if there is no room for this.
    Scene next;
    next.settings = opened.settings.value_or(scene.settings);
    if (!awaitingFirstScan_ && !opened.settings) next.settings.forgetScans();
    next.roomFromRas = scene.roomFromRas;
    next.add(std::move(opened.data));
    scene = std::move(next);
  }
  // Whoever opens several volumes wants to see them all.
  const size_t volumes = scene.scans.size() + (scene.labels ? 1 : 0);
  const bool more = volumes > (request.into == NewScene ? 1 : volumesBefore);
  Mode& mode = scene.settings.volume.mode;
  if (more && !awaitingFirstScan_ && !opened.settings && !request.locates && !fusesScans(mode) &&
      !opened.load.lumen)
    mode = Mode::Automatic;
}

void Viewer::show(Opened opened) {
  using enum OpenRequest::Into;
  Scene& scene = workspace_.scene;
  Planner& planner = workspace_.planner;
  const OpenRequest& request = opened.request;
  const Case& content = opened.load.content;
  const Box boxBefore = scene.boxRas();
  const bool newLumen = request.into == NewScene || opened.data.lumen ||
                        (request.into == SamePlace && request.sources.front() == scene.lumenSource);
  if (!awaitingFirstScan_) workspace_.notices.clear();
  if (request.into == NewScene && !awaitingFirstScan_) {
    planner.keeper.finish(workspace_.viewer.planning.autosaveS, content.name);
    planner.take(Tool::None);
    planner.forgetOutlines();
    planner.recorder.stop();
  }
  if (newLumen) endExpedition();
  replaceData(opened);
  ++workspace_.sceneRevision;
  if (newLumen && !awaitingFirstScan_ && !opened.settings) {
    LumenSettings& lumen = scene.settings.lumen;
    const LumenOptions sought = lumen.finding;
    lumen.forgetLumen();
    if (request.into == LumenAlone) lumen.finding = sought;
    if (!scene.lumen && scene.settings.volume.mode == Mode::Lumen)
      scene.settings.volume.mode = Mode::Automatic;
  }
  if (request.into == NewScene) workspace_.recent.add(request.sources);
  if (!awaitingFirstScan_) workspace_.starting = false;
  workspace_.lastOpened = request.sources.front();
  workspace_.viewer.reading = {};  // A spacing meant for one file must not slip into the next.

  if (request.into == NewScene || (request.into == SamePlace && boxBefore != scene.boxRas()))
    fittedSide_ = desktopSide_ = usualSide(scene);
  if (newLumen) beginExpedition();
  const auto given = std::exchange(awaitingFirstScan_, false) ? firstCamera_ : nullptr;
  if (given || (content.camera && !scene.showsLumen())) {
    frameAs([&](const Camera& usual) {
      const Camera saved = content.camera.value_or(usual);
      return given ? given(saved) : saved;
    });
  }
  if (request.into == NewScene) {
    showedFromWithin_ = false;
    planner.take(workspace_.viewer.planning.tool);
    planner.keeper.begin(content.name);
  }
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

}  // namespace vergence
