#include "engine/volume/bricks/brick_atlas.h"

#include <cassert>

namespace vergence {
namespace {

constexpr unsigned kAllFaces = 63;

/// The most that are not above `most`; but no more than it takes to reach `enough`.
glm::ivec3 slotsFor(double most, size_t enough) {
  constexpr int kMostInEntry = 64;
  const int side = std::min(gl::integer(GL_MAX_3D_TEXTURE_SIZE) / kBrickTexels, kMostInEntry);
  const auto merit = [&](const glm::ivec3& slots) {
    const size_t count = Grid{slots}.count();
    return std::tuple(std::min(count, enough), -static_cast<double>(count), -slots.x);
  };
  glm::ivec3 best(1);
  forEachIndex(glm::ivec3(1), glm::ivec3(side), [&](const glm::ivec3& slots) {
    if (slots.x >= slots.y && slots.y >= slots.z && slots.x * slots.y * slots.z <= most &&
        merit(slots) > merit(best))
      best = slots;
  });
  return best;
}

template <class T>
void uploadCells(const gl::Texture& texture, const Raster<T>& cells, const VoxelBox& box,
                 GLenum format, GLenum type) {
  gl::uploadBox(texture, box.low, box.size, cells.grid.size, format, type,
                &cells.values[cells.grid.offset(box.low)]);
}

}  // namespace

BrickAtlas::BrickAtlas(const BrickTree& tree, const BrickFormat& format, double bytes,
                       const Brick& root)
    : tree_(tree), format_(format), entries_(Grid{tree.cells()}), cellMaxima_(entries_.grid) {
  const glm::ivec3 cells = tree.cells();
  glTextureStorage3D(layout_.name(), 1, GL_R32UI, cells.x, cells.y, cells.z);
  glTextureStorage3D(maxima_.name(), 1, GL_R32F, cells.x, cells.y, cells.z);
  allocate(bytes);
  capacity_ = Grid{slots_}.count();
  forEachIndex(glm::ivec3(0), slots_ - 1,
               [&](const glm::ivec3& slot) { free_.push_back(slots_ - 1 - slot); });
  put(root);
  commit();
}

void BrickAtlas::allocate(double bytes) {
  double most = bytes / static_cast<double>(format_.bytes());
  do {
    slots_ = slotsFor(most, tree_.count());
    most = 0.5 * slots_.x * slots_.y * slots_.z;
    gl::drainErrors();
    bricks_ = gl::makeTexture(GL_TEXTURE_3D, GL_LINEAR);
    glTextureStorage3D(bricks_.name(), 1, internalFormat(), texels().x, texels().y, texels().z);
  } while (gl::drainErrors() != GL_NO_ERROR && most >= 1.0);
}

GLenum BrickAtlas::internalFormat() const {
  if (format_.coding.shorts) return format_.edges ? GL_RG16 : GL_R16;
  return format_.edges ? GL_RG32F : GL_R32F;
}

std::vector<BrickId> BrickAtlas::ids() const {
  std::vector<BrickId> all;
  all.reserve(residents_.size());
  for (const auto& [id, resident] : residents_) all.push_back(id);
  return all;
}

void BrickAtlas::put(const Brick& brick) {
  const BrickPlace place = tree_.placeOf(brick.id);
  const auto [found, isNew] = residents_.try_emplace(brick.id);
  Resident& resident = found->second;
  if (isNew) {
    assert(!free_.empty());
    resident.slot = free_.back();
    free_.pop_back();
    show(place, place);
  }
  resident.recipe = brick.recipe;
  resident.maxima = brick.maxima;
  const glm::ivec3 size(kBrickTexels);
  gl::uploadBox(bricks_, resident.slot * kBrickTexels, size, size, format_.edges ? GL_RG : GL_RED,
                format_.coding.shorts ? GL_UNSIGNED_SHORT : GL_FLOAT, bytesOf(brick.texels).data());
  changed_.push_back(place);
}

void BrickAtlas::remove(BrickId id) {
  const BrickPlace place = tree_.placeOf(id);
  free_.push_back(residents_.extract(id).mapped().slot);
  show(place, tree_.parentOf(place));
  changed_.push_back(place);
}

/// As raycast/bricks.glsl reads it.
uint32_t BrickAtlas::entryOf(const BrickPlace& place) const {
  const glm::uvec3 slot(residents_.at(tree_.idOf(place)).slot);
  const glm::uvec3 halvings(tree_.halvings(place.level));
  return slot.x | slot.y << 6U | slot.z << 12U | halvings.x << 18U | halvings.y << 22U |
         halvings.z << 26U;
}

void BrickAtlas::show(const BrickPlace& where, const BrickPlace& what) {
  forEachIndex(tree_.cellsOf(where),
               [&, entry = entryOf(what)](const glm::ivec3& cell) { entries_[cell] = entry; });
}

BrickPlace BrickAtlas::finestResidentOver(BrickPlace place) const {
  while (!has(tree_.idOf(place))) place = tree_.parentOf(place);
  return place;
}

// Beyond the volume's faces, the bricks within go on.
BrickAtlas::Neighbours BrickAtlas::neighboursOf(const BrickPlace& place) const {
  const glm::ivec3 last = (tree_.cells() - 1) >> tree_.halvings(place.level);
  Neighbours neighbours;
  auto* next = neighbours.data();
  forEachIndex(place.index - 1, place.index + 1, [&](const glm::ivec3& index) {
    *next++ = finestResidentOver({place.level, glm::clamp(index, glm::ivec3(0), last)});
  });
  return neighbours;
}

// A brick's faces depend on bricks of its own level and of coarser ones, and on no others.
void BrickAtlas::markRound(const BrickPlace& changed, Faces& faces) const {
  const VoxelBox near = tree_.cellsOf(changed).widened(
      1 + (glm::ivec3(1) << tree_.halvings(changed.level)) / kBrickSide);
  std::vector<BrickPlace> open;
  const auto visit = [&](const VoxelBox& cells, int level) {
    forEachIndex(tree_.bricksOver(cells.within(near), level), [&](const glm::ivec3& index) {
      if (has(tree_.idOf({level, index}))) open.push_back({level, index});
    });
  };
  visit(near, changed.level);
  while (!open.empty()) {
    const BrickPlace place = open.back();
    open.pop_back();
    const glm::ivec3 way = changed.index - place.index;
    const int axis = way.x != 0 ? 0 : (way.y != 0 ? 1 : 2);
    const bool beside = place.level == changed.level && way != glm::ivec3(0);
    faces[tree_.idOf(place)] |=
        beside ? 1U << static_cast<unsigned>((2 * axis) + (way[axis] > 0 ? 1 : 0)) : kAllFaces;
    if (place.level > 0) visit(tree_.cellsOf(place), place.level - 1);
  }
}

bool BrickAtlas::commit() {
  if (changed_.empty()) return false;
  Faces faces;
  Box touched = kEmptyBox;
  const auto refresh = [&](const BrickPlace& place, const VoxelBox& cells) {
    updateMaxima(place, cells);
    touched = merged(touched, {cells.low, cells.end()});
  };
  for (const BrickPlace& place : std::exchange(changed_, {})) {
    if (format_.smooth) markRound(place, faces);
    if (!faces.contains(tree_.idOf(place)))
      refresh(finestResidentOver(place), tree_.cellsOf(place));
  }
  for (const auto& [id, bits] : faces) refresh(tree_.placeOf(id), tree_.cellsOf(tree_.placeOf(id)));
  join(faces);
  const VoxelBox box{touched.low, touched.high - touched.low};
  uploadCells(layout_, entries_, box, GL_RED_INTEGER, GL_UNSIGNED_INT);
  uploadCells(maxima_, cellMaxima_, box, GL_RED, GL_FLOAT);
  return true;
}

// On a face that is joined to a coarser brick lie that level's values. The brick's own ancestor at
// that level has the same there, so its maxima bound them.
void BrickAtlas::updateMaxima(const BrickPlace& place, const VoxelBox& cells) {
  const int coarsest = format_.smooth
                           ? std::ranges::max(neighboursOf(place), {}, &BrickPlace::level).level
                           : place.level;
  const uint32_t entry = entryOf(place);
  const VoxelBox inner = tree_.cellsOf(place).widened(glm::ivec3(-1));
  for (BrickPlace over = place;; over = tree_.parentOf(over)) {
    const BrickMaxima& maxima = residents_.at(tree_.idOf(over)).maxima;
    const glm::ivec3& shift = tree_.halvings(over.level);
    forEachIndex(cells, [&](const glm::ivec3& cell) {
      const bool own = over.level == place.level;
      if (entries_[cell] != entry || (!own && holds(inner.size, cell - inner.low))) return;
      const glm::ivec3 first = (cell - (over.index << shift)) * BrickMaxima::kParts;
      float most = own ? -FLT_MAX : cellMaxima_[cell];
      forEachIndex(first >> shift, (first + BrickMaxima::kParts - 1) >> shift,
                   [&](const glm::ivec3& part) {
                     most = std::max(most, maxima.values[BrickMaxima::offset(part)]);
                   });
      cellMaxima_[cell] = most;
    });
    if (over.level == coarsest) return;
  }
}

void BrickAtlas::join(const Faces& faces) {
  constexpr size_t kMostGroups = 65535;
  constexpr GLuint kGroupTexels = 64;
  /// As in raycast/join.comp.
  struct FaceJob {
    glm::ivec3 index;
    uint32_t face;
    std::array<uint32_t, 27> entries;
    uint32_t sidesWithin;
  };
  if (faces.empty()) return;
  if (!joining_) {
    joining_.emplace(
        gl::assembleShader("raycast/join.comp", {{"GROUP_TEXELS", std::to_string(kGroupTexels)}}));
  }
  joining_->use();
  glBindTextureUnit(0, bricks_.name());
  glBindImageTexture(0, bricks_.name(), 0, GL_TRUE, 0, GL_WRITE_ONLY, internalFormat());
  std::vector<FaceJob> jobs;
  const auto run = [&] {
    if (jobs.empty()) return;
    jobs_.write(std::as_bytes(std::span(jobs)));
    glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 0, jobs_.name());
    glDispatchCompute(((kBrickTexels * kBrickTexels) + kGroupTexels - 1) / kGroupTexels,
                      static_cast<GLuint>(jobs.size()), 1);
    glMemoryBarrier(GL_TEXTURE_FETCH_BARRIER_BIT | GL_SHADER_IMAGE_ACCESS_BARRIER_BIT |
                    GL_TEXTURE_UPDATE_BARRIER_BIT);
    jobs.clear();
  };
  int level = tree_.levelCount();
  for (const auto& [id, bits] : faces) {
    const BrickPlace place = tree_.placeOf(id);
    // Each level reads what the one before has written.
    if (std::exchange(level, place.level) != place.level || jobs.size() + 6 > kMostGroups) run();
    FaceJob job{place.index, 0, {}, 0};
    std::ranges::transform(neighboursOf(place), job.entries.begin(),
                           [&](const BrickPlace& one) { return entryOf(one); });
    for (unsigned side = 0; side < kFaceNeighbours.size(); ++side) {
      job.sidesWithin |=
          tree_.exists({level, place.index + kFaceNeighbours.at(side)}) ? 1U << side : 0U;
    }
    for (; job.face < 6; ++job.face) {
      if ((bits >> job.face & 1U) != 0) jobs.push_back(job);
    }
  }
  run();
}

}  // namespace vergence
