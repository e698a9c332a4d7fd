#pragma once

#include <unordered_map>

#include "engine/gl/program.h"
#include "engine/volume/bricks/brick_maker.h"

namespace vergence {

/// The bricks on the GPU: the cache texture, and for each cell, the finest brick that covers it and
/// the greatest texel in it. A brick is there only while its parent is.
class BrickAtlas {
 public:
  /// With as many slots as fit the bytes, or the GPU, and the root in one of them.
  BrickAtlas(const BrickTree& tree, const BrickFormat& format, double bytes, const Brick& root);

  size_t capacity() const { return capacity_; }
  size_t count() const { return residents_.size(); }
  bool has(BrickId id) const { return residents_.contains(id); }
  /// Whether it is there, and was made by this recipe.
  bool has(BrickId id, uint64_t recipe) const {
    return has(id) && residents_.at(id).recipe == recipe;
  }
  std::vector<BrickId> ids() const;

  /// It replaces an earlier version, or else needs a free slot and its parent.
  void put(const Brick& brick);
  /// Its children must have gone.
  void remove(BrickId id);
  /// Makes those changes show. Returns whether there were any.
  bool commit();

  const BrickFormat& format() const { return format_; }
  glm::ivec3 texels() const { return slots_ * kBrickTexels; }
  GLuint brickTexture() const { return bricks_.name(); }
  GLuint layoutTexture() const { return layout_.name(); }
  GLuint maximaTexture() const { return maxima_.name(); }

 private:
  struct Resident {
    glm::ivec3 slot{0};
    uint64_t recipe = 0;
    BrickMaxima maxima{};
  };
  /// For each brick, a bit for each face that must be joined anew; coarser bricks first.
  using Faces = std::map<BrickId, unsigned, std::greater<>>;
  /// For each of the 27 places round a brick, what is shown there at its level or a coarser one.
  using Neighbours = std::array<BrickPlace, 27>;

  void allocate(double bytes);
  GLenum internalFormat() const;
  BrickPlace finestResidentOver(BrickPlace place) const;
  Neighbours neighboursOf(const BrickPlace& place) const;
  uint32_t entryOf(const BrickPlace& place) const;
  void show(const BrickPlace& where, const BrickPlace& what);
  void markRound(const BrickPlace& changed, Faces& faces) const;
  void join(const Faces& faces);
  void updateMaxima(const BrickPlace& place, const VoxelBox& cells);

  const BrickTree& tree_;
  BrickFormat format_;
  glm::ivec3 slots_{1};
  size_t capacity_ = 1;
  std::vector<glm::ivec3> free_;
  std::unordered_map<BrickId, Resident> residents_;
  std::vector<BrickPlace> changed_;
  Raster<uint32_t> entries_;
  Raster<float> cellMaxima_;
  gl::Texture bricks_;
  gl::Texture layout_ = gl::makeTexture(GL_TEXTURE_3D, GL_NEAREST);
  gl::Texture maxima_ = gl::makeTexture(GL_TEXTURE_3D, GL_NEAREST);
  std::optional<gl::Program> joining_;
  gl::GrowingBuffer jobs_;
};

}  // namespace vergence
