#include "engine/tree/paging.h"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <cstring>

#include "engine/tree/columns.h"
#include "engine/tree/topology.h"

namespace vergence {
namespace {

/// Each level has at most a fifth of the one below, which keeps a file within 40 bytes a segment.
constexpr size_t kShrinkage = 5;

/// A page that is being made.
struct Draft {
  vtree::Page page;
  uint32_t firstNode = 0;
  std::vector<vtree::Node> outsiders{};
  std::vector<TreePiece> pieces{};  ///< Empty for a leaf, which is read from the tree when needed.
  std::vector<std::vector<float>> values{};
};

/// Divides `count` things into runs of `least` to `most`, cutting before those with the largest
/// `gapBefore`. Returns where each starts, and then `count`.
template <class Gap>
std::vector<uint32_t> cutIntoRuns(uint32_t count, uint32_t least, uint32_t most, Gap gapBefore) {
  std::vector<uint32_t> starts{0};
  while (count - starts.back() > most) {
    std::pair<float, uint32_t> best(-1.0F, 0);
    const uint32_t last =
        std::min(starts.back() + most, std::max(count - least, starts.back() + least));
    for (uint32_t at = starts.back() + least; at <= last; ++at)
      best = std::max(best, {gapBefore(at), at});
    starts.push_back(best.second);
  }
  starts.push_back(count);
  return starts;
}

/// Makes a page cover another's nodes too.
void cover(vtree::Page& page, const vtree::Page& part) {
  page.low = glm::min(page.low, part.low);
  page.high = glm::max(page.high, part.high);
  page.lowestOrder = std::min(page.lowestOrder, part.lowestOrder);
  page.highestOrder = std::max(page.highestOrder, part.highestOrder);
  page.thinnest = std::min(page.thinnest, part.thinnest);
  page.widest = std::max(page.widest, part.widest);
  page.blur = std::max(page.blur, part.blur);
  page.error = std::max(page.error, part.error);
  page.leastParent = std::min(page.leastParent, part.leastParent);
  page.lowestRow = std::min(page.lowestRow, part.lowestRow);
  page.highestRow = std::max(page.highestRow, part.highestRow);
}

vtree::Page pageOfOne(const vtree::Segment& segment) {
  const auto& [start, end] = std::pair(segment.start, segment.end);
  return {.low = glm::min(glm::vec3(start) - start.w, glm::vec3(end) - end.w),
          .high = glm::max(glm::vec3(start) + start.w, glm::vec3(end) + end.w),
          .lowestOrder = segment.order,
          .highestOrder = segment.order,
          .thinnest = 2.0F * end.w,
          .widest = 2.0F * std::max(start.w, end.w),
          .leastParent = segment.parent,
          .lowestRow = segment.row,
          .highestRow = segment.row};
}

void noteTufts(vtree::Page& page, std::span<const TreePiece> pieces) {
  glm::dvec3 sums(0.0, 0.0, 1e-300);
  for (const TreePiece& piece : pieces) {
    page.blur = std::max(page.blur, piece.blur);
    page.error = std::max(page.error, piece.error);
    if (!piece.strand.isTuft()) continue;
    page.highestTuftOrder = std::max(page.highestTuftOrder, piece.highestOrder);
    sums += piece.weight() * glm::dvec3(2.0 * piece.strand.end.w, piece.order, 1.0);
  }
  page.usualTuftDiameter = static_cast<float>(sums.x / sums.z);
  page.usualTuftOrder = static_cast<float>(sums.y / sums.z);
}

class Pager {
 public:
  Pager(const Tree& tree, Progress& progress) : tree_(tree), order_(tree), progress_(progress) {
    for (const TreeColumn& column : tree.columns) columns_.push_back(describeColumn(column));
  }

