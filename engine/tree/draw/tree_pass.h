#pragma once

#include "engine/gl/program.h"
#include "engine/tree/draw/gpu_tree.h"

namespace vergence {

/// One eye's view of a tree that has been prepared.
struct TreeView {
  const GpuTree& tree;
  Similarity rasFromEye;
  Fov fov;
  glm::ivec2 pixels;
  Similarity rasFromHead;
};

/// Draws a tree from its strands, each as one quad. Wide vessels are ray-cast: the pixels that they
/// fill are opaque, and those on their outlines go into the veil, as do all thinner vessels.
class TreePass {
 public:
  TreePass();

  /// Into the bound target, with its depth.
  void drawSolids(const TreeView& view);
  /// Into a veil that has been begun.
  void drawVeil(const TreeView& view);

 private:
  enum class Stage : uint8_t { Core, Rim, Thin, Inside };
  struct DrawCommand {
    uint32_t indices;
    uint32_t instances;
    uint32_t firstIndex;
    uint32_t baseVertex;
    uint32_t page;
  };

  const gl::Program& programFor(Stage stage, const TreeView& view);
  /// One command for each page's solids, and then one for all of each page.
  void listPages(std::span<const GpuTree::DrawnPage> pages, GLuint strands);
  static void drawCommands(const gl::Program& program, size_t first, size_t count);
  void drawPicked(const TreeView& view, const SegmentFacts& picked);

  std::map<std::pair<Stage, bool>, gl::Program> programs_;
  gl::Buffer corners_;
  gl::VertexArray layout_ = gl::makeVertexArray();
  gl::GrowingBuffer commandBuffer_;
  gl::GrowingBuffer pageBuffer_;
  std::vector<DrawCommand> commands_;
  std::vector<glm::vec2> weightsAndLevels_;
  StrandBuffer extras_{1};  // the picked path, or the vessel round the eye
};

}  // namespace vergence
