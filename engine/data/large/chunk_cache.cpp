#include "engine/data/large/chunk_cache.h"

#include "engine/data/raster.h"

namespace vergence {

uint64_t ChunkCache::newOwner() {
  static std::atomic<uint64_t> last = 0;
  return ++last;
}

std::shared_ptr<const Voxels> ChunkCache::get(const Key& key, const std::function<Voxels()>& make) {
  constexpr double kBytesOfEntry = 256.0;
  std::unique_lock lock(mutex_);
  const auto [found, isNew] = entries_.try_emplace(key);
  if (isNew) {
    found->second = std::make_shared<Entry>();
    found->second->place = recent_.insert(recent_.begin(), key);
  }
  const std::shared_ptr<Entry> entry = found->second;
  recent_.splice(recent_.begin(), recent_, entry->place);
  lock.unlock();

  const std::lock_guard making(entry->making);
  if (entry->voxels) return entry->voxels;
  entry->voxels = std::make_shared<const Voxels>(make());
  lock.lock();
  if (const auto still = entries_.find(key); still != entries_.end() && still->second == entry) {
    entry->bytes = kBytesOfEntry + static_cast<double>(bytesOf(*entry->voxels).size());
    held_ += entry->bytes;
  }
  for (; held_ > capacity_ && recent_.size() > 1; recent_.pop_back())
    held_ -= entries_.extract(recent_.back()).mapped()->bytes;
  return entry->voxels;
}

void ChunkCache::setCapacity(double bytes) {
  const std::lock_guard lock(mutex_);
  capacity_ = bytes;
}

double ChunkCache::bytesHeld() const {
  const std::lock_guard lock(mutex_);
  return held_;
}

VoxelSource sourceOfChunks(const glm::ivec3& size, VoxelType type, const glm::ivec3& side,
                           std::function<Voxels(const VoxelBox&, Progress&)> chunk,
                           std::shared_ptr<ChunkCache> cache) {
  const Grid chunks{(size + side - 1) / side};
  const auto read = [=, chunk = std::move(chunk), cache = std::move(cache),
                     owner = ChunkCache::newOwner()](const VoxelBox& box, Progress& progress) {
    Voxels voxels = makeVoxels(type, box.count());
    forEachIndex(box.low / side, (box.end() - 1) / side, [&](const glm::ivec3& index) {
      progress.check();
      const VoxelBox held{index * side, side};
      copyOverlap(*cache->get({owner, chunks.offset(index)}, [&] { return chunk(held, progress); }),
                  held, voxels, box);
    });
    return voxels;
  };
  return {size, type, read};
}

VoxelSource cachedSource(const VoxelSource& source, std::shared_ptr<ChunkCache> cache) {
  const auto chunk = [source](const VoxelBox& box, Progress& progress) {
    const VoxelBox inside = box.within(source.whole());
    Voxels voxels = makeVoxels(source.type, box.count());
    copyOverlap(source.read(inside, progress), inside, voxels, box);
    return voxels;
  };
  return sourceOfChunks(source.size, source.type, glm::min(source.size, 64), chunk,
                        std::move(cache));
}

}  // namespace vergence
