#pragma once

#include "app/panels/widgets.h"
#include "app/viewer/workspace.h"

namespace vergence {

/// Where in the panel a group of settings is listed.
enum class Page : uint8_t {
  View,
  Wall,
  Finding,
  Flight,
  Coverage,
  Cut,
  Display,
  Open,
  Blend,
  Objects,
  Peel,
  Scope,
  Slices,
  Case,
  Tree,
  Filter,
  Trace
};

ScanExtent extentOf(const Scene& scene);

/// A list of the scans, if there are several.
void chooseShownScan(Scene& scene);

/// A widget for each of the page's settings that applies just now, under its section's heading.
void drawSections(const Workspace& workspace, Page page);

}  // namespace vergence
