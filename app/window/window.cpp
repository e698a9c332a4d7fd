#include "app/window/window.h"

#include <GLFW/glfw3.h>

#include <cstdlib>
#include <span>

#include "engine/core/error.h"

namespace vergence {
namespace {

[[noreturn]] void throwNoDisplay() {
  if (std::getenv("WAYLAND_DISPLAY") != nullptr && std::getenv("DISPLAY") == nullptr) {
    throw Error("Window", "this desktop offers only Wayland, and this GLFW speaks only X11",
                "Enable XWayland, which a headset needs too, or install libglfw3-wayland");
  }
  throw Error("Window", "there is no display to open it on",
              "Start from a desktop, or draw a PNG with `vergence render`");
}

Modifiers modifiersOf(int bits) {
  return {(bits & GLFW_MOD_SHIFT) != 0, (bits & GLFW_MOD_CONTROL) != 0};
}

/// The one that holds the window's centre. Null if the system names none.
GLFWmonitor* monitorUnder(GLFWwindow* window) {
  int count = 0;
  GLFWmonitor** all = glfwGetMonitors(&count);
  glm::ivec2 corner(0);
  glm::ivec2 size(0);
  glfwGetWindowPos(window, &corner.x, &corner.y);
  glfwGetWindowSize(window, &size.x, &size.y);
  for (GLFWmonitor* monitor : std::span(all, static_cast<size_t>(count))) {
    glm::ivec2 origin(0);
    glfwGetMonitorPos(monitor, &origin.x, &origin.y);
    const GLFWvidmode* mode = glfwGetVideoMode(monitor);
    const glm::ivec2 at = corner + size / 2 - origin;
    if (mode != nullptr && at.x >= 0 && at.y >= 0 && at.x < mode->width && at.y < mode->height) {
      return monitor;
    }
  }
  return glfwGetPrimaryMonitor();
}

}  // namespace

Window::Window(const glm::ivec2& size) {
  if (glfwInit() == GLFW_FALSE) throwNoDisplay();
  glfwWindowHint(GLFW_CONTEXT_VERSION_MAJOR, 4);
  glfwWindowHint(GLFW_CONTEXT_VERSION_MINOR, 5);
  glfwWindowHint(GLFW_OPENGL_PROFILE, GLFW_OPENGL_CORE_PROFILE);
  glfwWindowHint(GLFW_DEPTH_BITS, 0);
  glfwWindowHint(GLFW_STENCIL_BITS, 0);
  glfwWindowHint(GLFW_VISIBLE, GLFW_FALSE);
  glfwWindowHint(GLFW_SCALE_TO_MONITOR, GLFW_TRUE);
  glfwWindowHint(GLFW_AUTO_ICONIFY, GLFW_FALSE);
  glfwWindowHintString(GLFW_X11_CLASS_NAME, "Vergence");
  // A window cannot become stereo later, so take that wherever the driver has been set up for it.
  for (const bool stereo : {true, false}) {
    glfwWindowHint(GLFW_STEREO, static_cast<int>(stereo));
    handle_ = glfwCreateWindow(size.x, size.y, "Vergence", nullptr, nullptr);
    quadBuffer_ = stereo;
    if (handle_ != nullptr) break;
  }
  if (handle_ == nullptr) {
    glfwTerminate();
    throw Error("Window", "this display has no OpenGL 4.5",
                "Install your GPU's driver, or libgl1-mesa-dri to draw in software");
  }
  glfwMakeContextCurrent(handle_);
  installCallbacks();
}

Window::~Window() {
  glfwTerminate();
}

void Window::installCallbacks() {
  static constexpr auto kSelf = [](GLFWwindow* handle) {
    return static_cast<Window*>(glfwGetWindowUserPointer(handle));
  };
  glfwSetWindowUserPointer(handle_, this);
  glfwSetCursorPosCallback(handle_, [](GLFWwindow* handle, double x, double y) {
    kSelf(handle)->events_.emplace_back(
        CursorMoved{glm::dvec2(x, y) * kSelf(handle)->pixelsPerUnit()});
  });
  glfwSetMouseButtonCallback(
      handle_, [](GLFWwindow* handle, int button, int action, int modifiers) {
        if (button > GLFW_MOUSE_BUTTON_MIDDLE) return;
        kSelf(handle)->events_.emplace_back(ButtonChanged{
            static_cast<MouseButton>(button), action == GLFW_PRESS, modifiersOf(modifiers)});
      });
  glfwSetScrollCallback(handle_, [](GLFWwindow* handle, double /*across*/, double clicks) {
    kSelf(handle)->events_.emplace_back(Scrolled{clicks});
  });
  glfwSetKeyCallback(
      handle_, [](GLFWwindow* handle, int key, int /*scancode*/, int action, int modifiers) {
        if (action == GLFW_PRESS)
          kSelf(handle)->events_.emplace_back(KeyPressed{key, modifiersOf(modifiers)});
      });
  glfwSetCharCallback(handle_, [](GLFWwindow* handle, unsigned codePoint) {
    kSelf(handle)->events_.emplace_back(CharacterTyped{codePoint});
  });
  glfwSetDropCallback(handle_, [](GLFWwindow* handle, int count, const char** paths) {
    kSelf(handle)->events_.emplace_back(FilesDropped{{paths, paths + count}});
  });
}

void Window::show() {
  if (GLFWmonitor* monitor = glfwGetPrimaryMonitor()) {
    glm::ivec2 room(0);
    glm::ivec2 size(0);
    glfwGetMonitorWorkarea(monitor, nullptr, nullptr, &room.x, &room.y);
    glfwGetWindowSize(handle_, &size.x, &size.y);
    if (room.x > 0 && room.y > 0)
      glfwSetWindowSize(handle_, std::min(size.x, room.x), std::min(size.y, room.y));
  }
  glfwShowWindow(handle_);
}

void Window::close() {
  glfwSetWindowShouldClose(handle_, GLFW_TRUE);
}

bool Window::shouldClose() const {
  return glfwWindowShouldClose(handle_) != 0;
}

void Window::setTitle(const std::string& title) {
  glfwSetWindowTitle(handle_, title.c_str());
}

void Window::resize(const glm::ivec2& pixels) {
  const glm::ivec2 size(glm::dvec2(pixels) / pixelsPerUnit());
  glfwSetWindowSize(handle_, size.x, size.y);
}

void Window::setFullscreen(bool fullscreen) {
  if (windowedPlace_ && !fullscreen) {
    const glm::ivec4 place = *windowedPlace_;
    windowedPlace_.reset();
    glfwSetWindowMonitor(handle_, nullptr, place.x, place.y, place.z, place.w, GLFW_DONT_CARE);
  } else if (!windowedPlace_ && fullscreen) {
    GLFWmonitor* monitor = monitorUnder(handle_);
    const GLFWvidmode* mode = monitor != nullptr ? glfwGetVideoMode(monitor) : nullptr;
    if (mode == nullptr) return;
    glm::ivec4& place = windowedPlace_.emplace(0);
    glfwGetWindowPos(handle_, &place.x, &place.y);
    glfwGetWindowSize(handle_, &place.z, &place.w);
    glfwSetWindowMonitor(handle_, monitor, 0, 0, mode->width, mode->height, mode->refreshRate);
  }
}

void Window::awaitEvents(double seconds) {
  if (seconds > 0.0) {
    glfwWaitEventsTimeout(seconds);
  } else {
    glfwPollEvents();
  }
}

bool Window::isKeyDown(int key) const {
  return glfwGetKey(handle_, key) == GLFW_PRESS;
}

glm::ivec2 Window::pixels() const {
  glm::ivec2 size(0);
  glfwGetFramebufferSize(handle_, &size.x, &size.y);
  return size;
}

double Window::contentScale() const {
  float scale = 1.0F;
  glfwGetWindowContentScale(handle_, &scale, nullptr);
  return scale;
}

double Window::pixelsPerUnit() const {
  int width = 0;
  glfwGetWindowSize(handle_, &width, nullptr);
  return width > 0 ? static_cast<double>(pixels().x) / width : 1.0;
}

int Window::topRowOnScreen() const {
  int top = 0;
  int monitorTop = 0;
  glfwGetWindowPos(handle_, nullptr, &top);
  if (GLFWmonitor* monitor = monitorUnder(handle_))
    glfwGetMonitorPos(monitor, nullptr, &monitorTop);
  return top - monitorTop;
}

Monitor Window::monitor() const {
  GLFWmonitor* monitor = monitorUnder(handle_);
  const GLFWvidmode* mode = monitor != nullptr ? glfwGetVideoMode(monitor) : nullptr;
  if (mode == nullptr) return {pixels().x};
  int widthMm = 0;
  glfwGetMonitorPhysicalSize(monitor, &widthMm, nullptr);
  return {mode->width, widthMm > 0 ? widthMm : kUsualScreenWidthMm};
}

bool Window::isHidden() const {
  const glm::ivec2 size = pixels();
  return glfwGetWindowAttrib(handle_, GLFW_ICONIFIED) != 0 ||
         glfwGetWindowAttrib(handle_, GLFW_VISIBLE) == 0 || size.x == 0 || size.y == 0;
}

bool Window::isFocused() const {
  return glfwGetWindowAttrib(handle_, GLFW_FOCUSED) != 0;
}

double Window::framesPerS() const {
  GLFWmonitor* monitor = monitorUnder(handle_);
  const GLFWvidmode* mode = monitor != nullptr ? glfwGetVideoMode(monitor) : nullptr;
  return mode != nullptr && mode->refreshRate > 0 ? mode->refreshRate : 60.0;
}

void Window::swap(bool waitForScreen) {
  if (std::exchange(waitsForScreen_, waitForScreen) != waitForScreen) {
    glfwSwapInterval(static_cast<int>(waitForScreen));
  }
  glfwSwapBuffers(handle_);
}

}  // namespace vergence
