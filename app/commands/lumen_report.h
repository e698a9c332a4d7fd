#pragma once

#include "app/commands/report.h"
#include "engine/lumen/bookmarks.h"
#include "engine/lumen/coverage.h"

namespace vergence {

/// What was found: the path, its gaps, the pieces, and the size of the wall.
Json describeLumen(const Lumen& lumen);

Json describePatches(const Coverage& coverage, const Lumen& lumen);
Json describeBookmarks(std::span<const Bookmark> bookmarks, const Lumen& lumen);

/// As `printReport`. In plain text, lists get headings, and missed patches are only counted.
void printLumenReport(Json report, bool json);

}  // namespace vergence
