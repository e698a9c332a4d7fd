#pragma once

#include "app/viewer/notices.h"
#include "engine/scene/scene.h"

namespace vergence {

/// The picked segment's facts, once they have been looked up. Null if there are none.
const SegmentFacts* pickedSegment(const Scene& scene);

/// Edits the picked node, with undo, and saves the chosen tree. Edits lie over a tree's file, which
/// is never written.
class TreeEditor {
 public:
  TreeEditor(Scene& scene, Notices& notices) : scene_(scene), notices_(notices) {}

  /// The picked node's position and radius, with the latest edit.
  std::optional<glm::vec4> ball() const;
  /// Those that follow a `beginEdit` are undone together.
  void setBall(const glm::vec4& ball);
  void beginEdit() { begun_ = true; }

  bool canUndo() const { return !before_.empty(); }
  bool canRedo() const { return !after_.empty(); }
  void undo() { step(before_, after_); }
  void redo() { step(after_, before_); }

  /// Throws Error if the name is that of an open file, or of no format for trees.
  void save(const std::filesystem::path& path);
  Job<Notice>* saving() { return saving_ ? &*saving_ : nullptr; }
  bool busy() const { return saving_.has_value(); }
  /// Reports a save that has ended, and returns whether the scene has been edited since last time.
  bool update(bool waitForSave = false);

 private:
  struct State {
    std::weak_ptr<const OpenTree> tree;
    uint32_t row = 0;
    std::optional<glm::vec4> ball{};  ///< Nothing if it is as in the file.
  };

  Model* modelOf(const State& state);
  /// Returns the state that it replaces.
  State restore(const State& state);
  void step(std::vector<State>& from, std::vector<State>& to);

  Scene& scene_;
  Notices& notices_;
  std::vector<State> before_;
  std::vector<State> after_;
  bool begun_ = true;
  bool changed_ = false;
  std::optional<Job<Notice>> saving_;
};

}  // namespace vergence
