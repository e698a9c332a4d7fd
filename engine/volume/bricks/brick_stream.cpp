#include "engine/volume/bricks/brick_stream.h"

namespace vergence {

BrickStream::BrickStream(std::shared_ptr<const BrickSource> source, const BrickSetup& setup)
    : source_(std::move(source)), lastChosen_(source_->tree.count()) {
  configure(setup);
}

BrickFormat BrickStream::formatFor(bool roomForAll) const {
  // With room for all, nothing that shows is coarse in the end, and plain bricks are exact.
  return {setup_.view == FilterView::Edges ? TexelCoding{.shorts = true} : source_->coding,
          setup_.weighsOpacity,
          setup_.settings.smooth && !source_->pyramid.header.labels &&
              (!roomForAll || setup_.filters())};
}

void BrickStream::makeAtlas() {
  const BrickTree& tree = source_->tree;
  roomForAll_ = static_cast<double>(tree.count() * formatFor(true).bytes()) <= setup_.gpuBytes;
  // The GPU may give less than was asked for.
  do {
    roomForAll_ = roomForAll_ && !atlas_;
    atlas_.reset();
    const BrickMaker maker{source_, formatFor(roomForAll_), {}, setup_.view};
    Progress unwatched;
    const bool atOnce = source_->pyramid.coarseInMemory && !setup_.filters();
    atlas_ = std::make_unique<BrickAtlas>(
        tree, maker.format, setup_.gpuBytes,
        atOnce ? maker.make(tree.root(), unwatched) : maker.blank(tree.root()));
  } while (roomForAll_ && atlas_->capacity() < tree.count());
  choice_ = {{tree.root()}, tree.levelCount() - 1};
  lastChosen_[tree.root()] = ++choices_;
  unwanted_.clear();
  changed_ = true;
  revision_ = gl::nextSerial();
}

void BrickStream::configure(const BrickSetup& setup) {
  const BrickSetup before = std::exchange(setup_, setup);
  source_->pyramid.cache->setCapacity(1e6 * setup.settings.ramMb);
  if (atlas_ && (setup.gpuBytes != before.gpuBytes || formatFor(roomForAll_) != atlas_->format()))
    atlas_.reset();
  const bool remade = !atlas_ || setup.chain != before.chain || setup.view != before.view;
  if (!remade && setup.settings.voxelPixels == before.settings.voxelPixels) return;
  if (!atlas_) makeAtlas();
  if (remade) {
    maker_ = std::make_shared<const BrickMaker>(
        BrickMaker{source_, atlas_->format(), setup.chain, setup.view, gl::nextSerial()});
  }
  pruning_ = setup.settings.voxelPixels > before.settings.voxelPixels;

  // Edges may show wherever values are clear.
  const PeakUse peaks = setup.view == FilterView::Edges
                            ? PeakUse::None
                            : (setup.filters() ? PeakUse::Widely : PeakUse::Plain);
  rules_ = {atlas_->capacity(), roomForAll_ ? 0.0 : setup.settings.voxelPixels, peaks,
            !roomForAll_ || setup.filters()};
  ++knowledge_;
  ask();
  requestNext();
}

void BrickStream::rest() {
  atlas_.reset();
  loader_.request(maker_, {});
}

void BrickStream::want(Watcher watcher, const BrickDemand& demand) {
  demands_.at(static_cast<size_t>(watcher)) = demand;
  for (BrickDemand& other : demands_) other.grid = demand.grid;
  ask();
}

void BrickStream::ask() {
  BrickDemand all{demands_.front().grid, {}, {}};
  for (const BrickDemand& demand : demands_) {
    all.sights.insert(all.sights.end(), demand.sights.begin(), demand.sights.end());
    all.slices.insert(all.slices.end(), demand.slices.begin(), demand.slices.end());
  }
  choosing_.ask({all, knowledge_}, [all, source = source_, rules = rules_](Progress& progress) {
    return chooseBricks(source->tree, all, rules, source->seen, progress);
  });
}

bool BrickStream::takeChoice(bool wait) {
  if (!choosing_.take(choice_, wait)) return false;
  // It may have been made for a larger atlas.
  choice_.bricks.resize(std::min(choice_.bricks.size(), atlas_->capacity()));
  ++choices_;
  for (const BrickId id : choice_.bricks) lastChosen_[id] = choices_;
  unwanted_ = atlas_->ids();
  std::erase_if(unwanted_, [&](BrickId id) { return lastChosen_[id] == choices_; });
  // No child was chosen later than its parent, so children go first.
  std::ranges::sort(unwanted_, std::greater(),
                    [&](BrickId id) { return std::pair(lastChosen_[id], id); });
  // What another filter made must not come back into view. Nor then can its children.
  for (const BrickId id : std::vector(unwanted_.rbegin(), unwanted_.rend())) {
    if (pruning_ || !atlas_->has(id, maker_->recipe)) atlas_->remove(id);
  }
  pruning_ = pruning_ && choosing_.busy();
  std::erase_if(unwanted_, [&](BrickId id) { return !atlas_->has(id); });
  return true;
}

// A level at a time, since only the picture of one tells what can be seen of the next.
std::vector<BrickId> BrickStream::review() {
  const BrickTree& tree = source_->tree;
  std::vector<BrickId> next;
  missing_ = 0;
  int finest = tree.levelCount() - 1;
  for (const BrickId id : choice_.bricks) {
    const BrickPlace place = tree.placeOf(id);
    if (atlas_->has(id)) finest = std::min(finest, place.level);
    if (atlas_->has(id, maker_->recipe)) continue;
    ++missing_;
    if (id == tree.root() || atlas_->has(tree.idOf(tree.parentOf(place)), maker_->recipe))
      next.push_back(id);
  }
  const int level = std::max(finest, choice_.finestInSight);
  changed_ = std::exchange(strideLevel_, level) != level || changed_;
  return next;
}

void BrickStream::accept(const Brick& brick) {
  const BrickTree& tree = source_->tree;
  if (brick.recipe != maker_->recipe || lastChosen_[brick.id] != choices_) return;
  if (brick.id != tree.root() &&
      !atlas_->has(tree.idOf(tree.parentOf(tree.placeOf(brick.id))), brick.recipe))
    return;
  if (!atlas_->has(brick.id) && atlas_->count() == atlas_->capacity()) {
    atlas_->remove(unwanted_.back());
    unwanted_.pop_back();
  }
  atlas_->put(brick);
  ++made_;
}

bool BrickStream::commit() {
  if (atlas_->commit()) {
    revision_ = gl::nextSerial();
    changed_ = true;
    if (!source_->tree.hasPeaks()) ++knowledge_;
    ask();
  }
  return std::exchange(changed_, false);
}

bool BrickStream::poll(std::chrono::duration<double> time) {
  const auto deadline = std::chrono::steady_clock::now() + time;
  bool news = takeChoice(false);
  while (const std::optional<Brick> brick = loader_.take(false)) {
    news = true;
    accept(*brick);
    if (std::chrono::steady_clock::now() > deadline) break;
  }
  if (news) requestNext();
  return commit();
}

bool BrickStream::deepen() {
  takeChoice(true);
  requestNext();
  while (const std::optional<Brick> brick = loader_.take(true)) accept(*brick);
  review();
  return commit();
}

BrickCounts BrickStream::counts() const {
  return {atlas_->count(),
          choice_.bricks.size(),
          missing_,
          atlas_->capacity() * atlas_->format().bytes(),
          static_cast<size_t>(source_->pyramid.cache->bytesHeld()),
          made_,
          source_->blocksFiltered,
          choice_.wantsMore};
}

}  // namespace vergence
