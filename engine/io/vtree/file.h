#pragma once

#include <memory>
#include <optional>

#include "engine/data/tree.h"
#include "engine/io/mapped_file.h"
#include "engine/io/reading.h"
#include "engine/io/vtree/layout.h"

namespace vergence::vtree {

bool hasSignature(std::string_view start);

/// A page, with what follows from its place in the list.
struct PlacedPage : Page {
  size_t offset = 0;
  uint32_t firstChild = 0;
  uint32_t firstNode = 0;  ///< It stands for the depth-first indices from here
  uint32_t endNode = 0;    ///< to just before here.
  uint32_t level = 0;      ///< 0 for a leaf.
};

/// A node, and the segment that leads to it. A root's segment is its own ball.
struct Segment {
  glm::vec4 start{0.0F};  ///< Position and radius.
  glm::vec4 end{0.0F};
  int32_t node = 0;  ///< These two are depth-first indices.
  int32_t parent = Tree::kNoParent;
  uint32_t row = 0;
  uint8_t order = 1;
  uint8_t traits = 0;

  Strand strand() const;
};

/// A paged tree, in a mapped file or in memory. Only its directory is read at first. Any thread may
/// read pages; one that is damaged throws an Error that names the file.
class File {
 public:
  explicit File(const std::filesystem::path& path);
  File(std::string name, std::string bytes);

  const std::string& name() const { return name_; }
  const Header& header() const { return header_; }
  std::span<const Column> columns() const { return columns_; }
  /// The first is the top of the hierarchy.
  std::span<const PlacedPage> pages() const { return pages_; }
  /// The leaves are the pages from here on, in depth-first order.
  uint32_t firstLeaf() const { return firstLeaf_; }
  uint32_t leafOf(uint32_t node) const;
  size_t size() const { return bytes_.size(); }

  /// Of a leaf. The edits are by depth-first index.
  std::vector<Segment> segments(uint32_t page, const TreeEdits& edits = {}) const;
  /// Of any page, with no values. Edits show only in leaves.
  std::vector<Strand> strands(uint32_t page, const TreeEdits& edits = {}) const;
  std::vector<float> values(uint32_t page, size_t column) const;

  /// Reads and checks everything.
  void verify(Progress& progress) const;
  /// The tree that it was made from. It checks everything too.
  Tree whole(Progress& progress) const;

 private:
  void readDirectory();
  void placePages();
  /// Checks a block, copies it, and gives its memory back to the system.
  std::string read(const Block& block) const;
  void require(bool holds, std::string_view what) const;

  std::string name_;
  std::unique_ptr<const MappedFile> mapped_;
  std::unique_ptr<const std::string> inMemory_;
  std::string_view bytes_;
  Header header_;
  std::vector<Column> columns_;
  std::vector<PlacedPage> pages_;
  uint32_t firstLeaf_ = 0;
};

}  // namespace vergence::vtree
