#include "engine/tree/simplify.h"

#include <glm/gtc/constants.hpp>
#include <glm/gtx/norm.hpp>

#include <algorithm>
#include <numeric>

namespace vergence {
namespace {

// For tufts of a given size, the largest diameter that they take in and the furthest that a vessel
// may shift. With tufts of the usual size, both are under a pixel.
constexpr double kTuftsPerDiameter = 30.0;
constexpr double kTuftsPerShift = 30.0;
constexpr size_t kLongestRun = 16;

double traceOf(const glm::mat3& matrix) {
  return double{matrix[0][0]} + matrix[1][1] + matrix[2][2];
}

/// The length of a line with this variance.
double extentOfVariance(double variance) {
  return std::sqrt(12.0 * std::max(variance, 0.0));
}

/// A tuft that may still grow.
struct OpenTuft {
  int32_t leader = -1;
  double weight = 0.0;
  glm::dvec3 centre{0.0};
  double variance = 0.0;

  bool empty() const { return leader < 0; }
};

/// Decides which pieces belong together, for one size of tuft after another.
class Grouper {
 public:
  explicit Grouper(std::span<const TreePiece> pieces) : pieces_(pieces) {
    std::vector<int32_t> above;
    for (const TreePiece& piece : pieces) {
      while (!above.empty() && pieces[above.back()].endOfSubtree <= piece.strand.node)
        above.pop_back();
      parents_.push_back(above.empty() ? static_cast<int32_t>(pieces.size()) : above.back());
      above.push_back(static_cast<int32_t>(widths_.size()));
      widths_.push_back(piece.strand.largestDiameter());
    }
  }

  /// Returns how many groups there are.
  size_t group(double size) {
    size_ = size;
    leaders_.resize(pieces_.size());
    std::iota(leaders_.begin(), leaders_.end(), 0);
    groups_ = pieces_.size();
    gatherTufts();
    mergeVessels();
    return groups_;
  }

  /// These two are of the last grouping.
  bool isThin(size_t i) const {
    return pieces_[i].strand.isTuft() || (kTuftsPerDiameter * widths_[i] <= size_ &&
                                          12.0 * traceOf(pieces_[i].covariance) <= size_ * size_);
  }
  std::vector<uint32_t> numbers() const {
    std::vector<uint32_t> numbers(pieces_.size());
    uint32_t next = 0;
    for (size_t i = 0; i < numbers.size(); ++i)
      numbers[i] = leaders_[i] == static_cast<int32_t>(i) ? next++ : numbers[leaders_[i]];
    return numbers;
  }

 private:
  /// If the two are too large together, the lighter stays open, as it has more need to grow.
  void join(OpenTuft& into, const OpenTuft& other) {
    if (other.empty()) return;
    if (into.empty()) {
      into = other;
      return;
    }
    const double share = other.weight / (into.weight + other.weight);
    const double apart = glm::distance2(into.centre, other.centre);
    const double variance =
        glm::mix(into.variance, other.variance, share) + (share * (1.0 - share) * apart);
    if (std::max(12.0 * variance, apart) > size_ * size_) {
      if (other.weight < into.weight) into = other;
      return;
    }
    const int32_t leader = std::min(into.leader, other.leader);
    leaders_[std::max(into.leader, other.leader)] = leader;
    into = {leader, into.weight + other.weight, glm::mix(into.centre, other.centre, share),
            variance};
    --groups_;
  }

  // From the tips inwards. A wide vessel passes its twigs on, so those along it can gather too.
  void gatherTufts() {
    open_.assign(pieces_.size() + 1, {});
    for (auto i = static_cast<int32_t>(pieces_.size()); i-- > 0;) {
      const TreePiece& piece = pieces_[i];
      if (isThin(i)) {
        OpenTuft own{i, piece.weight(), piece.centre, traceOf(piece.covariance)};
        join(own, open_[i]);
        open_[i] = own;
      }
      OpenTuft& siblings = open_[parents_[i]];
      // Pieces with no parent here are in no tree's order, so each can only try the one after it.
      if (parents_[i] == std::ssize(pieces_) && !siblings.empty() && !open_[i].empty()) {
        const size_t before = groups_;
        join(siblings, open_[i]);
        if (groups_ == before) siblings = open_[i];
      } else {
        join(siblings, open_[i]);
      }
    }
  }

