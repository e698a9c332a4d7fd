#pragma once

#include <filesystem>
#include <list>

#include "app/viewer/notices.h"
#include "engine/core/job.h"
#include "engine/data/image.h"

namespace vergence {

/// Writes pictures off the frame thread, to ~/Pictures or else the working folder, under names that
/// are not taken. Destroying it waits for those still being written.
class Screenshots {
 public:
  void save(Image image);
  /// Tells of each that has been written or has failed.
  void report(Notices& notices);
  bool busy() const { return !writing_.empty(); }

 private:
  std::list<Job<std::filesystem::path>> writing_;
};

}  // namespace vergence
