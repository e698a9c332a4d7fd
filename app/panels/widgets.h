#pragma once

#include <string_view>

#include "engine/core/setting.h"

namespace vergence {

void heading(std::string_view text);

/// Wrapped text in the quieter colour.
void hint(std::string_view text);

/// Text that may come from a file or its name: it is never taken for a format or an ImGui id.
void userText(std::string_view text, bool wrapped = false);

/// The `index`th of a grid of equal buttons, `columns` across.
bool gridButton(const char* label, size_t index, size_t columns, bool chosen = false);

/// Shows help while the last item is hovered.
void tooltip(std::string_view help);

/// A square texture.
void picture(unsigned texture, float side);

/// Sliders of lengths and values in the scan cover only this, though other numbers can be typed.
struct ScanExtent {
  double sizeMm = 0.0;
  glm::dvec2 values{0.0, 1.0};
};

/// A labelled widget that suits the setting's type.
void settingWidget(const Setting& setting, const ScanExtent& scan);

}  // namespace vergence
