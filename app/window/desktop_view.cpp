#include "app/window/desktop_view.h"

#include <GLFW/glfw3.h>
#include <imgui.h>
#include <imgui_impl_glfw.h>

#include "engine/scene/legends.h"

namespace vergence {
namespace {

/// ImGui takes a few frames to lay out what a click has changed.
constexpr int kSettlingFrames = 3;

/// Before 1.87, ImGui misses a key that goes down and up again between two frames.
void beginUiFrame([[maybe_unused]] const Window& window,
                  [[maybe_unused]] std::span<const KeyPressed> presses) {
#if IMGUI_VERSION_NUM < 18700
  ImGuiIO& io = ImGui::GetIO();
  for (int key = GLFW_KEY_SPACE; key <= GLFW_KEY_LAST; ++key)
    io.KeysDown[key] = window.isKeyDown(key);
  io.KeyCtrl = io.KeysDown[GLFW_KEY_LEFT_CONTROL] || io.KeysDown[GLFW_KEY_RIGHT_CONTROL];
  for (const KeyPressed& press : presses) {
    if (press.key >= 0) io.KeysDown[press.key] = true;
    io.KeyCtrl |= press.modifiers.control;
  }
#endif
  ImGui::NewFrame();
}

void fallBackFromQuadBuffer(const Window& window, Workspace& workspace) {
  StereoFormat& format = workspace.scene.settings.stereo.format;
  if (format == StereoFormat::QuadBuffer && !window.hasQuadBuffer()) {
    format = StereoFormat::SideBySide;
    workspace.notices.add(
        Severity::Warning,
        "This display offers no quad-buffer stereo, so the eyes are side by side. "
        "Turn stereo on in the GPU driver's settings.");
  }
}

}  // namespace

DesktopView::DesktopView(Window& window) : window_(window) {
  ui_.makeCurrent();
  ImGui_ImplGlfw_InitForOpenGL(window.handle(), true);
}

DesktopView::~DesktopView() {
  ui_.makeCurrent();
  ImGui_ImplGlfw_Shutdown();
}

void DesktopView::resizeFor(const glm::ivec2& eyePixels, Workspace& workspace) {
  fallBackFromQuadBuffer(window_, workspace);
  const DesktopLayout layout(window_, workspace);
  window_.resize(layout.picture.origin + eyePixels * workspace.scene.settings.stereo.tiles());
}

void DesktopView::awaitEvents(bool paced, bool waiting) {
  paced_ = paced;
  const double idleSeconds = waiting ? 0.01 : 0.5;
  const bool unsettled = framesToSettle_ > 0 && !window_.isHidden();
  awaitEvents(paced || unsettled ? 0.0 : idleSeconds);
}

void DesktopView::awaitEvents(double seconds) {
  ui_.makeCurrent();  // Its callbacks run in here.
  window_.awaitEvents(seconds);
}

void DesktopView::readInput(Workspace& workspace, double seconds, Intents& intents) {
  fallBackFromQuadBuffer(window_, workspace);
  window_.setFullscreen(workspace.viewer.fullscreen);
  layout_ = DesktopLayout(window_, workspace);

  ui_.makeCurrent();
  const PanelFocus focus{ImGui::IsPopupOpen("", ImGuiPopupFlags_AnyPopup),
                         ImGui::GetIO().WantTextInput};
  if (input_.read(window_, layout_, focus, seconds, workspace, intents))
    framesToSettle_ = kSettlingFrames;
}

void DesktopView::draw(Workspace& workspace, Renderer& renderer, const Presenter& presenter,
                       const EyeImages* mirrored, Intents& intents) {
  // A mirror must cost the headset little, and never make it wait for the monitor.
  constexpr std::chrono::milliseconds kMirrorPeriod(16);
  const auto now = std::chrono::steady_clock::now();
  if (window_.isHidden() || (paced_ && now - lastSwap_ < kMirrorPeriod)) return;
  lastSwap_ = now;
  framesToSettle_ = std::max(framesToSettle_ - 1, 0);
  // The headset's panel may have changed the stereo format since input was read.
  fallBackFromQuadBuffer(window_, workspace);
  layout_ = DesktopLayout(window_, workspace);
  if (mirrored == nullptr) {
    workspace.timings.periodS = 0.0;
    if (const auto times = renderer.stopwatch().take()) workspace.timings.note(*times);
    renderIfChanged(workspace, renderer);
  }

  gl::Region{0, layout_.windowPixels}.bind();
  gl::resetState();
  glClearColor(0.0F, 0.0F, 0.0F, 1.0F);
  glClear(GL_COLOR_BUFFER_BIT);
  if (mirrored != nullptr) {
    presenter.copy(mirrored->left(), layout_.picture.fitted(mirrored->left().size()));
  } else {
    const StereoSettings& stereo = workspace.scene.settings.stereo;
    const bool interlaced = stereo.format == StereoFormat::Interlaced;
    presenter.present(images_, stereo, layout_.picture, interlaced ? window_.topRowOnScreen() : 0);
  }
  drawPanel(workspace, intents);
  window_.swap(!workspace.inHeadset);
}

void DesktopView::renderIfChanged(const Workspace& workspace, Renderer& renderer) {
  const Scene& scene = workspace.scene;
  const std::pair wanted(layout_.rig, layout_.eyePixels);
  if (drawnScene_.isOf(workspace) && wanted == drawnFor_) return;
  renderer.stopwatch().begin();
  const std::vector<View> views = layout_.rig.views();
  std::vector<Prop> props;
  addLegends(props, scene, legendsOnScreen(layout_.rig), roomFromHead(views));
  renderer.addPlanning(scene, insetsOnScreen(scene, layout_.rig, layout_.eyePixels.y), props);
  legend_.addOnScreen(props, scene, layout_.rig, layout_.eyePixels);
  renderer.stopwatch().note(gl::Lap::Panels);
  renderer.renderForScreen(scene, props, views, layout_.eyePixels, images_);
  renderer.stopwatch().end();
  drawnScene_.take(workspace);
  drawnFor_ = wanted;
  framesToSettle_ = kSettlingFrames;
}

void DesktopView::drawPanel(Workspace& workspace, Intents& intents) {
  const double pixelsPerUnit = window_.pixelsPerUnit();
  ui_.prepare(layout_.uiScale, pixelsPerUnit);
  ImGui_ImplGlfw_NewFrame();
  // A display that stretches each half cannot show the system's cursor in the right place.
  ImGui::GetIO().MouseDrawCursor = layout_.squeezed;
  beginUiFrame(window_, input_.takePresses());
  if (workspace.viewer.desktopPanel) {
    panels_.draw(workspace,
                 glm::vec2(glm::dvec2(layout_.panelPixels, layout_.windowPixels.y) / pixelsPerUnit),
                 intents);
  } else {
    drawStatusAlone(workspace);
  }
  ui_.draw(layout_.squeezed ? workspace.scene.settings.stereo.tiles() : glm::ivec2(1));
  if (panels_.busy()) framesToSettle_ = kSettlingFrames;
}

}  // namespace vergence
