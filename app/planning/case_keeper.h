#pragma once

#include <list>

#include "app/viewer/notices.h"
#include "engine/scene/case_file.h"

namespace vergence {

/// Saves the scene as a case, off the frame thread. Autosaves go to a file of their own for each
/// time that a scene is opened, so they never replace the user's case, or an earlier autosave.
class CaseKeeper {
 public:
  CaseKeeper(const Scene& scene, Notices& notices) : scene_(scene), notices_(notices) {}

  /// A scene has been opened, from this case or from none.
  void begin(const std::string& caseName);
  /// Call once a frame. With `everyS` 0 there are no autosaves.
  void update(double seconds, double everyS);
  /// Before the scene goes: autosaves what has changed, and waits until all is written.
  /// `nextCase` is not written over, if it is this scene's own autosave that is being recovered.
  void finish(double everyS, const std::filesystem::path& nextCase = {});

  void save(const std::filesystem::path& path);
  bool busy() const { return !writing_.empty(); }
  /// The case that was last opened or saved, unless that was an autosave. It may be empty.
  const std::filesystem::path& path() const { return path_; }

  /// Newest first.
  static std::vector<std::filesystem::path> autosaves();

 private:
  /// What is worth saving; a turn of the camera is not.
  struct Work {
    SettingValues settings;
    uint64_t labels = 0;
    size_t pathKeys = 0;
    std::vector<std::string> sources;
    std::vector<TreeEdits> treeEdits{};
    std::vector<Traces> traces{};

    bool operator==(const Work&) const = default;
  };

  Work work() const;
  void autosave();
  void report(bool wait);

  const Scene& scene_;
  Notices& notices_;
  std::filesystem::path path_;
  std::filesystem::path autosavePath_;
  Work saved_;
  double sinceLookS_ = 0.0;
  /// Each gives the path to announce, which is empty for an autosave.
  std::list<Job<std::filesystem::path>> writing_;
};

}  // namespace vergence
