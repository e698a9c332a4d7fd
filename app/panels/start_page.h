#pragma once

#include "app/controls/intents.h"
#include "app/viewer/workspace.h"

namespace vergence {

/// The demos and the recent files: what the panel shows first when no file is given.
class StartPage {
 public:
  /// Returns whether the user has left it to look for a file.
  bool draw(Workspace& workspace, Intents& intents);

 private:
  void drawDemos(Workspace& workspace, Intents& intents);

  std::vector<gl::Texture> thumbnails_;
};

}  // namespace vergence
