#include "engine/volume/bricks/brick_loader.h"

namespace vergence {

BrickLoader::BrickLoader() {
  // On a larger machine, the frame and the driver keep a core each.
  const int count = std::clamp(static_cast<int>(std::thread::hardware_concurrency()) - 2, 2, 16);
  threads_.reserve(count);
  for (int i = 0; i < count; ++i) threads_.emplace_back([this] { work(); });
}

BrickLoader::~BrickLoader() {
  progress_.cancel();
  {
    const std::lock_guard lock(mutex_);
    stopping_ = true;
  }
  changed_.notify_all();
  for (std::thread& thread : threads_) thread.join();
}

void BrickLoader::request(const std::shared_ptr<const BrickMaker>& maker,
                          std::span<const BrickId> ids) {
  const std::lock_guard lock(mutex_);
  maker_ = maker;
  waiting_.clear();
  for (const BrickId id : ids) {
    if (!begun_.contains({maker->recipe, id})) waiting_.push_back(id);
  }
  changed_.notify_all();
}

std::optional<Brick> BrickLoader::take(bool wait) {
  std::unique_lock lock(mutex_);
  changed_.wait(lock,
                [&] { return !wait || !made_.empty() || (waiting_.empty() && begun_.empty()); });
  if (made_.empty()) return std::nullopt;
  Brick brick = std::move(made_.front());
  made_.pop_front();
  begun_.erase({brick.recipe, brick.id});
  changed_.notify_all();
  return brick;
}

bool BrickLoader::busy() const {
  const std::lock_guard lock(mutex_);
  return !waiting_.empty() || !begun_.empty();
}

void BrickLoader::work() {
  constexpr size_t kMostUntaken = 512;
  std::unique_lock lock(mutex_);
  while (true) {
    changed_.wait(lock,
                  [&] { return stopping_ || (!waiting_.empty() && made_.size() < kMostUntaken); });
    if (stopping_) return;
    const std::shared_ptr<const BrickMaker> maker = maker_;
    const BrickId id = waiting_.front();
    waiting_.pop_front();
    begun_.emplace(maker->recipe, id);
    lock.unlock();
    Brick brick;
    try {
      brick = maker->make(id, progress_);
    } catch (const Cancelled&) {
      return;
    } catch (const std::bad_alloc&) {
      maker->source->pyramid.damage->add(
          "Memory ran out, so a part of the volume is blank. Lower bricks.ram or gpu.memory.");
      brick = maker->blank(id);
    }
    lock.lock();
    made_.push_back(std::move(brick));
    changed_.notify_all();
  }
}

}  // namespace vergence
