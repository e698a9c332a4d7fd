#pragma once

#include "engine/gl/program.h"
#include "engine/volume/fusion/fusion.h"
#include "engine/volume/fusion/transfer_tables.h"
#include "engine/volume/ray_space.h"

namespace vergence {

/// The depths at which a peel ends, as seen from one point. Like a shadow map, it then tells of any
/// sample whether it is peeled, so all eyes and all viewpoints see one cut.
class PeelMap {
 public:
  /// Draws it anew if the peel or its scan has changed. `tables` must be those of the layers.
  void update(const Peel& peel, const Layer& layer, const TransferTables& tables, bool accelerate);
  /// For shaders/fusion/peel.glsl, with millimetres that start at `originRas`.
  void bind(const gl::Program& program, const glm::dvec3& originRas) const;

  /// The voxels of `grid` that it takes away, air included. Waits for the GPU.
  LabelEdit peeledVoxels(const Grid& grid, uint8_t id) const;

 private:
  struct Drawn {
    Peel peel;
    uint64_t serial = 0;
    Grid grid;
    TransferFunction transfer;
    bool accelerate = true;

    bool operator==(const Drawn&) const = default;
  };

  /// Stereographic, so that it also works from within the scan's box.
  glm::dvec2 project(const glm::dvec3& pointRas) const;
  void aim(const Peel& peel, const Grid& grid);
  void setOutline(const gl::Program& program, const char* name, const Outline& outline) const;

  Drawn drawn_;
  Similarity rasFromEye_;
  glm::dvec2 low_{0.0};  // the rectangle of projected directions that it covers
  glm::dvec2 high_{1.0};
  int side_ = 0;
  gl::Texture depths_;
  gl::Framebuffer framebuffer_;
  std::map<std::pair<FieldVariant, std::pair<bool, bool>>, gl::PixelPass> passes_;
};

/// Far out from the head, square to the outline. `insideRas` is any point deep in the head.
glm::dvec3 viewpointOver(const Outline& outline, const glm::dvec3& insideRas, double distanceMm);

}  // namespace vergence
