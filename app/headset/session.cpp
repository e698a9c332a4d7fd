#include "app/headset/session.h"

#include <algorithm>

namespace vergence::xr {
namespace {

constexpr XrViewConfigurationType kStereo = XR_VIEW_CONFIGURATION_TYPE_PRIMARY_STEREO;

XrSession createSession(const Runtime& runtime, const GraphicsBinding& graphics) {
  const XrSessionCreateInfo request{XR_TYPE_SESSION_CREATE_INFO,
                                    graphics.forSession(runtime.instance(), runtime.system()), 0,
                                    runtime.system()};
  XrSession session = XR_NULL_HANDLE;
  check(xrCreateSession(runtime.instance(), &request, &session), "xrCreateSession");
  graphics.reclaimContext();
  return session;
}

XrSpace createLocalSpace(XrSession session) {
  const XrReferenceSpaceCreateInfo request{XR_TYPE_REFERENCE_SPACE_CREATE_INFO, nullptr,
                                           XR_REFERENCE_SPACE_TYPE_LOCAL, kIdentityPose};
  XrSpace space = XR_NULL_HANDLE;
  check(xrCreateReferenceSpace(session, &request, &space), "xrCreateReferenceSpace");
  return space;
}

View viewFrom(const XrView& view) {
  return {poseFrom(view.pose),
          {view.fov.angleLeft, view.fov.angleRight, view.fov.angleDown, view.fov.angleUp}};
}

void makeParallel(std::array<XrView, 2>& eyes) {
  constexpr double kLeastAhead = 0.15;  // A picture plane reaches no further than about 80°.
  const std::array views{viewFrom(eyes[0]), viewFrom(eyes[1])};
  if (views[0].roomFromEye.rotation == views[1].roomFromEye.rotation) return;
  const glm::dquat ahead = roomFromHead(views).rotation;
  for (XrView& eye : eyes) {
    glm::vec2 low(FLT_MAX);
    glm::vec2 high(-FLT_MAX);
    for (const glm::dvec2 corner : {glm::dvec2(0, 0), {1, 0}, {0, 1}, {1, 1}}) {
      const glm::dvec3 ray = glm::conjugate(ahead) * directionThrough(viewFrom(eye), corner);
      const glm::vec2 angles(glm::atan(glm::dvec2(ray) / std::max(-ray.z, kLeastAhead)));
      low = glm::min(low, angles);
      high = glm::max(high, angles);
    }
    const glm::quat turn(ahead);
    eye.pose.orientation = {turn.x, turn.y, turn.z, turn.w};
    eye.fov = {low.x, high.x, high.y, low.y};
  }
}

}  // namespace

Session::Session()
    : handle_(createSession(runtime_, graphics_)),
      space_(createLocalSpace(handle_.get())),
      controllers_(runtime_.instance(), handle_.get()) {
  createSwapchains();
  const auto offered =
      enumerate("xrEnumerateEnvironmentBlendModes", blendMode_, [&](auto... arguments) {
        return xrEnumerateEnvironmentBlendModes(runtime_.instance(), runtime_.system(), kStereo,
                                                arguments...);
      });
  if (!offered.empty() && std::ranges::count(offered, blendMode_) == 0)
    blendMode_ = offered.front();
}

void Session::createSwapchains() {
  const auto eyes = enumerate("xrEnumerateViewConfigurationViews",
                              blank<XrViewConfigurationView>(XR_TYPE_VIEW_CONFIGURATION_VIEW),
                              [&](auto... arguments) {
                                return xrEnumerateViewConfigurationViews(
                                    runtime_.instance(), runtime_.system(), kStereo, arguments...);
                              });
  // One size for both eyes: the greater recommendation, within both limits.
  glm::uvec2 size(1);
  for (const XrViewConfigurationView& eye : eyes) {
    size = glm::max(size, {eye.recommendedImageRectWidth, eye.recommendedImageRectHeight});
  }
  for (const XrViewConfigurationView& eye : eyes) {
    size = glm::min(size, {eye.maxImageRectWidth, eye.maxImageRectHeight});
  }
  while (swapchains_.size() < located_.size())
    swapchains_.emplace_back(handle_.get(), graphics_, size, runtime_.takesDepth());
}

void Session::pollEvents() {
  while (!ended_) {
    auto event = blank<XrEventDataBuffer>(XR_TYPE_EVENT_DATA_BUFFER);
    if (check(xrPollEvent(runtime_.instance(), &event), "xrPollEvent") == XR_EVENT_UNAVAILABLE)
      break;
    if (event.type == XR_TYPE_EVENT_DATA_INSTANCE_LOSS_PENDING) throwLost();
    if (event.type == XR_TYPE_EVENT_DATA_SESSION_STATE_CHANGED) {
      enter(reinterpret_cast<const XrEventDataSessionStateChanged&>(event).state);
    }
    if (event.type == XR_TYPE_EVENT_DATA_VISIBILITY_MASK_CHANGED_KHR) hiddenAreaChanged_.fill(true);
    if (event.type == XR_TYPE_EVENT_DATA_REFERENCE_SPACE_CHANGE_PENDING) {
      const auto& change = reinterpret_cast<const XrEventDataReferenceSpaceChangePending&>(event);
      if (change.referenceSpaceType == XR_REFERENCE_SPACE_TYPE_LOCAL) seatAt_ = change.changeTime;
    }
  }
  graphics_.reclaimContext();
}

void Session::enter(XrSessionState state) {
  focused_ = state == XR_SESSION_STATE_FOCUSED;
  switch (state) {
    case XR_SESSION_STATE_READY: {
      const XrSessionBeginInfo begin{XR_TYPE_SESSION_BEGIN_INFO, nullptr, kStereo};
      check(xrBeginSession(handle_.get(), &begin), "xrBeginSession");
      running_ = true;
      break;
    }
    case XR_SESSION_STATE_FOCUSED:
      // Until now the headset may have been lying on the desk.
      if (!std::exchange(wasFocused_, true)) seatAt_ = 0;
      break;
    case XR_SESSION_STATE_STOPPING:
      running_ = false;
      check(xrEndSession(handle_.get()), "xrEndSession");
      break;
    case XR_SESSION_STATE_EXITING:
      ended_ = true;
      break;
    case XR_SESSION_STATE_LOSS_PENDING:
      throwLost();
    default:
      // Idle needs no action. What being visible or focused changes, each frame is told directly.
      break;
  }
}

void Session::finishDrawing() const {
  graphics_.reclaimContext();
  glFinish();
}

void Session::requestExit() {
  if (running_) {
    check(xrRequestExitSession(handle_.get()), "xrRequestExitSession");
  } else {
    ended_ = true;
  }
}

Frame Session::beginFrame(bool parallel) {
  auto timing = blank<XrFrameState>(XR_TYPE_FRAME_STATE);
  check(xrWaitFrame(handle_.get(), nullptr, &timing), "xrWaitFrame");
  check(xrBeginFrame(handle_.get(), nullptr), "xrBeginFrame");
  displayTime_ = timing.predictedDisplayTime;

  Frame frame;
  frame.hands = controllers_.read(space_.get(), displayTime_);
  frame.focused = focused_;
  frame.displayS = 1e-9 * static_cast<double>(displayTime_);
  frame.periodS = 1e-9 * static_cast<double>(timing.predictedDisplayPeriod);
  frame.needsSeating = seatAt_ && displayTime_ >= *seatAt_;
  if (frame.needsSeating) seatAt_.reset();
  if (timing.shouldRender == XR_TRUE) {
    const XrViewLocateInfo request{XR_TYPE_VIEW_LOCATE_INFO, nullptr, kStereo, displayTime_,
                                   space_.get()};
    auto state = blank<XrViewState>(XR_TYPE_VIEW_STATE);
    located_.fill(blank<XrView>(XR_TYPE_VIEW));
    uint32_t count = 0;
    check(xrLocateViews(handle_.get(), &request, &state, 2, &count, located_.data()),
          "xrLocateViews");
    constexpr XrViewStateFlags kValid =
        XR_VIEW_STATE_POSITION_VALID_BIT | XR_VIEW_STATE_ORIENTATION_VALID_BIT;
    // Some headsets never track a position.
    everTracked_ |= state.viewStateFlags &
                    (XR_VIEW_STATE_POSITION_TRACKED_BIT | XR_VIEW_STATE_ORIENTATION_TRACKED_BIT);
    frame.tracked = (state.viewStateFlags & everTracked_) == everTracked_;
    if ((state.viewStateFlags & kValid) == kValid) {
      if (parallel) makeParallel(located_);
      frame.views = {viewFrom(located_[0]), viewFrom(located_[1])};
    }
  }
  graphics_.reclaimContext();
  return frame;
}

std::optional<std::vector<glm::vec2>> Session::takeHiddenArea(uint32_t eye) {
  if (!std::exchange(hiddenAreaChanged_.at(eye), false) || !runtime_.tellsHiddenArea())
    return std::nullopt;
  PFN_xrVoidFunction function = nullptr;
  check(xrGetInstanceProcAddr(runtime_.instance(), "xrGetVisibilityMaskKHR", &function),
        "xrGetInstanceProcAddr");
  auto mask = blank<XrVisibilityMaskKHR>(XR_TYPE_VISIBILITY_MASK_KHR);
  const auto ask = [&] {
    return XR_SUCCEEDED(reinterpret_cast<PFN_xrGetVisibilityMaskKHR>(function)(
        handle_.get(), kStereo, eye, XR_VISIBILITY_MASK_TYPE_HIDDEN_TRIANGLE_MESH_KHR, &mask));
  };
  // It only saves time, so a runtime that fails here is taken to hide nothing.
  std::vector<glm::vec2> corners;
  if (!ask()) return corners;
  std::vector<XrVector2f> vertices(mask.vertexCapacityInput = mask.vertexCountOutput);
  std::vector<uint32_t> indices(mask.indexCapacityInput = mask.indexCountOutput);
  mask.vertices = vertices.data();
  mask.indices = indices.data();
  if (!ask() || std::ranges::any_of(indices, [&](uint32_t one) { return one >= vertices.size(); }))
    return corners;
  corners.reserve(indices.size());
  for (const uint32_t index : indices) corners.emplace_back(vertices[index].x, vertices[index].y);
  return corners;
}

void Session::endFrame(const EyeImages* images, const Presenter& presenter, bool held) {
  if (images != nullptr && !held) drawn_ = located_;
  std::array<XrCompositionLayerProjectionView, 2> eyes{};
  for (size_t eye = 0; images != nullptr && eye < eyes.size(); ++eye) {
    eyes.at(eye) = {XR_TYPE_COMPOSITION_LAYER_PROJECTION_VIEW,
                    nullptr,
                    drawn_.at(eye).pose,
                    drawn_.at(eye).fov,
                    {}};
    swapchains_.at(eye).submit(images->targets.at(eye), presenter, graphics_, eyes.at(eye));
  }
  const XrCompositionLayerProjection projection{
      XR_TYPE_COMPOSITION_LAYER_PROJECTION, nullptr, 0, space_.get(), 2, eyes.data()};
  const auto* layer = reinterpret_cast<const XrCompositionLayerBaseHeader*>(&projection);
  const XrFrameEndInfo end{XR_TYPE_FRAME_END_INFO,
                           nullptr,
                           displayTime_,
                           blendMode_,
                           images != nullptr ? 1U : 0U,
                           images != nullptr ? &layer : nullptr};
  check(xrEndFrame(handle_.get(), &end), "xrEndFrame");
  graphics_.reclaimContext();
}

}  // namespace vergence::xr
