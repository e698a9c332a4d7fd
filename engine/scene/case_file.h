// A whole scene as JSON; docs/planning.md describes the format.
#pragma once

#include <filesystem>

#include "engine/scene/placement.h"

namespace vergence {

struct Case {
  std::string name;  ///< Of its file; empty if it is only a list of what the user gave.
  std::vector<Part> parts;
  SettingValues settings{};
  std::optional<Camera> camera{};
  ScopePath scopePath{};
  std::vector<std::string> warnings{};
};

bool isCaseName(std::string_view source);
/// Whether there is a file of that name, and it says that it is a case.
bool holdsCase(const std::string& path);

/// The parts of any case among the sources, and then the other sources. A case's file that is not
/// where it was is looked for, by name, beside the case and in `lookIn`. Throws Error.
Case caseOf(std::span<const std::string> sources, const ReadOptions& options,
            const std::filesystem::path& lookIn = {});

/// Throws an Error that names the case, and then changes nothing.
void applySettings(Case& from, SceneSettings& settings);

/// All that is to be saved, apart from any OpenGL object, so that another thread can write it.
struct CaseSnapshot {
  Case content;
  std::optional<Labels> editedLabels;
};

Case caseOf(const Scene& scene);
CaseSnapshot snapshotOf(const Scene& scene);

/// Edited labels go beside it, under a name that depends on their content, and before it. So a case
/// is whole whenever this stops, and no other case's labels are replaced. Returns their path.
std::filesystem::path writeCase(const std::filesystem::path& path, CaseSnapshot snapshot);

}  // namespace vergence
