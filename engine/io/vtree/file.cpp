#include "engine/io/vtree/file.h"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>

#include "engine/core/error.h"
#include "engine/core/text.h"
#include "engine/io/input_stream.h"

namespace vergence::vtree {
namespace {

template <class Record>
Record take(std::string_view& bytes, size_t stored = sizeof(Record)) {
  Record record{};
  std::memcpy(static_cast<void*>(&record), bytes.data(), stored);
  bytes.remove_prefix(stored);
  return record;
}

bool isSize(double value) {
  return value >= 0.0 && value < 1e35;
}

bool isBall(const glm::vec4& ball) {
  return glm::all(glm::lessThan(glm::abs(ball), glm::vec4(1e17F))) && ball.w >= 0.0F;
}

bool isSound(const Page& page) {
  return page.count > 0 && page.count <= kPageSize && page.outsiders <= page.count &&
         page.children <= kMostChildren && isBall({page.low, page.thinnest}) &&
         isBall({page.high, page.widest}) && glm::min(page.low, page.high) == page.low &&
         isBall({page.blur, page.error, page.usualTuftDiameter, page.usualTuftOrder});
}

bool isSound(const Column& column) {
  return column.scale <= Scale::Categories && column.categoryCount <= kMostCategories &&
         std::isfinite(column.low) && std::isfinite(column.high) && column.low <= column.high &&
         (column.scale != Scale::Logarithmic || column.low > 0.0F) &&
         std::ranges::all_of(column.categories,
                             [](const Category& one) { return std::abs(one.value) < 1e7F; });
}

}  // namespace

bool hasSignature(std::string_view start) {
  return start.starts_with(kSignature);
}

Strand Segment::strand() const {
  return {.start = start,
          .end = end,
          .node = static_cast<uint32_t>(node),
          .eighthsOfOrder = static_cast<uint8_t>(8 * order),
          .traits = traits};
}

File::File(const std::filesystem::path& path)
    : name_(path.string()), mapped_(std::make_unique<MappedFile>(path)), bytes_(mapped_->bytes()) {
  readDirectory();
}

File::File(std::string name, std::string bytes)
    : name_(std::move(name)),
      inMemory_(std::make_unique<std::string>(std::move(bytes))),
      bytes_(*inMemory_) {
  readDirectory();
}

void File::require(bool holds, std::string_view what) const {
  if (holds) return;
  throw Error(name_, fmt::format("this .vtree is damaged ({})", what),
              "Copy it again, or convert its source again");
}

std::string File::read(const Block& block) const {
  require(!mapped_ || mapped_->fetch(block.offset, block.end()),
          "it has shrunk, or can no longer be read");
  std::string copy(bytes_.substr(block.offset, block.end() - block.offset));
  if (mapped_) mapped_->release(block.offset, block.end());
  std::string_view rest = std::string_view(copy).substr(block.bytes);
  const auto stored = take<uint32_t>(rest);
  copy.resize(block.bytes);
  if (stored != checksumOf(copy, block.offset, header_.identity)) {
    require(false, fmt::format("bytes {} to {} do not match their checksum", block.offset,
                               block.end() - 1));
  }
  return copy;
}

void File::readDirectory() {
  const auto needs = [&](size_t bytes) {
    if (bytes_.size() >= bytes) return;
    throwTruncated(name_, fmt::format("it has {} bytes, and needs {}", bytes_.size(), bytes));
  };
  require(kSignature.starts_with(bytes_.substr(0, kSignature.size())), "it has no signature");
  needs(sizeof(Header));
  std::string_view rest = bytes_;
  header_ = take<Header>(rest);
  if (header_.version > kVersion) {
    throw Error(name_,
                fmt::format("this .vtree is damaged, or of a later format ({})", header_.version),
                "Open it with the version that saved it");
  }
  needs(directoryBlock(header_).end());
  const std::string directory = read(directoryBlock(header_));
  rest = std::string_view(directory).substr(sizeof(Header));
  require(header_.version > 0 && header_.pages > 0 && header_.nodes <= kMostPoints &&
              header_.roots <= header_.nodes && header_.mainBranches <= kMostCategories &&
              isSize(header_.totalLength) && isSize(header_.sideArea),
          "its header makes no sense");
  for (uint32_t i = 0; i < header_.columns; ++i)
    require(isSound(columns_.emplace_back(take<Column>(rest))), "a column makes no sense");
  size_t offset = directoryBlock(header_).end();
  pages_.reserve(header_.pages);
  for (uint32_t i = 0; i < header_.pages; ++i) {
    pages_.push_back({take<Page>(rest), offset});
    require(isSound(pages_.back()), "a page's entry makes no sense");
    offset = endOfPage(header_, pages_.back(), offset);
  }
  needs(offset);
  placePages();
}

void File::placePages() {
  constexpr std::string_view kTangled = "its pages form no hierarchy";
  firstLeaf_ =
      static_cast<uint32_t>(std::ranges::find(pages_, 0, &PlacedPage::children) - pages_.begin());
  size_t nextChild = 1;
  size_t nextNode = 0;
  for (size_t i = 0; i < pages_.size(); ++i) {
    PlacedPage& page = pages_[i];
    require(i < nextChild && (i < firstLeaf_ || page.children == 0), kTangled);
    page.firstChild = static_cast<uint32_t>(std::exchange(nextChild, nextChild + page.children));
    page.firstNode = static_cast<uint32_t>(nextNode);
    nextNode += page.children == 0 ? page.count : 0;
    page.endNode = static_cast<uint32_t>(nextNode);
  }
  require(nextChild == pages_.size() && nextNode == header_.nodes, kTangled);
  for (uint32_t i = firstLeaf_; i-- > 0;) {
    PlacedPage& page = pages_[i];
    const auto children = pages().subspan(page.firstChild, page.children);
    require(children.front().level == children.back().level, kTangled);
    page.firstNode = children.front().firstNode;
    page.endNode = children.back().endNode;
    page.level = children.front().level + 1;
  }
}

uint32_t File::leafOf(uint32_t node) const {
  const auto leaves = pages().subspan(firstLeaf_);
  const auto leaf = std::ranges::upper_bound(leaves, node, {}, &PlacedPage::endNode);
  return firstLeaf_ + static_cast<uint32_t>(leaf - leaves.begin());
}

std::vector<Segment> File::segments(uint32_t page, const TreeEdits& edits) const {
  const PlacedPage& leaf = pages_.at(page);
  const std::string bytes = read(shapeBlock(header_, leaf, leaf.offset));
  std::string_view rest = bytes;
  std::vector<Node> nodes(size_t{leaf.outsiders} + leaf.count);
  for (Node& node : nodes) node = take<Node>(rest);

  const auto indexOf = [&](size_t i) {
    return static_cast<uint32_t>(i < leaf.outsiders ? nodes[i].row
                                                    : leaf.firstNode + i - leaf.outsiders);
  };
  const auto edited = [&](size_t i) {
    const auto found = edits.find(indexOf(i));
    return found != edits.end() ? found->second : nodes[i].ball;
  };
  std::vector<Segment> segments;
  segments.reserve(leaf.count);
  for (size_t i = 0; i < nodes.size(); ++i) {
    const Node& node = nodes[i];
    const bool outsider = i < leaf.outsiders;
    const bool root = node.parent == kRootNode;
    require(isBall(node.ball) && node.row < (outsider ? leaf.firstNode : header_.nodes) &&
                (root || node.parent < i) && (node.traits & (kTuft | kMarked)) == 0,
            "a node makes no sense");
    if (outsider) continue;
    const size_t from = root ? i : node.parent;
    glm::vec4 start = edited(from);
    if (header_.hasStartRadii != 0) {
      const auto own = take<float>(rest);
      require(isBall(glm::vec4(own)), "a radius makes no sense");
      if (own != nodes[from].ball.w && !root) start.w = own;
    }
    segments.push_back({start, edited(i), static_cast<int32_t>(indexOf(i)),
                        root ? Tree::kNoParent : static_cast<int32_t>(indexOf(from)), node.row,
                        node.order, node.traits});
  }
  return segments;
}

std::vector<Strand> File::strands(uint32_t page, const TreeEdits& edits) const {
  const PlacedPage& entry = pages_.at(page);
  std::vector<Strand> strands(entry.count);
  if (entry.children == 0) {
    std::ranges::transform(segments(page, edits), strands.begin(), &Segment::strand);
    return strands;
  }
  const std::string bytes = read(shapeBlock(header_, entry, entry.offset));
  std::string_view rest = bytes;
  for (Strand& strand : strands) {
    strand = take<Strand>(rest, kStoredStrandBytes);
    require(isBall(strand.start) && isBall(strand.end) && isSize(strand.length),
            "a strand makes no sense");
  }
  return strands;
}

std::vector<float> File::values(uint32_t page, size_t column) const {
  const PlacedPage& entry = pages_.at(page);
  std::vector<float> values(entry.count);
  const std::string bytes = read(columnBlock(header_, entry, entry.offset, column));
  std::memcpy(values.data(), bytes.data(), bytes.size());
  return values;
}

void File::verify(Progress& progress) const {
  for (uint32_t page = 0; page < pages_.size(); ++page) {
    progress.report(static_cast<double>(page) / static_cast<double>(pages_.size()));
    strands(page);
    for (size_t column = 0; column < columns_.size(); ++column) values(page, column);
  }
}

Tree File::whole(Progress& progress) const {
  constexpr int32_t kUnfilled = -2;
  verify(progress);
  const size_t nodes = header_.nodes;
  Tree tree{std::vector<glm::vec3>(nodes),
            std::vector<float>(nodes),
            std::vector<int32_t>(nodes, kUnfilled),
            std::vector<float>(header_.hasStartRadii != 0 ? nodes : 0),
            {},
            excerpt(textOf(header_.description), sizeof(Header))};
  for (const Column& column : columns_) {
    tree.columns.push_back({excerpt(textOf(column.name), sizeof(Column)), std::vector<float>(nodes),
                            excerpt(textOf(column.unit))});
    for (const Category& one : std::span(column.categories).first(column.categoryCount)) {
      if (!textOf(one.label).empty()) tree.columns.back().labels[one.value] = textOf(one.label);
    }
  }
  std::vector<int32_t> rows;
  rows.reserve(nodes);
  for (uint32_t page = firstLeaf_; page < pages_.size(); ++page) {
    progress.report(static_cast<double>(rows.size()) / static_cast<double>(nodes));
    for (const Segment& segment : segments(page)) {
      const auto row = static_cast<int32_t>(segment.row);
      const int32_t parent = segment.parent < 0 ? Tree::kNoParent : rows[segment.parent];
      require(tree.parents[row] == kUnfilled && parent < row, "its nodes form no tree");
      rows.push_back(row);
      tree.parents[row] = parent;
      tree.positions[row] = segment.end;
      tree.radii[row] = segment.end.w;
      if (!tree.startRadii.empty()) tree.startRadii[row] = segment.start.w;
    }
    for (size_t column = 0; column < columns_.size(); ++column) {
      size_t node = pages_[page].firstNode;
      for (const float value : values(page, column))
        tree.columns[column].values[rows[node++]] = value;
    }
  }
  return tree;
}

}  // namespace vergence::vtree
