#include "app/headset/swapchain.h"

#include <algorithm>
#include <cmath>

#include "engine/core/error.h"

namespace vergence::xr {
namespace {

/// A runtime takes an sRGB format's bytes as encoded, which ours already are, and any other format
/// as linear light. Of those, the deeper ones keep dark greys apart.
constexpr std::array<int64_t, 7> kColourFormats{GL_SRGB8_ALPHA8, GL_RGBA16F, GL_RGBA16, GL_RGB16F,
                                                GL_RGB10_A2,     GL_RGBA8,   GL_RGB8};
constexpr std::array<int64_t, 4> kDepthFormats{GL_DEPTH_COMPONENT32F, GL_DEPTH_COMPONENT24,
                                               GL_DEPTH24_STENCIL8, GL_DEPTH_COMPONENT16};

}  // namespace

XrResult Swapchain::Images::create(XrSession session, const GraphicsBinding& graphics,
                                   const glm::ivec2& size, int64_t format,
                                   XrSwapchainUsageFlags usage) {
  auto request = blank<XrSwapchainCreateInfo>(XR_TYPE_SWAPCHAIN_CREATE_INFO);
  request.usageFlags = usage | XR_SWAPCHAIN_USAGE_SAMPLED_BIT;
  request.format = format;
  request.width = static_cast<uint32_t>(size.x);
  request.height = static_cast<uint32_t>(size.y);
  request.sampleCount = request.faceCount = request.arraySize = request.mipCount = 1;
  XrSwapchain made = XR_NULL_HANDLE;
  const XrResult result = xrCreateSwapchain(session, &request, &made);
  graphics.reclaimContext();
  if (XR_FAILED(result)) return result;
  handle.reset(made);
  textures = GraphicsBinding::texturesOf(made);
  graphics.reclaimContext();
  return result;
}

unsigned Swapchain::Images::acquire() const {
  uint32_t index = 0;
  check(xrAcquireSwapchainImage(handle.get(), nullptr, &index), "xrAcquireSwapchainImage");
  auto wait = blank<XrSwapchainImageWaitInfo>(XR_TYPE_SWAPCHAIN_IMAGE_WAIT_INFO);
  wait.timeout = XR_INFINITE_DURATION;
  while (check(xrWaitSwapchainImage(handle.get(), &wait), "xrWaitSwapchainImage") ==
         XR_TIMEOUT_EXPIRED) {
  }
  return textures.at(index);
}

XrSwapchainSubImage Swapchain::Images::release(const glm::ivec2& used) const {
  check(xrReleaseSwapchainImage(handle.get(), nullptr), "xrReleaseSwapchainImage");
  return {handle.get(), {{0, 0}, {used.x, used.y}}, 0};
}

Swapchain::Swapchain(XrSession session, const GraphicsBinding& graphics, const glm::ivec2& size,
                     bool depth)
    : size_(size) {
  const auto offered = enumerate("xrEnumerateSwapchainFormats", int64_t{0}, [&](auto... arguments) {
    return xrEnumerateSwapchainFormats(session, arguments...);
  });
  const auto* colour = std::ranges::find_first_of(kColourFormats, offered);
  if (colour == kColourFormats.end()) {
    throw Error("Headset", "the OpenXR runtime offers no colour format that OpenGL can draw into",
                "Update the runtime");
  }
  linear_ = *colour != GL_SRGB8_ALPHA8;
  check(colour_.create(session, graphics, size, *colour, XR_SWAPCHAIN_USAGE_COLOR_ATTACHMENT_BIT),
        "xrCreateSwapchain");
  if (const auto* format = std::ranges::find_first_of(kDepthFormats, offered);
      depth && format != kDepthFormats.end()) {
    depth_.create(session, graphics, size, *format,
                  XR_SWAPCHAIN_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT);
  }
  framebuffer_ = gl::makeFramebuffer();
}

void Swapchain::submit(const gl::Target& picture, const Presenter& presenter,
                       const GraphicsBinding& graphics, XrCompositionLayerProjectionView& view) {
  const bool deep = depth_.handle && picture.depth() != 0;
  const auto attach = [&](unsigned colour, unsigned depth) {
    graphics.reclaimContext();
    glNamedFramebufferTexture(framebuffer_.name(), GL_COLOR_ATTACHMENT0, colour, 0);
    glNamedFramebufferTexture(framebuffer_.name(), GL_DEPTH_ATTACHMENT, depth, 0);
  };
  const unsigned colour = colour_.acquire();
  attach(colour, deep ? depth_.acquire() : 0);
  if (deep) {
    presenter.copyWithDepth(picture, {framebuffer_.name(), picture.size()}, linear_);
  } else {
    presenter.copy(picture, {framebuffer_.name(), picture.size()}, linear_);
  }
  attach(0, 0);  // They are attached only while they are ours.
  view.subImage = colour_.release(picture.size());
  graphics.reclaimContext();
  if (!deep) return;
  // Depth is reversed: 0 is infinitely far, and 1 the near plane.
  depthInfo_ = {XR_TYPE_COMPOSITION_LAYER_DEPTH_INFO_KHR,
                nullptr,
                depth_.release(picture.size()),
                0.0F,
                1.0F,
                INFINITY,
                static_cast<float>(kNearPlaneM)};
  view.next = &depthInfo_;
  graphics.reclaimContext();
}

}  // namespace vergence::xr