  std::string image() && {
    const std::vector<uint32_t> starts =
        cutIntoRuns(order_.size(), 5 * vtree::kPageSize / 8, vtree::kPageSize,
                    [&](uint32_t node) { return gapBefore(node); });
    levels_.emplace_back(starts.size() - 1);
    tbb::parallel_for(size_t{0}, starts.size() - 1,
                      [&](size_t i) { levels_[0][i] = leaf(starts[i], starts[i + 1]); });
    while (levels_.back().size() > 1) addLevel();
    return write();
  }

 private:
  float gapBefore(uint32_t node) const {
    return glm::distance(glm::vec3(order_.segment(node).start),
                         tree_.positions[order_.rowOf(node - 1)]);
  }

  Draft leaf(uint32_t first, uint32_t end) const {
    Draft draft{pageOfOne(order_.segment(first)), first};
    for (uint32_t node = first; node < end; ++node) {
      const vtree::Segment segment = order_.segment(node);
      cover(draft.page, pageOfOne(segment));
      const auto parent = static_cast<uint32_t>(segment.parent);
      if (parent < first && std::ranges::count(draft.outsiders, parent, &vtree::Node::row) == 0)
        draft.outsiders.push_back({order_.segment(parent).end, parent});
    }
    draft.page.count = static_cast<uint16_t>(end - first);
    draft.page.outsiders = static_cast<uint16_t>(draft.outsiders.size());
    return draft;
  }

  std::vector<float> valuesOf(const Draft& draft, size_t column) const {
    if (draft.page.children > 0) return draft.values[column];
    std::vector<float> values(draft.page.count);
    for (uint32_t i = 0; i < values.size(); ++i)
      values[i] = tree_.columns[column].values[order_.rowOf(draft.firstNode + i)];
    return values;
  }

  Draft parentOf(std::span<const Draft> children) const {
    Draft draft{children.front().page, children.front().firstNode};
    std::vector<TreePiece> members;
    members.reserve(children.size() * vtree::kPageSize);
    for (const Draft& child : children) {
      cover(draft.page, child.page);
      members.insert(members.end(), child.pieces.begin(), child.pieces.end());
      if (child.page.children > 0) continue;
      for (uint32_t node = child.firstNode; node < child.firstNode + child.page.count; ++node)
        members.push_back(pieceOf(order_.segment(node), order_.endOf(node)));
    }
    Simplified merged =
        simplify(members, std::clamp<size_t>(members.size() / kShrinkage, 1, vtree::kPageSize));
    for (size_t column = 0; column < columns_.size(); ++column) {
      std::vector<float> values;
      for (const Draft& child : children)
        std::ranges::copy(valuesOf(child, column), std::back_inserter(values));
      draft.values.push_back(mergeValues(values, columns_[column].scale, members, merged));
    }
    draft.pieces = std::move(merged.pieces);
    draft.pieces.shrink_to_fit();
    draft.page.count = static_cast<uint16_t>(draft.pieces.size());
    draft.page.outsiders = 0;
    draft.page.children = static_cast<uint8_t>(children.size());
    noteTufts(draft.page, draft.pieces);
    return draft;
  }

  void addLevel() {
    const std::span<const Draft> below = levels_.back();
    const std::vector<uint32_t> starts =
        cutIntoRuns(static_cast<uint32_t>(below.size()), 4, 7,
                    [&](uint32_t i) { return gapBefore(below[i].firstNode); });
    std::vector<Draft> level(starts.size() - 1);
    std::atomic<size_t> done = 0;
    tbb::parallel_for(size_t{0}, level.size(), [&](size_t i) {
      const double share = static_cast<double>(done++) / static_cast<double>(level.size());
      const double left = std::pow(kShrinkage, 1.0 - static_cast<double>(levels_.size()));
      progress_.report(1.0 - glm::mix(left, left / kShrinkage, share), "Making levels of detail");
      level[i] = parentOf(below.subspan(starts[i], starts[i + 1] - starts[i]));
    });
    levels_.push_back(std::move(level));
  }

