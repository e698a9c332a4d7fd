#pragma once

#include "app/lumen/expedition.h"
#include "app/planning/planner.h"
#include "app/study/drafter.h"
#include "app/tree/tree_explorer.h"
#include "app/viewer/notices.h"
#include "app/viewer/recent_files.h"
#include "app/viewer/scan_loader.h"
#include "app/viewer/timings.h"
#include "app/viewer/viewer_settings.h"
#include "engine/scene/scene.h"

namespace vergence {

/// The state that the window and the headset share, and that their panels edit.
struct Workspace {
  Workspace() = default;
  Workspace(const Workspace&) = delete;
  Workspace& operator=(const Workspace&) = delete;

  /// Null unless a lumen is shown.
  Expedition* activeExpedition() const { return scene.showsLumen() ? expedition.get() : nullptr; }
  /// Whether the controls steer a flight, rather than handle a scan.
  bool flying() const {
    return (activeExpedition() != nullptr && expedition->inside()) ||
           scene.showsScope(ScopeView::Through);
  }

  Scene scene;
  int sceneRevision = 0;  ///< Counts changes of the data in it.
  ViewerSettings viewer;
  /// Declarations of the two above, which is why a workspace never moves.
  const std::vector<Setting> settings = declare(scene.settings, viewer);
  ScanLoader loader;
  std::string lastOpened;
  Notices notices;
  Planner planner{scene, viewer.planning, notices};
  TreeExplorer explorer{scene, notices};
  std::unique_ptr<Expedition> expedition;  ///< While the scene has a lumen.
  /// What the lumen was last sought with, so that a search that fails is not repeated.
  std::optional<LumenOptions> lumenSought;
  study::Drafter drafter{notices};
  RecentFiles recent;
  bool starting = false;  ///< The start page takes the place of the panel's tabs.
  Timings timings;
  bool inHeadset = false;
  bool mirroring = false;  ///< The headset is showing frames, so someone may be wearing it.
};

/// All of a workspace that a picture of its scene depends on.
class SceneState {
 public:
  bool isOf(const Workspace& workspace) const {
    return revision_ == workspace.sceneRevision && roomFromRas_ == workspace.scene.roomFromRas &&
           settings_ == workspace.scene.settings;
  }
  void take(const Workspace& workspace) {
    revision_ = workspace.sceneRevision;
    roomFromRas_ = workspace.scene.roomFromRas;
    settings_ = workspace.scene.settings;
  }

 private:
  int revision_ = -1;
  Similarity roomFromRas_;
  SceneSettings settings_;
};

}  // namespace vergence
