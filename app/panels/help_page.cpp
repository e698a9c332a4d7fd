#include "app/panels/help_page.h"

#include <imgui.h>

#include "app/panels/widgets.h"

namespace vergence {
namespace {

void table(const char* title, std::initializer_list<std::pair<const char*, const char*>> rows) {
  heading(title);
  if (!ImGui::BeginTable(title, 2)) return;
  ImGui::TableSetupColumn("", ImGuiTableColumnFlags_WidthStretch, 0.42F);
  ImGui::TableSetupColumn("", ImGuiTableColumnFlags_WidthStretch, 0.58F);
  for (const auto& [control, effect] : rows) {
    ImGui::TableNextColumn();
    userText(control, true);
    ImGui::TableNextColumn();
    hint(effect);
  }
  ImGui::EndTable();
}

void controllerHelp() {
  table("Controllers", {{"Grip", "Move the scan"},
                        {"Both grips", "Scale and turn it"},
                        {"Grip on the sphere", "Turn the sphere"},
                        {"Grip on this panel", "Move the panel"},
                        {"Trigger", "Click here; elsewhere, grip"},
                        {"Stick", "Fly; here, scroll"},
                        {"A or X", "Recentre"},
                        {"B or Y", "Hide or show the panel"},
                        {"With no A or B", "Right menu recentres; left menu hides the panel"}});
}

void desktopHelp() {
  table("Mouse", {{"Drag", "Orbit"},
                  {"Drag the sphere", "Turn the sphere"},
                  {"Shift or middle drag", "Pan"},
                  {"Wheel", "Zoom"},
                  {"Right drag", "Look around"},
                  {"Ctrl drag", "Window width and level"},
                  {"Ctrl click a slider", "Type a number"},
                  {"Drop files", "Open them"}});
  table("Keys", {{"W A S D, Q E", "Fly; faster with Shift"},
                 {"1 to 6", "Look from each side"},
                 {"R", "Recentre"},
                 {"V", "Enter or leave VR"},
                 {"Tab", "Hide or show the panel"},
                 {"F11", "Full screen"},
                 {"F12", "Screenshot"},
                 {"Ctrl Q", "Quit"}});
}

void planningHelp() {
  table("With a tool from Plan",
        {{"Left button, trigger", "Use it"},
         {"Right drag, grip", "Turn the scan"},
         {"Wheel, stick", "Step through a slice; move the endoscope in"},
         {"Ctrl Z, Ctrl Y", "Undo what it did; redo an edit of the labels"},
         {"Esc", "Put the tool down"}});
}

void lumenHelp(bool inHeadset) {
  if (inHeadset) {
    table("In a lumen", {{"Stick up, down", "Fly the way that you point"},
                         {"Stick sideways", "Turn"},
                         {"Trigger", "Pin a point; again, bookmark it"},
                         {"Trigger on a bead", "Take that way at the fork"},
                         {"Both grips", "Scale the world"},
                         {"A or X", "Back to the path"}});
    return;
  }
  table("In a lumen", {{"Space", "Play or pause"},
                       {"W, S, wheel", "Fly on, or back"},
                       {"Drag", "Look around"},
                       {"Click", "Pin a point; again, bookmark it"},
                       {"Click a bead", "Take that way at the fork"},
                       {"B", "Bookmark"},
                       {"T", "Turn round"},
                       {"F", "Free flight, with A D Q E too"},
                       {"N", "Next missed patch"},
                       {"1 to 6; R", "See it from outside; back in"}});
}

}  // namespace

void drawHelp(bool inHeadset, bool inLumen, bool hasTrees) {
  if (inLumen) lumenHelp(inHeadset);
  if (hasTrees) {
    table("In a tree", {{"Click, trigger", "Pick a segment"},
                        {"Click it again", "Centre on it, to zoom in there"},
                        {"Ctrl Z, Ctrl Y", "Undo or redo an edit"},
                        {"Esc", "Stop moving a node"}});
  }
  if (inHeadset) controllerHelp();
  desktopHelp();
  planningHelp();
  if (!inHeadset) controllerHelp();
  ImGui::Spacing();
  hint("Vergence is research software, not a medical device.");
}

}  // namespace vergence
