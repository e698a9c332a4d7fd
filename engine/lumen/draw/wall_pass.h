#pragma once

#include <map>

#include "engine/gl/program.h"
#include "engine/gl/target.h"
#include "engine/lumen/draw/gpu_lumen.h"
#include "engine/lumen/visibility.h"
#include "engine/volume/headlight.h"

namespace vergence {

/// Depth is scaled for a near plane that the wall never comes within; nothing is clipped at it.
inline constexpr double kWallNearM = 1e-8;

struct WallView {
  const GpuLumen& lumen;
  const LumenSettings& settings;
  bool accelerate = true;
  Similarity rasFromEye;  ///< From the eye's metres.
  Fov fov;
  Headlight light;
};

/// Draws a lumen's surface. From inside, portals choose the clusters; the nearer of those are drawn
/// first, and the GPU itself then drops the further ones that their depth hides. Nothing is read
/// back.
class WallPass {
 public:
  /// Into the colour and depth of `canvas`, which has one sample a pixel and is bound, cleared and
  /// set up for reversed depth.
  void draw(const WallView& view, const gl::Target& canvas);
  /// Records the vertices that the last `draw` showed, unless something drawn since hides them.
  void track(const WallView& view, const gl::Target& canvas);
  /// The culling rectangles of the last `draw`, into the bound framebuffer.
  void outlineRectangles() const;

  /// By the last `draw`. Waits for the GPU.
  uint64_t trianglesDrawn() const;

 private:
  /// An indirect draw command, and then what the compute shaders need; see lumen/commands.glsl.
  struct Command {
    uint32_t indices = 0;
    uint32_t instances = 1;
    uint32_t firstIndex = 0;
    glm::uvec2 unused{0};
    uint32_t firstVertex = 0;
    uint32_t vertices = 0;
    float nearestDepth = 1.0F;
    glm::ivec4 rectangle{0};
  };

  void chooseClusters(const WallView& view, const glm::ivec2& size);
  void drawCommands(const WallView& view, size_t first, size_t count);
  void cullByDepth(const gl::Target& canvas, size_t first, size_t end, bool afresh);
  /// Binds the canvas's depth for it too.
  const gl::Program& computeOver(std::string_view file, const gl::Target& canvas);

  PortalCuller culler_;
  bool inside_ = false;
  bool culled_ = false;
  std::vector<Command> commands_;
  gl::GrowingBuffer commandBuffer_;
  gl::GrowingBuffer tileBuffer_;
  std::map<std::pair<bool, bool>, gl::Program> surfaces_;
  std::map<std::string_view, gl::Program> computes_;
};

}  // namespace vergence
