#include "app/planning/case_keeper.h"

#include <fmt/chrono.h>

#include <algorithm>
#include <random>

#include "engine/core/text.h"
#include "engine/io/user_folders.h"
#include "engine/phantom/phantoms.h"

namespace vergence {
namespace {

std::filesystem::path autosaveFolder() {
  return userFolder(UserFolder::Data) / "autosaves";
}

/// Each autosave has a folder, which holds its case and its labels.
void writeAutosave(const std::filesystem::path& path, CaseSnapshot snapshot) {
  constexpr size_t kMostAutosaves = 50;
  makePrivateFolder(autosaveFolder());
  makePrivateFolder(path.parent_path());
  const std::filesystem::path labels = writeCase(path, std::move(snapshot));
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(path.parent_path(), ignored)) {
    const std::string name = entry.path().filename().string();
    if (name.starts_with("case.labels-") && name != labels.filename())
      std::filesystem::remove(entry, ignored);
  }
  const std::vector<std::filesystem::path> all = CaseKeeper::autosaves();
  for (size_t i = kMostAutosaves; i < all.size(); ++i) {
    if (all[i] != path) std::filesystem::remove_all(all[i].parent_path(), ignored);
  }
}

}  // namespace

std::vector<std::filesystem::path> CaseKeeper::autosaves() {
  std::vector<std::filesystem::path> paths;
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(autosaveFolder(), ignored)) {
    if (std::filesystem::exists(entry.path() / "case.json", ignored))
      paths.push_back(entry.path() / "case.json");
  }
  std::ranges::sort(paths, std::greater());
  return paths;
}

CaseKeeper::Work CaseKeeper::work() const {
  Case content = caseOf(scene_);
  // Merely looking at one scan, or flying through it, is no plan.
  const bool planned = scene_.scans.size() > 1 || scene_.labels || !path_.empty();
  std::erase_if(content.settings, [&](const auto& pair) {
    const std::string group = pair.first.substr(0, pair.first.find('.'));
    return !planned && group != "scan" && group != "peel" && group != "scope" && group != "ruler";
  });
  Work now{std::move(content.settings),
           scene_.labels && scene_.labelsEdited ? scene_.labels->revision() : 0,
           content.scopePath.size(),
           {}};
  for (const Part& part : content.parts) {
    if (planned) now.sources.push_back(part.source);
    if (!part.edits.empty()) now.treeEdits.push_back(part.edits);
    if (!part.traces.empty()) now.traces.push_back(part.traces);
  }
  return now;
}

void CaseKeeper::begin(const std::string& caseName) {
  const bool own = !caseName.starts_with(kPhantomPrefix) &&
                   std::filesystem::path(caseName).parent_path().parent_path() != autosaveFolder();
  path_ = own ? caseName : "";
  autosavePath_.clear();
  saved_ = work();
  sinceLookS_ = 0.0;
}

void CaseKeeper::autosave() {
  Work now = work();
  if (now == saved_ || caseOf(scene_).parts.empty()) return;
  saved_ = std::move(now);
  if (autosavePath_.empty()) {
    const std::string title = scene_.mainOrigin().provenance.title;
    autosavePath_ =
        autosaveFolder() /
        fmt::format("{:%Y-%m-%d %H.%M.%S} {} {:04x}", fmt::localtime(std::time(nullptr)),
                    excerpt(title), std::random_device()() % 65536) /
        "case.json";
  }
  writing_.emplace_back([path = autosavePath_, snapshot = snapshotOf(scene_)](Progress&) {
    writeAutosave(path, snapshot);
    return std::filesystem::path();
  });
}

void CaseKeeper::save(const std::filesystem::path& path) {
  report(true);
  writing_.emplace_back([path, snapshot = snapshotOf(scene_)](Progress&) {
    writeCase(path, snapshot);
    return path;
  });
}

void CaseKeeper::update(double seconds, double everyS) {
  report(false);
  sinceLookS_ += seconds;
  if (everyS == 0.0 || sinceLookS_ < everyS || busy()) return;
  sinceLookS_ = 0.0;
  autosave();
}

void CaseKeeper::finish(double everyS, const std::filesystem::path& nextCase) {
  report(true);
  if (nextCase == autosavePath_) autosavePath_.clear();
  if (everyS > 0.0) autosave();
  report(true);
}

void CaseKeeper::report(bool wait) {
  for (; !writing_.empty() && (wait || writing_.front().finished()); writing_.pop_front()) {
    try {
      const std::filesystem::path saved = writing_.front().take();
      if (saved.empty()) continue;
      path_ = saved;
      notices_.add(Severity::Note, "Saved " + saved.string());
    } catch (const std::runtime_error& error) {
      notices_.add(Severity::Error, error.what());
      saved_ = {};           // So that the next autosave tries again,
      sinceLookS_ = -300.0;  // though not so soon that the message never goes.
    }
  }
}

}  // namespace vergence
