#pragma once

#include "app/panels/file_browser.h"
#include "app/panels/transfer_editor.h"
#include "app/viewer/workspace.h"

namespace vergence {

/// A file's name, which is filled in so that no keyboard is needed, and a button that saves it.
class SaveField {
 public:
  /// Returns the path once it is to be written. To replace a file other than `own`, the button must
  /// be pressed twice. A new name ends in `extension`.
  std::optional<std::filesystem::path> draw(const char* button, std::string_view extension,
                                            const std::filesystem::path& own = {});

 private:
  std::string typed_;
  std::string extension_;
  std::filesystem::path own_;
  bool confirming_ = false;
  int lastFrame_ = 0;
};

/// The Plan tab: a row of pages, for several scans, their objects, and an approach.
class PlanPages {
 public:
  void draw(Workspace& workspace, Intents& intents);
  /// The shown scan's transfer function, for the View tab.
  void drawShownTransfer(Scene& scene);
  bool busy() const { return locating_ && browser_.busy(); }

 private:
  enum class Topic : uint8_t { Scans, Objects, Peel, Scope, Slices, Segment, Align, Trace, Case };

  void drawScans(Workspace& workspace);
  void drawObjects(Workspace& workspace);
  void drawScope(Workspace& workspace);
  void drawSegment(Workspace& workspace);
  void drawTrace(Workspace& workspace);
  void drawCase(Workspace& workspace, Intents& intents);

  Topic topic_ = Topic::Scans;
  TransferEditor transferEditor_;
  SaveField caseField_;
  SaveField labelsField_;
  SaveField videoField_;
  SaveField tracesField_;
  uint64_t closing_ = 0;  // the scan whose Close has been pressed once
  bool nrrd_ = false;
  FileBrowser browser_;
  std::optional<Part> locating_;
  std::optional<std::vector<std::filesystem::path>> autosaves_;
};

/// A row of buttons, each of which takes up a tool or puts it down.
void toolButtons(Workspace& workspace, std::initializer_list<Tool> row);
/// The objects, with the one that is edited chosen. With `rest`, what has no label is listed too.
void drawObjectList(Workspace& workspace, bool rest);

void drawPeelPage(Workspace& workspace);
void drawSlicesPage(Workspace& workspace);
void drawAlignPage(Workspace& workspace);

/// The tool in use and what it has measured, and any job, for the panel's foot.
bool hasPlanStatus(const Workspace& workspace);
void drawPlanStatus(Workspace& workspace);

}  // namespace vergence
