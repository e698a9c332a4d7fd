#pragma once

#include <glm/glm.hpp>

#include <set>
#include <string_view>
#include <vector>

#include "engine/core/embedded.h"

struct ImFont;
struct ImFontAtlas;
struct ImGuiContext;

namespace vergence {

/// Defined by the build.
std::span<const EmbeddedFile> fontFiles();

/// One of those, with a system font for other scripts if `beyondLatin`. The atlas keeps `ranges`.
ImFont* addFont(ImFontAtlas& atlas, std::string_view name, float size, const unsigned short* ranges,
                bool beyondLatin, int oversampling);

/// An ImGui context with our fonts, our style and its OpenGL backend. The window has one, and the
/// headset another.
class UiContext {
 public:
  static constexpr float kFontSize = 16.0F;  ///< In units of layout.

  UiContext();
  UiContext(const UiContext&) = delete;
  UiContext& operator=(const UiContext&) = delete;
  ~UiContext();

  /// The one that was last made current.
  static UiContext& current();
  void makeCurrent() const;

  /// Call before ImGui::NewFrame. Fonts are rasterised for `scale`, the pixels in a unit of layout.
  void prepare(double scale, double pixelsPerUnit = 1.0);
  /// Ends the frame, and draws it once in each of the bound framebuffer's tiles.
  void draw(const glm::ivec2& tiles = glm::ivec2(1)) const;

  ImFont* headingFont() const { return heading_; }
  /// Loads, for the next frame, any characters of a file's name that the fonts lack.
  void needCharactersOf(std::string_view text);

 private:
  void buildFonts();

  ImGuiContext* context_ = nullptr;
  ImFont* heading_ = nullptr;
  float scale_ = 0.0F;
  std::set<unsigned short> extraCharacters_;
  std::vector<unsigned short> ranges_;  // ImGui keeps a pointer to them
  bool fontsStale_ = true;
};

}  // namespace vergence
