#include "app/window/side_window.h"

#include <GLFW/glfw3.h>

#include "engine/core/error.h"

namespace vergence {

SideWindow::SideWindow(const Window& main, const char* title) : main_(main) {
  glfwWindowHint(GLFW_FOCUS_ON_SHOW, GLFW_FALSE);
  glfwWindowHintString(GLFW_X11_CLASS_NAME, "Console");
  glfwWindowHintString(GLFW_X11_INSTANCE_NAME, "console");
  handle_ = glfwCreateWindow(720, 456, title, nullptr, main.handle());
  if (handle_ == nullptr) throw Error(title, "a second window cannot be opened", "Do without it");
  glfwShowWindow(handle_);
  glfwMakeContextCurrent(handle_);
  glfwSwapInterval(0);
  glfwMakeContextCurrent(main.handle());
}

SideWindow::~SideWindow() {
  glfwDestroyWindow(handle_);
}

void SideWindow::show(const gl::Target& picture) {
  if (glfwWindowShouldClose(handle_) != 0) {
    glfwHideWindow(handle_);
    return;
  }
  glFinish();  // Only then need another context see the picture.
  glfwMakeContextCurrent(handle_);
  {
    glm::ivec2 size(0);
    glfwGetFramebufferSize(handle_, &size.x, &size.y);
    const gl::Region to = gl::Region{0, size}.fitted(picture.size());
    // Contexts share textures, but not framebuffers.
    const gl::Framebuffer from = gl::makeFramebuffer();
    glNamedFramebufferTexture(from.name(), GL_COLOR_ATTACHMENT0, picture.colour(), 0);
    glClear(GL_COLOR_BUFFER_BIT);
    glBlitNamedFramebuffer(from.name(), 0, 0, 0, picture.size().x, picture.size().y, to.origin.x,
                           to.origin.y, to.origin.x + to.size.x, to.origin.y + to.size.y,
                           GL_COLOR_BUFFER_BIT, GL_LINEAR);
  }
  glfwSwapBuffers(handle_);
  glfwMakeContextCurrent(main_.handle());
}

}  // namespace vergence
