#pragma once

#include <list>
#include <map>
#include <mutex>

#include "engine/data/large/voxel_source.h"

namespace vergence {

/// Keeps the most recently used chunks of any number of sources. Any thread may call it.
class ChunkCache {
 public:
  /// A number that the owner of the chunks has from `newOwner`, and one of its own.
  using Key = std::pair<uint64_t, uint64_t>;
  static uint64_t newOwner();

  explicit ChunkCache(double capacityBytes) : capacity_(capacityBytes) {}

  /// Threads that want the same chunk wait for the one that makes it.
  std::shared_ptr<const Voxels> get(const Key& key, const std::function<Voxels()>& make);
  void setCapacity(double bytes);
  double bytesHeld() const;

 private:
  struct Entry {
    std::mutex making;
    std::shared_ptr<const Voxels> voxels;
    double bytes = 0.0;
    std::list<Key>::iterator place;
  };

  mutable std::mutex mutex_;
  std::map<Key, std::shared_ptr<Entry>> entries_;
  std::list<Key> recent_;  // the latest first
  double capacity_;
  double held_ = 0.0;
};

/// `chunk` is given a box of the size `side`, and fills all of it, even beyond `size`.
VoxelSource sourceOfChunks(const glm::ivec3& size, VoxelType type, const glm::ivec3& side,
                           std::function<Voxels(const VoxelBox&, Progress&)> chunk,
                           std::shared_ptr<ChunkCache> cache);

/// For a source that is slow to read.
VoxelSource cachedSource(const VoxelSource& source, std::shared_ptr<ChunkCache> cache);

}  // namespace vergence
