#include "engine/tree/draw/page_cache.h"

#include <algorithm>

#include "engine/core/error.h"

namespace vergence {
namespace {

constexpr size_t kPageBytes = vtree::kPageSize * sizeof(vtree::Strand);
constexpr size_t kStrandsPerDiameter = 16;
constexpr size_t kLargestBatch = 64;

}  // namespace

StrandBuffer::StrandBuffer(size_t slots)
    : slots_(std::min<size_t>(
          slots, gl::integer(GL_MAX_TEXTURE_BUFFER_SIZE) / (kPageBytes / sizeof(glm::vec4)))),
      texture_(gl::makeTexture(GL_TEXTURE_BUFFER, GL_NONE)) {
  for (gl::drainErrors();; slots_ /= 2) {
    buffer_ = gl::makeBuffer(slots_ * kPageBytes, GL_DYNAMIC_STORAGE_BIT);
    if (gl::drainErrors() == GL_NO_ERROR || slots_ == 1) break;
  }
  glTextureBuffer(texture_.name(), GL_RGBA32UI, buffer_.name());
}

void StrandBuffer::write(size_t slot, std::span<const vtree::Strand> strands) const {
  assert(slot < slots_ && strands.size() <= vtree::kPageSize);
  glNamedBufferSubData(buffer_.name(), static_cast<GLintptr>(slot * kPageBytes),
                       static_cast<GLsizeiptr>(strands.size_bytes()), strands.data());
}

uint32_t PageCache::Slot::countFrom(double diameter) const {
  const auto wide =
      std::ranges::upper_bound(diameters, static_cast<float>(diameter), std::greater());
  return std::min(static_cast<uint32_t>((wide - diameters.begin()) * kStrandsPerDiameter), count);
}

PageCache::PageCache(std::shared_ptr<const EditedTree> tree, std::optional<size_t> budgetBytes)
    : tree_(std::move(tree)),
      pages_(tree_->file().pages().size()),
      batch_(std::clamp<size_t>(budgetBytes.value_or(SIZE_MAX) / (8 * kPageBytes), 1,
                                std::min(kLargestBatch, pages_.size()))),
      strands_(slotsWithin(budgetBytes)) {
  slots_.reserve(capacity());
}

size_t PageCache::fixedBytes(size_t pages, size_t batch) {
  return (pages * (sizeof(vtree::PlacedPage) + sizeof(PageState))) + Haze::kBytes +
         (batch * kPageBytes);
}

double PageCache::bytesForAll(const vtree::File& file) {
  const size_t pages = file.pages().size();
  return static_cast<double>(fixedBytes(pages, std::min(pages, kLargestBatch)) +
                             (pages * (kPageBytes + sizeof(Slot))));
}

size_t PageCache::slotsWithin(std::optional<size_t> budgetBytes) const {
  if (!budgetBytes) return pages_.size();
  const size_t left = *budgetBytes - std::min(*budgetBytes, fixedBytes(pages_.size(), batch_));
  return std::clamp<size_t>(left / (kPageBytes + sizeof(Slot)), 1, pages_.size());
}

size_t PageCache::bytesHeld() const {
  return fixedBytes(pages_.size(), batch_) + (capacity() * (kPageBytes + sizeof(Slot)));
}

void PageCache::setContent(std::shared_ptr<const EditedTree> tree, std::optional<size_t> column) {
  const bool otherValues = column && column != column_;
  if (tree == tree_ && !otherValues) return;
  for (uint32_t page = 0; page < pages_.size(); ++page) {
    const bool leaf = page >= tree->file().firstLeaf();
    if (otherValues || (leaf && (tree->changes(page) || tree_->changes(page))))
      ++pages_[page].version;
  }
  tree_ = std::move(tree);
  if (column) column_ = column;
}

void PageCache::want(std::span<const uint32_t> pages) {
  ++now_;
  wanted_.clear();
  for (const uint32_t page : pages) {
    if (wanted_.size() < capacity() && std::exchange(pages_[page].wantedAt, now_) != now_)
      wanted_.push_back(page);
  }
}

std::optional<size_t> PageCache::slotOf(uint32_t page) const {
  return pages_[page].slot < 0 ? std::nullopt : std::optional<size_t>(pages_[page].slot);
}

bool PageCache::advance(bool untilComplete) {
  bool came = false;
  if (!reading_) readMore();
  while (reading_ && (untilComplete || (!came && reading_->finished()))) {
    for (const Delivery& delivery : reading_->take()) store(delivery);
    came = true;
    readMore();
  }
  return came;
}

void PageCache::store(const Delivery& delivery) {
  PageState& state = pages_[delivery.page];
  if (!delivery.problem.empty()) {
    if (std::ranges::none_of(pages_, &PageState::damaged)) problem_ = delivery.problem;
    state.damaged = true;
    return;
  }
  if (state.slot < 0 && slots_.size() < capacity()) {
    state.slot = static_cast<int32_t>(slots_.size());
    slots_.emplace_back();
  } else if (state.slot < 0) {
    const auto wantedAt = [&](const Slot& slot) { return pages_[slot.page].wantedAt; };
    const Slot& oldest = *std::ranges::min_element(slots_, {}, wantedAt);
    if (wantedAt(oldest) >= state.wantedAt) return;  // The view has moved on from this one.
    state.slot = std::exchange(pages_[oldest.page].slot, -1);
  }
  Slot& slot = slots_[state.slot];
  slot = {delivery.page, static_cast<uint32_t>(delivery.strands.size()), delivery.version,
          delivery.column};
  slot.diameters.fill(-1.0F);
  for (size_t i = 0; i < slot.count; i += kStrandsPerDiameter)
    slot.diameters.at(i / kStrandsPerDiameter) = delivery.strands[i].largestDiameter();
  strands_.write(state.slot, delivery.strands);
}

void PageCache::readMore() {
  reading_.reset();
  std::vector<Delivery> orders;
  for (const uint32_t page : wanted_) {
    const PageState& state = pages_[page];
    const bool current = state.slot >= 0 && slots_[state.slot].version == state.version;
    if (!current && !state.damaged) orders.push_back({page, state.version, column_});
    if (orders.size() == batch_) break;
  }
  if (orders.empty()) return;
  reading_.emplace([orders, tree = tree_](Progress& progress) {
    std::vector<Delivery> deliveries = orders;
    for (Delivery& one : deliveries) {
      progress.report(0.0);
      try {
        one.strands = tree->strands(one.page);
        const std::vector<float> values =
            one.column ? tree->file().values(one.page, *one.column) : std::vector<float>();
        for (size_t i = 0; i < values.size(); ++i) one.strands[i].value = values[i];
        // A root has no segment, so it may have no value. Its first child comes next.
        for (size_t i = 0; i + 1 < values.size(); ++i) {
          vtree::Strand& own = one.strands[i];
          if (std::isnan(own.value) && own.start == own.end && (own.traits & vtree::kTip) == 0)
            own.value = values[i + 1];
        }
        std::ranges::sort(one.strands, std::greater(), &vtree::Strand::largestDiameter);
      } catch (const Error& error) {
        one.problem = error.what();
      }
    }
    return deliveries;
  });
}

}  // namespace vergence
