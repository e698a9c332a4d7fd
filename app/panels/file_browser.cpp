#include "app/panels/file_browser.h"

#include <fmt/format.h>

#include <algorithm>

#include "app/panels/theme.h"
#include "app/panels/ui_context.h"
#include "app/panels/widgets.h"
#include "engine/core/text.h"
#include "engine/io/dataset.h"
#include "engine/io/user_folders.h"
#include "engine/io/zarr/store.h"
#include "engine/phantom/phantoms.h"

namespace vergence {
namespace fs = std::filesystem;

FileBrowser::Listing FileBrowser::list(const fs::path& folder, Progress& progress) {
  Listing listing;
  std::error_code error;
  for (fs::directory_iterator at(folder, error), end; !error && at != end; at.increment(error)) {
    progress.report(0.0);
    std::error_code ignored;
    std::string name = at->path().filename().string();
    if (name.starts_with('.')) continue;
    // A store opens as a file does.
    const bool store = zarr::isStoreName(at->path());
    listing.entries.push_back(
        {std::move(name), at->is_directory(ignored) && !store, store || looksReadable(at->path())});
  }
  if (error) listing.problem = "This folder cannot be listed: " + error.message() + ".";
  std::ranges::sort(listing.entries, [](const Entry& a, const Entry& b) {
    return a.folder != b.folder ? a.folder : naturallyBefore(a.name, b.name);
  });
  return listing;
}

void FileBrowser::enter(const fs::path& folder) {
  std::error_code ignored;
  folder_ = fs::absolute(folder, ignored).lexically_normal();
  if (!folder_.has_filename()) folder_ = folder_.parent_path();
  typed_ = {};
  folder_.string().copy(typed_.data(), typed_.size() - 1);
  shown_ = {};
  for (Job<Listing>& old : listing_) old.cancel();
  listing_.emplace_back([path = folder_](Progress& progress) { return list(path, progress); });
}

std::optional<std::string> FileBrowser::draw(const std::string& openSource) {
  std::optional<std::string> chosen;
  heading("Phantoms");
  const auto whole =
      static_cast<size_t>(std::ranges::find(phantoms(), "", &Phantom::help) - phantoms().begin());
  for (size_t i = 0; i < whole; ++i) {
    const std::string name(phantoms()[i].name);
    if (gridButton(name.c_str(), i, 3)) chosen = std::string(kPhantomPrefix) + name;
    tooltip(phantoms()[i].help);
  }
  if (auto file = drawFiles(openSource)) chosen = std::move(file);
  return chosen;
}

std::optional<std::string> FileBrowser::drawFiles(const std::string& openSource) {
  if (folder_.empty()) enter(fs::path(openSource).parent_path() / ".");
  while (!listing_.empty() && listing_.front().finished()) {
    if (listing_.size() == 1) shown_ = listing_.front().take();
    listing_.pop_front();
  }

  std::optional<std::string> chosen;
  heading("Files");
  if (auto typed = drawLocation()) chosen = std::move(typed);
  if (auto clicked = drawEntries()) chosen = std::move(clicked);
  return chosen;
}

std::optional<std::string> FileBrowser::drawLocation() {
  std::optional<std::string> chosen;
  UiContext::current().needCharactersOf(typed_.data());
  ImGui::SetNextItemWidth(-FLT_MIN);
  if (ImGui::InputText("##path", typed_.data(), typed_.size(),
                       ImGuiInputTextFlags_EnterReturnsTrue)) {
    const fs::path path = folder_ / withHome(typed_.data());
    if (std::error_code ignored; fs::is_directory(path, ignored) && !zarr::isStoreName(path)) {
      enter(path);
    } else {
      chosen = path.string();
    }
  }
  if (gridButton("Up", 0, 4)) enter(folder_.parent_path());
  if (gridButton("Home", 1, 4)) enter(userFolder(UserFolder::Home));
  if (gridButton("All files", 2, 4, allFiles_)) allFiles_ = !allFiles_;
  if (gridButton("Folder", 3, 4)) chosen = folder_.string();
  tooltip(
      "Opens this folder: the DICOM in and below it, its PNG or TIFF slices, or the store that it "
      "is.");
  return chosen;
}

std::optional<std::string> FileBrowser::drawEntries() {
  std::vector<const Entry*> rows;
  for (const Entry& entry : shown_.entries) {
    if (allFiles_ || entry.folder || entry.scan) rows.push_back(&entry);
  }
  std::optional<Entry> clicked;
  ImGui::PushID(folder_.c_str());  // Each folder keeps its own scroll position.
  ImGui::BeginChild("entries", {0.0F, 0.0F}, true);
  if (rows.empty() && !busy())
    hint(shown_.problem.empty() ? "No scans or folders here." : shown_.problem);
  ImGuiListClipper clipper;
  clipper.Begin(static_cast<int>(rows.size()));
  while (clipper.Step()) {
    for (int row = clipper.DisplayStart; row < clipper.DisplayEnd; ++row) {
      const Entry& entry = *rows[static_cast<size_t>(row)];
      ImGui::PushStyleColor(ImGuiCol_Text,
                            entry.folder ? kAccent : ImGui::GetColorU32(ImGuiCol_Text));
      if (textRow(static_cast<size_t>(row), entry.folder ? entry.name + "/" : entry.name))
        clicked = entry;
      ImGui::PopStyleColor();
    }
  }
  ImGui::EndChild();
  ImGui::PopID();

  if (!clicked) return std::nullopt;
  if (!clicked->folder) return (folder_ / clicked->name).string();
  enter(folder_ / clicked->name);
  return std::nullopt;
}

}  // namespace vergence
