#pragma once

#include <deque>

#include "app/planning/planning_options.h"
#include "app/viewer/notices.h"
#include "engine/scene/scene.h"
#include "engine/volume/fusion/segmentation.h"

namespace vergence {

/// Segments the shown scan into the scene's labels, which it makes if there are none. Whatever may
/// take long runs as a job. Every edit can be undone. Any call may throw Error.
class LabelEditor {
 public:
  LabelEditor(Scene& scene, PlanningOptions& options, Notices& notices)
      : scene_(scene), options_(options), notices_(notices) {}

  /// Call once a frame. Returns whether the picture has changed since the last call.
  bool update();
  bool busy() const { return job_ != nullptr || saving_ != nullptr; }

  /// Chooses it, too.
  void addObject();
  void clearObject();
  /// One step of a stroke, which is undone as a whole.
  void paint(const glm::dvec3& fromRas, const glm::dvec3& toRas, bool erase, bool beginsStroke);
  void threshold();
  void grow(const glm::dvec3& seedRas);
  void mark(const glm::dvec3& ras, bool inside);
  void clearMarks();
  bool hasMarks() const { return !markers_.empty(); }
  void flood();
  /// A new object, of the voxels that `choose(grid, id)` gives where there is none yet.
  void addMask(const std::string& name,
               const std::function<LabelEdit(const Grid&, uint8_t)>& choose);

  bool canUndo() const { return !undo_.empty(); }
  bool canRedo() const { return !redo_.empty(); }
  void undo() { step(undo_, redo_); }
  void redo() { step(redo_, undo_); }

  /// As NIfTI or NRRD, on the grid of the scan that they were drawn on.
  void save(const std::filesystem::path& path);
  /// What threshold and growing take.
  glm::dvec2 values() const;

 private:
  GpuLabels& labels();
  uint8_t chosenId();
  Grid grid() { return scene_.placedLabels(labels().grid()); }
  void start(std::function<LabelEdit(const Grid&, const PlacedVolume&)> work);
  /// Returns the edit that undoes it.
  LabelEdit apply(const LabelEdit& edit, const std::function<bool(uint8_t)>& mayChange);
  void remember(LabelEdit inverse);
  void step(std::deque<LabelEdit>& from, std::deque<LabelEdit>& to);
  void forgetIfReplaced();

  Scene& scene_;
  PlanningOptions& options_;
  Notices& notices_;
  uint64_t serial_ = 0;  // of the labels that all below belongs to
  std::deque<LabelEdit> undo_;
  std::deque<LabelEdit> redo_;
  bool strokeIsRemembered_ = false;
  std::vector<Marker> markers_;
  std::unique_ptr<Job<LabelEdit>> job_;
  uint64_t jobSerial_ = 0;
  std::unique_ptr<Job<std::string>> saving_;
  bool changed_ = false;
};

}  // namespace vergence
