#pragma once

#include "engine/study/analysis/measures.h"

namespace vergence::study {

/// What a reader must know before trusting the results, as whole sentences.
std::vector<std::string> cautionsAbout(const Results& results);

/// One page that needs no other file, and runs no script.
std::string reportPage(const Results& results, std::span<const Measure> measures);

/// Writes that page, and tidy tables beside it whose names begin with its own. Returns them all.
std::vector<std::filesystem::path> writeReport(const Results& results,
                                               const std::filesystem::path& page);

}  // namespace vergence::study
