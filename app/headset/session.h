#pragma once

#include <optional>

#include "app/headset/controllers.h"
#include "app/headset/runtime.h"
#include "app/headset/swapchain.h"

namespace vergence::xr {

/// What the runtime predicts for the moment a frame will be seen. Poses are in its LOCAL space.
struct Frame {
  /// Nothing if the frame will not be shown, or the head is not tracked.
  std::optional<std::array<View, 2>> views;
  Hands hands;
  /// The user has just put the headset on for the first time, or recentred in the runtime's menu.
  bool needsSeating = false;
  bool focused = false;   ///< Nothing of the runtime's covers the picture or takes the controllers.
  bool tracked = false;   ///< Otherwise the views are a guess.
  double displayS = 0.0;  ///< On the runtime's clock.
  double periodS = 0.0;
};

/// An OpenXR session on the current OpenGL context: its states and its frames, but no drawing.
/// Every call may throw Error, after which it can only be destroyed.
class Session {
 public:
  Session();

  /// Follows the runtime's state changes. Call once in every turn of the frame loop.
  void pollEvents();
  /// Whether the runtime expects frames. It stops and starts as the headset comes off and goes on.
  bool running() const { return running_; }
  /// Whether it is over, at the wish of either side.
  bool ended() const { return ended_; }
  void requestExit();

  /// Blocks until the runtime wants the next frame. Only while running; `endFrame` must follow.
  /// With `parallel`, the views of canted displays are turned straight ahead, and cover no less.
  Frame beginFrame(bool parallel);
  /// Submits `images` with the very poses that `beginFrame` gave, or nothing if it is null. With
  /// `held`, they have the poses of the last that were submitted without it.
  void endFrame(const EyeImages* images, const Presenter& presenter, bool held = false);

  /// Triangles, as tangents, of what an eye's lens hides. Nothing if that is as at the last call.
  std::optional<std::vector<glm::vec2>> takeHiddenArea(uint32_t eye);

  /// Makes our context current and waits for it, as a swapchain may be destroyed only then.
  void finishDrawing() const;

  glm::ivec2 eyePixels() const { return swapchains_.front().size(); }

 private:
  void createSwapchains();
  void enter(XrSessionState state);

  // In order of creation. `graphics_` is first so that it reclaims the context last.
  GraphicsBinding graphics_;
  Runtime runtime_;
  Owned<XrSession, xrDestroySession> handle_;
  OwnedSpace space_;
  std::vector<Swapchain> swapchains_;
  Controllers controllers_;

  XrEnvironmentBlendMode blendMode_ = XR_ENVIRONMENT_BLEND_MODE_OPAQUE;
  bool running_ = false;
  bool ended_ = false;
  XrViewStateFlags everTracked_ = 0;
  bool focused_ = false;
  bool wasFocused_ = false;
  std::optional<XrTime> seatAt_;
  XrTime displayTime_ = 0;
  std::array<XrView, 2> located_{};
  std::array<XrView, 2> drawn_{};
  std::array<bool, 2> hiddenAreaChanged_{true, true};
};

}  // namespace vergence::xr