  vtree::Header header(size_t pages) const {
    vtree::Header header{.columns = static_cast<uint32_t>(columns_.size()),
                         .pages = static_cast<uint32_t>(pages),
                         .nodes = order_.size(),
                         .roots = static_cast<uint32_t>(rootCount(tree_)),
                         .tips = static_cast<uint32_t>(tipCount(tree_)),
                         .hasStartRadii = tree_.startRadii.empty() ? 0U : 1U,
                         .mainBranches = order_.mainBranches(),
                         .totalLength = totalLength(tree_)};
    const auto mix = [&](const auto& values) {
      header.identity = vtree::checksumOf(
          {reinterpret_cast<const char*>(values.data()), std::span(values).size_bytes()}, 0,
          header.identity);
    };
    mix(tree_.positions);
    mix(tree_.radii);
    mix(tree_.parents);
    if (!tree_.startRadii.empty()) mix(tree_.startRadii);
    for (const TreeColumn& column : tree_.columns) mix(column.values);
    vtree::store(header.signature, vtree::kSignature);
    vtree::store(header.description, tree_.description);
    for (uint32_t node = 0; node < order_.size(); ++node) {
      const vtree::Segment one = order_.segment(node);
      header.sideArea += glm::distance(glm::dvec3(one.start), glm::dvec3(one.end)) *
                         (double{one.start.w} + one.end.w);
    }
    return header;
  }

  template <class Record>
  static void append(std::string& bytes, const Record& record, size_t stored = sizeof(Record)) {
    bytes.append(reinterpret_cast<const char*>(&record), stored);
  }

  void appendShape(std::string& bytes, const Draft& draft) const {
    for (const TreePiece& piece : draft.pieces)
      append(bytes, piece.strand, vtree::kStoredStrandBytes);
    if (draft.page.children > 0) return;
    for (const vtree::Node& outsider : draft.outsiders) append(bytes, outsider);
    std::string startRadii;
    for (uint32_t i = 0; i < draft.page.count; ++i) {
      const vtree::Segment segment = order_.segment(draft.firstNode + i);
      const auto parent = static_cast<uint32_t>(segment.parent);
      size_t place = draft.outsiders.size() + parent - draft.firstNode;
      if (parent < draft.firstNode) {
        place =
            std::ranges::find(draft.outsiders, parent, &vtree::Node::row) - draft.outsiders.begin();
      }
      append(bytes,
             vtree::Node{segment.end, segment.row,
                         segment.parent < 0 ? vtree::kRootNode : static_cast<uint16_t>(place),
                         segment.order, segment.traits});
      if (!tree_.startRadii.empty()) append(startRadii, segment.start.w);
    }
    bytes += startRadii;
  }

  std::string write() const {
    std::vector<const Draft*> drafts;
    for (size_t level = levels_.size(); level-- > 0;) {
      for (const Draft& draft : levels_[level]) drafts.push_back(&draft);
    }
    const vtree::Header top = header(drafts.size());
    size_t total = directoryBlock(top).end();
    for (const Draft* draft : drafts) total = endOfPage(top, draft->page, total);

    std::string bytes;
    bytes.reserve(total);
    size_t start = 0;
    const auto seal = [&] {
      append(bytes, vtree::checksumOf(std::string_view(bytes).substr(start), start, top.identity));
      start = bytes.size();
    };
    append(bytes, top);
    for (const vtree::Column& column : columns_) append(bytes, column);
    for (const Draft* draft : drafts) append(bytes, draft->page);
    seal();
    for (const Draft* draft : drafts) {
      progress_.report(1.0);
      appendShape(bytes, *draft);
      seal();
      for (size_t column = 0; column < columns_.size(); ++column) {
        for (const float value : valuesOf(*draft, column)) append(bytes, value);
        seal();
      }
    }
    assert(bytes.size() == total);
    return bytes;
  }

  const Tree& tree_;
  const DepthFirst order_;
  Progress& progress_;
  std::vector<vtree::Column> columns_;
  std::vector<std::vector<Draft>> levels_;  // from the leaves up
};

}  // namespace

std::string pagedImage(const Tree& tree, Progress& progress) {
  return Pager(tree, progress).image();
}

}  // namespace vergence
