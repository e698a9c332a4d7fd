#pragma once

#include "app/panels/plan_pages.h"

namespace vergence {

/// The Tree tab: how trees look, the picked segment, and editing.
class TreePages {
 public:
  /// Call in each frame. It turns to a segment that has just been picked, and says whether it did.
  bool followPick(const Scene& scene);
  /// The scene must have a tree.
  void draw(Workspace& workspace);

 private:
  enum class Topic : uint8_t { Look, Segment, Edit };

  void drawEdit(Workspace& workspace);

  Topic topic_ = Topic::Look;
  double picked_ = 0.0;
  bool swc_ = false;
  SaveField saveField_;
};

}  // namespace vergence
