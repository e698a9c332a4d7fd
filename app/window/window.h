#pragma once

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "app/controls/mouse_controls.h"

struct GLFWwindow;

namespace vergence {

// Positions are in the framebuffer's pixels, from its top left.
struct CursorMoved {
  glm::dvec2 position;
};
struct ButtonChanged {
  MouseButton button;
  bool pressed;
  Modifiers modifiers;
};
struct Scrolled {
  double clicks;
};
struct KeyPressed {
  int key;  ///< A GLFW_KEY_ constant.
  Modifiers modifiers;
};
struct FilesDropped {
  std::vector<std::string> paths;
};
struct CharacterTyped {
  unsigned codePoint;
};
using WindowEvent =
    std::variant<CursorMoved, ButtonChanged, Scrolled, KeyPressed, CharacterTyped, FilesDropped>;

/// The one GLFW window, and its OpenGL 4.5 context, which is current while it lives.
class Window {
 public:
  /// Starts hidden. Throws Error if there is no display or no such context.
  explicit Window(const glm::ivec2& size);
  Window(const Window&) = delete;
  Window& operator=(const Window&) = delete;
  ~Window();

  GLFWwindow* handle() const { return handle_; }
  void show();
  void close();
  bool shouldClose() const;
  void setTitle(const std::string& title);
  void resize(const glm::ivec2& pixels);
  void setFullscreen(bool fullscreen);

  /// Waits at most this long for something to happen.
  void awaitEvents(double seconds);
  std::vector<WindowEvent> takeEvents() { return std::exchange(events_, {}); }
  bool isKeyDown(int key) const;

  glm::ivec2 pixels() const;
  /// The desktop's own scale, in pixels for each unit of a 96 dpi layout.
  double contentScale() const;
  /// Pixels for each unit of GLFW's window coordinates: 1 on X11, often 2 on Wayland.
  double pixelsPerUnit() const;
  int topRowOnScreen() const;
  Monitor monitor() const;
  bool hasQuadBuffer() const { return quadBuffer_; }
  bool isHidden() const;
  bool isFocused() const;
  /// Of its monitor; 60 if the system does not say.
  double framesPerS() const;

  /// Without `waitForScreen` this does not block on the monitor's refresh.
  void swap(bool waitForScreen);

 private:
  void installCallbacks();

  GLFWwindow* handle_ = nullptr;
  bool quadBuffer_ = false;
  std::optional<bool> waitsForScreen_;
  std::optional<glm::ivec4> windowedPlace_;  // while full screen
  std::vector<WindowEvent> events_;
};

}  // namespace vergence