  bool continues(size_t i) const {
    if (parents_[i] == std::ssize(pieces_) || isThin(i) || isThin(parents_[i])) return false;
    const TreePiece& own = pieces_[i];
    const TreePiece& before = pieces_[parents_[i]];
    return own.parent == static_cast<int32_t>(before.last) &&
           (own.strand.traits & vtree::kSideBranch) == 0 &&
           own.strand.eighthsOfOrder == before.strand.eighthsOfOrder &&
           before.parent != Tree::kNoParent;
  }

  void mergeVessels();

  std::span<const TreePiece> pieces_;
  std::vector<int32_t> parents_;  // one past the last piece if there is none
  std::vector<float> widths_;
  double size_ = 0.0;
  std::vector<int32_t> leaders_;  // an earlier piece of the same group, or itself
  std::vector<OpenTuft> open_;
  size_t groups_ = 0;
};

/// How far a piece's surface may be from that of the vessel between two balls.
double shiftFrom(const TreePiece& piece, const glm::dvec4& start, const glm::dvec4& end) {
  const glm::dvec3 axis(end - start);
  double shift = 0.0;
  for (const glm::dvec4 ball : {piece.strand.start, piece.strand.end}) {
    const double along = glm::dot(glm::dvec3(ball - start), axis) / (glm::length2(axis) + 1e-60);
    const glm::dvec4 off = ball - glm::mix(start, end, std::clamp(along, 0.0, 1.0));
    shift = std::max(shift, glm::length(glm::dvec3(off)) + std::abs(off.w));
  }
  return shift + piece.error;
}

void Grouper::mergeVessels() {
  for (size_t i = 0; i < pieces_.size(); ++i) {
    if (!continues(i)) continue;
    const int32_t leader = leaders_[parents_[i]];
    const glm::dvec4 start = pieces_[leader].strand.start;
    const glm::dvec4 end = pieces_[i].strand.end;
    bool fits = glm::distance(glm::dvec3(start), glm::dvec3(end)) <= 2.0 * size_;
    size_t run = 0;
    for (auto member = static_cast<int32_t>(i); fits; member = parents_[member]) {
      fits =
          ++run <= kLongestRun && kTuftsPerShift * shiftFrom(pieces_[member], start, end) <= size_;
      if (member == leader) break;
    }
    if (!fits) continue;
    leaders_[i] = leader;
    --groups_;
  }
}

void addMoments(TreePiece& sum, const TreePiece& piece) {
  const double share = piece.weight() / (sum.weight() + piece.weight());
  const glm::vec3 apart(piece.centre - sum.centre);
  const auto part = static_cast<float>(share);
  sum.covariance +=
      part * (piece.covariance - sum.covariance + (1.0F - part) * glm::outerProduct(apart, apart));
  sum.directions += part * (piece.directions - sum.directions);
  sum.centre = glm::mix(sum.centre, piece.centre, share);
  sum.order = glm::mix(sum.order, piece.order, share);
  sum.area += piece.area;
  sum.length += piece.length;
  sum.highestOrder = std::max(sum.highestOrder, piece.highestOrder);
}

glm::dvec3 longestAxis(const glm::dmat3& covariance) {
  glm::dmat3 power = covariance + glm::dmat3(1e-60);
  for (int i = 0; i < 5; ++i) {
    power /= power[0][0] + power[1][1] + power[2][2];
    power *= power;
  }
  return glm::normalize(std::max({power[0], power[1], power[2]}, [](const auto& a, const auto& b) {
    return glm::length2(a) < glm::length2(b);
  }));
}

/// Gives it a line and a blur that have its variance, along its longest axis and across.
void shapeTuft(TreePiece& tuft, float largestDiameter) {
  const glm::dvec3 axis = longestAxis(tuft.covariance);
  const double along = glm::dot(axis, glm::dmat3(tuft.covariance) * axis);
  const double across = std::max(0.5 * (traceOf(tuft.covariance) - along), 0.0);
  const glm::dvec3 half = 0.5 * extentOfVariance(along - across) * axis;
  const double radius = 0.5 * tuft.area / (tuft.length + 1e-60);
  const auto byte = [](double value) {
    return static_cast<uint8_t>(std::clamp(std::round(value), 0.0, 255.0));
  };
  vtree::Strand& strand = tuft.strand;
  strand.start = {tuft.centre - half, std::sqrt(across)};
  strand.end = {tuft.centre + half, radius};
  strand.length = static_cast<float>(tuft.length);
  strand.eighthsOfOrder = byte(8.0 * tuft.order);
  strand.traits = static_cast<uint8_t>((strand.traits & 0xF0U) | vtree::kTuft);
  strand.alignment = byte(255.0 * glm::dot(axis, glm::dmat3(tuft.directions) * axis));
  strand.spread = byte(32.0 * std::log2((0.5 * largestDiameter + 1e-60) / (radius + 1e-60)));
  tuft.error = std::max(tuft.error, largestDiameter);
  tuft.blur = static_cast<float>(extentOfVariance(traceOf(tuft.covariance)));
}

Simplified mergeGroups(std::span<const TreePiece> pieces, const Grouper& grouper) {
  Simplified result{{}, grouper.numbers()};
  std::vector<TreePiece>& merged = result.pieces;
  std::vector<float> tuftWidths;  // negative for all but new tufts
  for (size_t i = 0; i < pieces.size(); ++i) {
    const TreePiece& piece = pieces[i];
    const uint32_t group = result.groupOf[i];
    if (group == merged.size()) {
      merged.push_back(piece);
      tuftWidths.push_back(-1.0F);
      continue;
    }
    TreePiece& sum = merged[group];
    addMoments(sum, piece);
    if (grouper.isThin(i)) {
      tuftWidths[group] = std::max(
          {tuftWidths[group], sum.strand.largestDiameter(), piece.strand.largestDiameter()});
      continue;
    }
    sum.strand.end = piece.strand.end;
    sum.strand.traits |= piece.strand.traits & vtree::kTip;
    sum.last = piece.last;
    sum.blur = 0.5F * glm::distance(glm::vec3(sum.strand.start), glm::vec3(sum.strand.end));
  }
  for (size_t i = 0; i < pieces.size(); ++i) {
    TreePiece& sum = merged[result.groupOf[i]];
    if (grouper.isThin(i)) continue;
    sum.error = std::max(
        sum.error, static_cast<float>(shiftFrom(pieces[i], sum.strand.start, sum.strand.end)));
  }
  for (size_t group = 0; group < merged.size(); ++group) {
    if (tuftWidths[group] >= 0.0F) shapeTuft(merged[group], tuftWidths[group]);
  }
  return result;
}

}  // namespace

TreePiece pieceOf(const vtree::Segment& segment, uint32_t endOfSubtree) {
  const glm::dvec4 start = segment.start;
  const glm::dvec4 end = segment.end;
  const glm::dvec3 axis(end - start);
  const double span = glm::length(axis);
  // As it is drawn: less what lies within the parent, and with a tip's or a root's half ball.
  const bool side = (segment.traits & vtree::kSideBranch) != 0;
  const double from = side && span > 0.0 ? std::min(start.w / span, 1.0) : 0.0;
  const double caps = ((segment.traits & vtree::kTip) != 0 ? 1.0 : 0.0) +
                      (segment.parent == Tree::kNoParent ? 1.0 : 0.0);
  const double length = ((1.0 - from) * span) + (caps * end.w);
  const glm::vec3 shown((1.0 - from) * axis);
  const glm::vec3 direction(axis / (span + 1e-60));
  return {.strand = segment.strand(),
          .parent = segment.parent,
          .last = static_cast<uint32_t>(segment.node),
          .endOfSubtree = endOfSubtree,
          .highestOrder = segment.order,
          .area = length * (glm::mix(start.w, end.w, from) + end.w),
          .length = length,
          .order = static_cast<double>(segment.order),
          .centre = glm::mix(start, end, 0.5 * (1.0 + from)),
          .covariance = glm::outerProduct(shown, shown / 12.0F),
          .directions = span > 0.0 ? glm::outerProduct(direction, direction) : glm::mat3(1.0F / 3)};
}

Simplified simplify(std::span<const TreePiece> pieces, size_t most) {
  Grouper grouper(pieces);
  double usual = 0.0;
  for (const TreePiece& piece : pieces) usual += extentOfVariance(traceOf(piece.covariance));
  usual = (usual / static_cast<double>(pieces.size())) + 1e-9;

  double fine = 1.5 * usual;
  double coarse = 2.0 * fine;
  while (grouper.group(coarse) > most) fine = std::exchange(coarse, 2.0 * coarse);
  for (int step = 0; step < 4; ++step) {
    const double between = std::sqrt(fine * coarse);
    (grouper.group(between) > most ? fine : coarse) = between;
  }
  grouper.group(coarse);
  return mergeGroups(pieces, grouper);
}

}  // namespace vergence
