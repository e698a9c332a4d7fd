#pragma once

#include "app/controls/intents.h"
#include "app/panels/file_browser.h"
#include "app/panels/start_page.h"
#include "app/panels/study_pages.h"
#include "app/panels/tree_pages.h"

namespace vergence {

/// In units of layout, which are pixels at 96 dpi.
inline constexpr double kPanelWidth = 372.0;

enum class PanelHost : uint8_t { Desktop, Headset };

/// The control panel. The window and the headset each have one, drawn by this same code.
class Panels {
 public:
  explicit Panels(PanelHost host) : host_(host) {}

  /// Fills `size` from the top left of the current ImGui context. Settings are edited in place;
  /// anything else is asked for through `intents`.
  void draw(Workspace& workspace, const glm::vec2& size, Intents& intents);

  /// Whether it will change without any input.
  bool busy() const { return (browsing_ && browser_.busy()) || plan_.busy(); }

 private:
  void drawTabs(Workspace& workspace, Intents& intents);
  void drawOpenTab(Workspace& workspace, Intents& intents);

  PanelHost host_;
  FileBrowser browser_;
  StartPage start_;
  PlanPages plan_;
  StudyPages study_;
  TreePages tree_;
  std::string_view nextTab_;  // when the start page has gone
  bool browsing_ = false;
  bool inLumen_ = false;
  bool adding_ = false;
  bool showingOptions_ = false;
  float statusHeight_ = 0.0F;
};

/// Progress and messages, for when the panel is hidden.
void drawStatusAlone(Workspace& workspace);

}  // namespace vergence
