#pragma once

#include <condition_variable>
#include <deque>
#include <thread>

#include "engine/volume/bricks/brick_maker.h"

namespace vergence {

/// Makes bricks on threads of its own, in the order in which they are asked for.
class BrickLoader {
 public:
  BrickLoader();
  BrickLoader(const BrickLoader&) = delete;
  BrickLoader& operator=(const BrickLoader&) = delete;
  ~BrickLoader();

  /// In place of what was asked for before. Bricks that are begun or made are not made again.
  void request(const std::shared_ptr<const BrickMaker>& maker, std::span<const BrickId> ids);
  /// With `wait`, there is nothing only once all that was asked for has been taken.
  std::optional<Brick> take(bool wait);
  bool busy() const;

 private:
  void work();

  mutable std::mutex mutex_;
  std::condition_variable changed_;
  std::shared_ptr<const BrickMaker> maker_;
  std::deque<BrickId> waiting_;
  std::set<std::pair<uint64_t, BrickId>> begun_;  // and not yet taken
  std::deque<Brick> made_;
  bool stopping_ = false;
  Progress progress_;
  std::vector<std::thread> threads_;
};

}  // namespace vergence
