#pragma once

#include <chrono>

#include "engine/data/resample.h"
#include "engine/volume/bricks/brick_atlas.h"
#include "engine/volume/bricks/brick_loader.h"
#include "engine/volume/bricks/brick_settings.h"

namespace vergence {

struct BrickSetup {
  BrickSettings settings;
  double gpuBytes = 0.0;
  FilterChain chain{};
  FilterView view = FilterView::Raw;
  bool weighsOpacity = false;

  bool filters() const { return chain != FilterChain(); }
};

/// The pictures that may want bricks at one time.
enum class Watcher : uint8_t { Viewer, Scope, Slices };

struct BrickCounts {
  size_t resident = 0;
  size_t wanted = 0;
  size_t missing = 0;
  size_t gpuBytes = 0;
  size_t ramBytes = 0;
  uint64_t made = 0;      ///< Since it was opened,
  uint64_t filtered = 0;  ///< as is this.
  bool limited = false;   ///< More would be shown in more memory.
};

/// Keeps the bricks of one volume that its pictures need on the GPU, from coarse to fine. Choosing
/// and making them happen on other threads.
class BrickStream {
 public:
  BrickStream(std::shared_ptr<const BrickSource> source, const BrickSetup& setup);

  /// When only the filters change, the old bricks show until the new ones replace them.
  void configure(const BrickSetup& setup);
  /// Frees the GPU's memory, with no wait for bricks that are being made. Only `configure` may
  /// follow.
  void rest();
  bool resting() const { return !atlas_; }
  /// It holds until that watcher's next.
  void want(Watcher watcher, const BrickDemand& demand);

  /// Uploads what is ready, for about this long, and never waits. Returns whether the picture has
  /// changed.
  bool poll(std::chrono::duration<double> time);
  /// Waits for all that is wanted of the next finer level. Returns the same.
  bool deepen();
  bool busy() const { return choosing_.busy() || loader_.busy() || changed_; }

  const BrickAtlas& atlas() const { return *atlas_; }
  const BrickSource& source() const { return *source_; }
  /// The voxels of the finest level that a sight has, in those of the finest that there is.
  glm::ivec3 stride() const { return glm::ivec3(1) << source_->tree.halvings(strideLevel_); }
  /// Whether bricks are coarser where that cannot be seen, so that steps along rays may be too.
  bool followsView() const { return rules_.voxelPixels > 0.0; }
  bool filters() const { return setup_.filters(); }
  bool heedsReach() const { return rules_.culledByReach; }
  uint64_t revision() const { return revision_; }
  BrickCounts counts() const;

 private:
  /// The last counts changes of all else that a choice depends on.
  using Question = std::pair<BrickDemand, uint64_t>;

  BrickFormat formatFor(bool roomForAll) const;
  void makeAtlas();
  void ask();
  bool takeChoice(bool wait);
  /// Counts what is missing, and returns what can be made next.
  std::vector<BrickId> review();
  void requestNext() { loader_.request(maker_, review()); }
  void accept(const Brick& brick);
  bool commit();

  std::shared_ptr<const BrickSource> source_;
  BrickSetup setup_;
  BrickRules rules_;
  std::shared_ptr<const BrickMaker> maker_;
  std::unique_ptr<BrickAtlas> atlas_;
  std::array<BrickDemand, 3> demands_;
  uint64_t knowledge_ = 0;
  BrickChoice choice_;
  uint32_t choices_ = 0;
  std::vector<uint32_t> lastChosen_;  // by id
  std::vector<BrickId> unwanted_;     // the last goes first
  size_t missing_ = 0;
  uint64_t made_ = 0;
  int strideLevel_ = 0;
  uint64_t revision_ = gl::nextSerial();
  bool roomForAll_ = false;
  bool pruning_ = false;  // Less detail has been asked for, so what is not chosen goes at once.
  bool changed_ = false;
  Inquiry<Question, BrickChoice> choosing_;
  BrickLoader loader_;
};

/// That of the finest bricks in sight, of a volume that lies on `grid`. There need be no bricks.
inline Grid shownGrid(const Grid& grid, const BrickStream* bricks) {
  return bricks != nullptr ? coarserGrid(grid, bricks->stride()) : grid;
}

}  // namespace vergence
