#pragma once

#include "app/viewer/notices.h"
#include "engine/scene/scene.h"
#include "engine/volume/itk/registration.h"

namespace vergence {

/// Moves the second scan of the slices onto the shown one: by registration, or by hand.
class Aligner {
 public:
  Aligner(Scene& scene, Notices& notices) : scene_(scene), notices_(notices) {}

  /// Call once a frame. Throws the Error of a registration that has failed.
  void update();
  void start();
  void cancel();
  /// Null unless it is registering.
  const Job<Registration>* job() const { return job_.get(); }

  /// Call before a move that should be undone on its own.
  void remember();
  void move(const Similarity& motionRas);
  bool canUndo() const { return !before_.empty(); }
  void undo();

 private:
  /// Nothing if it has been closed.
  const Scan* scanWith(uint64_t serial) const;
  void place(const Scan& scan, const Similarity& placement);

  Scene& scene_;
  Notices& notices_;
  std::unique_ptr<Job<Registration>> job_;
  uint64_t fixed_ = 0;
  uint64_t moving_ = 0;
  std::vector<std::pair<uint64_t, Similarity>> before_;
};

}  // namespace vergence
