// What a paged tree keeps of its columns, beside their values.
#pragma once

#include "engine/tree/simplify.h"

namespace vergence {

/// Finds its range, and which scale suits it.
vtree::Column describeColumn(const TreeColumn& column);

/// The value of each merged piece: its members' mean by area, or for categories that of the member
/// with most area.
std::vector<float> mergeValues(std::span<const float> values, vtree::Scale scale,
                               std::span<const TreePiece> members, const Simplified& merged);

}  // namespace vergence
