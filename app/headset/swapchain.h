#pragma once

#include "app/headset/graphics_binding.h"
#include "engine/scene/presenter.h"

namespace vergence::xr {

/// One eye's images. It needs no more than every runtime offers: a single layer of colour, with no
/// multisampling.
class Swapchain {
 public:
  /// It goes without depth if the runtime cannot make images for that.
  Swapchain(XrSession session, const GraphicsBinding& graphics, const glm::ivec2& size, bool depth);

  glm::ivec2 size() const { return size_; }

  /// Copies a picture of at most `size()` into the next image, with its depth if both have one, and
  /// says in `view` where that is. It holds until the next call.
  void submit(const gl::Target& picture, const Presenter& presenter,
              const GraphicsBinding& graphics, XrCompositionLayerProjectionView& view);

 private:
  struct Images {
    Owned<XrSwapchain, xrDestroySwapchain> handle;
    std::vector<unsigned> textures;

    XrResult create(XrSession session, const GraphicsBinding& graphics, const glm::ivec2& size,
                    int64_t format, XrSwapchainUsageFlags usage);
    unsigned acquire() const;
    XrSwapchainSubImage release(const glm::ivec2& used) const;
  };

  glm::ivec2 size_;
  bool linear_ = false;
  Images colour_;
  Images depth_;
  gl::Framebuffer framebuffer_;
  XrCompositionLayerDepthInfoKHR depthInfo_{};
};

}  // namespace vergence::xr
