#pragma once

#include "app/window/window.h"
#include "engine/gl/target.h"

namespace vergence {

/// A second window that only shows a picture of the first one's context. That must outlive it.
class SideWindow {
 public:
  /// Throws Error.
  SideWindow(const Window& main, const char* title);
  SideWindow(const SideWindow&) = delete;
  SideWindow& operator=(const SideWindow&) = delete;
  ~SideWindow();

  /// It never waits for the monitor.
  void show(const gl::Target& picture);

 private:
  const Window& main_;
  GLFWwindow* handle_ = nullptr;
};

}  // namespace vergence
