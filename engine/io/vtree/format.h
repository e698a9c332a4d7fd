// The records of a .vtree file, version 1, which docs/trees-method.md describes. They are stored as
// they lie in memory, so nothing here may change without a new version.
#pragma once

#include <glm/glm.hpp>

#include <array>
#include <bit>
#include <cstdint>
#include <string_view>

#include "engine/core/space.h"

namespace vergence::vtree {

static_assert(std::endian::native == std::endian::little);

inline constexpr std::string_view kSignature = "\x89VTREE\r\n";
inline constexpr uint32_t kVersion = 1;
inline constexpr uint32_t kPageSize = 1024;  ///< The most nodes or strands in a page.
inline constexpr uint32_t kMostChildren = 8;
inline constexpr uint32_t kMostCategories = 12;

template <size_t Size>
using Text = std::array<char, Size>;  ///< UTF-8, padded with zeros.

template <size_t Size>
std::string_view textOf(const Text<Size>& text) {
  const std::string_view all(text.data(), Size);
  return all.substr(0, all.find('\0'));
}

/// What does not fit is cut off, between two characters.
template <size_t Size>
void store(Text<Size>& text, std::string_view from) {
  size_t length = std::min(Size, from.size());
  while (length > 0 && length < from.size() && (static_cast<uint8_t>(from[length]) & 0xC0U) == 0x80)
    --length;
  from.copy(text.data(), length);
}

struct Header {
  Text<8> signature{};
  uint32_t version = kVersion;
  uint32_t columns = 0;
  uint32_t pages = 0;
  uint32_t nodes = 0;
  uint32_t roots = 0;
  uint32_t tips = 0;
  uint32_t hasStartRadii = 0;
  uint32_t mainBranches = 0;
  double totalLength = 0.0;
  double sideArea = 0.0;  ///< The sum of length × mean diameter.
  uint32_t identity = 0;  ///< A checksum of the tree, from which those of its pages start.
  Text<196> description{};
};

enum class Scale : uint32_t { Linear, Logarithmic, Categories };  // NOLINT(performance-enum-size)

struct Category {
  float value = 0.0F;
  Text<28> label{};
};

struct Column {
  Text<192> name{};
  Text<16> unit{};
  Scale scale = Scale::Linear;
  float low = 0.0F;
  float high = 0.0F;
  uint32_t categoryCount = 0;  ///< Of the lowest values; there may be more.
  std::array<Category, kMostCategories> categories{};
};

/// Pages form a hierarchy, and are listed breadth first. A leaf holds a run of nodes in depth-first
/// order; any other page holds strands that stand for all of its children.
struct Page {
  glm::vec3 low{0.0F};
  glm::vec3 high{0.0F};
  uint16_t count = 0;
  uint16_t outsiders = 0;  ///< A leaf's copies of parents that lie in earlier leaves.
  uint8_t children = 0;
  uint8_t lowestOrder = 0;
  uint8_t highestOrder = 0;
  uint8_t highestTuftOrder = 0;
  float thinnest = 0.0F;  ///< The diameters of all the nodes that it stands for.
  float widest = 0.0F;
  float blur = 0.0F;   ///< The size of its largest tuft, or half the length of a merged vessel.
  float error = 0.0F;  ///< The largest diameter in a tuft, or a merged vessel's shift.
  float usualTuftDiameter = 0.0F;
  float usualTuftOrder = 0.0F;
  int32_t leastParent = 0;  ///< By depth-first index; -1 if there is a root.
  uint32_t lowestRow = 0;
  uint32_t highestRow = 0;

  Box box() const { return {low, high}; }
};

/// The low bits of `traits`. The high four are the number of the main branch, from 0.
inline constexpr uint8_t kSideBranch = 1;  ///< A sibling has a larger subtree.
inline constexpr uint8_t kTip = 2;
inline constexpr uint8_t kTuft = 4;
inline constexpr uint8_t kMarked = 8;  ///< Never in a file.
inline constexpr unsigned kBranchShift = 4;

inline constexpr uint16_t kRootNode = 0xFFFF;

struct Node {
  glm::vec4 ball{0.0F};  ///< Position and radius.
  /// Its index in the tree as that was read. An outsider has its depth-first index here instead.
  uint32_t row = 0;
  uint16_t parent = kRootNode;  ///< Among the page's outsiders and then its nodes.
  uint8_t order = 1;            ///< Strahler's, from 1 at the tips.
  uint8_t traits = 0;
};

/// What is drawn: one segment, a few in a row that were merged, or a tuft. A tuft stands for many
/// thin segments, as a line through them with a blur round it.
struct Strand {
  glm::vec4 start{0.0F};  ///< w is the radius; for a tuft, the blur's standard deviation.
  glm::vec4 end{0.0F};    ///< w is the radius; for a tuft, its members' mean.
  float length = 0.0F;    ///< Of a tuft's members together.
  uint32_t node = 0;      ///< The depth-first index of its first member.
  uint8_t eighthsOfOrder = 8;
  uint8_t traits = 0;
  uint8_t alignment = 0;  ///< 85 × (1 + 2a); a is 1 if members run along it, and 0 if every way.
  uint8_t spread = 0;     ///< 32 × log2 of the largest radius over the mean.
  float value = 0.0F;     ///< Of one column. A file stores these apart.

  bool isTuft() const { return (traits & kTuft) != 0; }
  float largestDiameter() const {
    return 2.0F * (isTuft() ? end.w * std::exp2(static_cast<float>(spread) / 32.0F)
                            : std::max(start.w, end.w));
  }
};

inline constexpr size_t kStoredStrandBytes = sizeof(Strand) - sizeof(float);

static_assert(sizeof(Header) == 256 && sizeof(Column) == 608 && sizeof(Page) == 68 &&
              sizeof(Node) == 24 && sizeof(Strand) == 48);

}  // namespace vergence::vtree
