#pragma once

#include "engine/gl/objects.h"
#include "engine/tree/detail.h"

namespace vergence {

/// Room on the GPU for some pages of strands, which shaders/tree/strand.glsl reads.
class StrandBuffer {
 public:
  /// It has fewer slots if the GPU has no room for so many.
  explicit StrandBuffer(size_t slots);

  size_t slots() const { return slots_; }
  void write(size_t slot, std::span<const vtree::Strand> strands) const;
  GLuint texture() const { return texture_.name(); }

 private:
  size_t slots_;
  gl::Buffer buffer_;
  gl::Texture texture_;
};

/// Keeps a tree's most needed pages on the GPU. Another thread reads them, a few at a time, and
/// those that were needed longest ago make way.
class PageCache {
 public:
  struct Slot {
    uint32_t page = 0;
    uint32_t count = 0;
    uint64_t version = 0;
    std::optional<size_t> column{};     ///< Whose values its strands have.
    std::array<float, 64> diameters{};  ///< Its strands go from wide to thin; of every 16th.

    /// At least as many as have this diameter or more.
    uint32_t countFrom(double diameter) const;
  };

  /// The budget counts the directory and pages on their way too. With none, all pages fit.
  PageCache(std::shared_ptr<const EditedTree> tree, std::optional<size_t> budgetBytes);

  /// The budget with which nothing would ever have to make way.
  static double bytesForAll(const vtree::File& file);

  size_t capacity() const { return strands_.slots(); }
  size_t bytesHeld() const;
  GLuint texture() const { return strands_.texture(); }

  /// Pages that this changes stay as they are until they have been read again.
  void setContent(std::shared_ptr<const EditedTree> tree, std::optional<size_t> column);
  /// In the order in which they should come. Those that there is no room for are left out.
  void want(std::span<const uint32_t> pages);
  /// Uploads what has been read, and asks for more. Returns whether anything came.
  bool advance(bool untilComplete);
  bool busy() const { return reading_.has_value(); }

  /// Nothing if the page is not here.
  std::optional<size_t> slotOf(uint32_t page) const;
  const Slot& slot(size_t index) const { return slots_[index]; }
  /// The message of a page that could not be read, once. Such a page is not tried again.
  std::optional<std::string> takeProblem() { return std::exchange(problem_, std::nullopt); }

 private:
  struct Delivery {
    uint32_t page = 0;
    uint64_t version = 0;
    std::optional<size_t> column{};
    std::vector<vtree::Strand> strands{};
    std::string problem{};
  };
  struct PageState {
    int32_t slot = -1;
    bool damaged = false;
    uint64_t version = 0;
    uint64_t wantedAt = 0;
  };

  static size_t fixedBytes(size_t pages, size_t batch);
  size_t slotsWithin(std::optional<size_t> budgetBytes) const;
  void store(const Delivery& delivery);
  void readMore();

  std::shared_ptr<const EditedTree> tree_;
  std::optional<size_t> column_;
  std::vector<PageState> pages_;
  size_t batch_;
  StrandBuffer strands_;
  std::vector<Slot> slots_;
  std::vector<uint32_t> wanted_;
  uint64_t now_ = 0;
  std::optional<std::string> problem_;
  std::optional<Job<std::vector<Delivery>>> reading_;
};

}  // namespace vergence
