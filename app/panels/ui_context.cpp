#include "app/panels/ui_context.h"

#include <imgui.h>
#include <imgui_impl_opengl3.h>
#include <imgui_internal.h>

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "app/panels/theme.h"
#include "engine/core/embedded.h"
#include "engine/gl/program.h"

namespace vergence {

namespace {

/// Chinese, Japanese and Korean, where the system has it. It is too large to embed.
constexpr const char* kFallbackFont = "/usr/share/fonts/truetype/droid/DroidSansFallbackFull.ttf";

}  // namespace

ImFont* addFont(ImFontAtlas& atlas, std::string_view name, float size, const unsigned short* ranges,
                bool beyondLatin, int oversampling) {
  const std::string_view bytes = embeddedFile(name, fontFiles());
  ImFontConfig config;
  config.OversampleH = oversampling;
  config.PixelSnapH = oversampling == 1;
  ImFontConfig merged = config;
  merged.MergeMode = true;
  config.FontDataOwnedByAtlas = false;
  ImFont* font = atlas.AddFontFromMemoryTTF(const_cast<char*>(bytes.data()),
                                            static_cast<int>(bytes.size()), size, &config, ranges);
  if (std::error_code ignored; beyondLatin && std::filesystem::exists(kFallbackFont, ignored))
    atlas.AddFontFromFileTTF(kFallbackFont, size, &merged, ranges);
  return font;
}

UiContext::UiContext() : context_(ImGui::CreateContext()) {
  makeCurrent();
  ImGui::GetIO().IniFilename = nullptr;
  ImGui::GetIO().UserData = this;
  ImGui_ImplOpenGL3_Init("#version 450 core");
}

UiContext::~UiContext() {
  makeCurrent();
  ImGui_ImplOpenGL3_Shutdown();
  ImGui::DestroyContext(context_);
}

UiContext& UiContext::current() {
  return *static_cast<UiContext*>(ImGui::GetIO().UserData);
}

void UiContext::makeCurrent() const {
  ImGui::SetCurrentContext(context_);
}

void UiContext::prepare(double scale, double pixelsPerUnit) {
  makeCurrent();
  ImGui_ImplOpenGL3_NewFrame();
  if (std::exchange(scale_, static_cast<float>(scale)) != static_cast<float>(scale) ||
      fontsStale_) {
    ImGui_ImplOpenGL3_DestroyFontsTexture();
    buildFonts();
    ImGui_ImplOpenGL3_CreateFontsTexture();
  }
  ImGui::GetIO().FontGlobalScale = static_cast<float>(1.0 / pixelsPerUnit);
  ImGui::GetStyle() = themeAtScale(static_cast<float>(scale / pixelsPerUnit));
}

void UiContext::draw(const glm::ivec2& tiles) const {
  makeCurrent();
  ImGui::Render();
  gl::resetState();
  // Pretending that the display is as many times larger squeezes the picture into one tile.
  ImDrawData data = *ImGui::GetDrawData();
  const glm::vec2 size(data.DisplaySize.x, data.DisplaySize.y);
  const glm::vec2 count(tiles);
  data.DisplaySize = {size.x * count.x, size.y * count.y};
  data.FramebufferScale = {data.FramebufferScale.x / count.x, data.FramebufferScale.y / count.y};
  for (int tile = 0; tile < tiles.x * tiles.y; ++tile) {
    const glm::vec2 shift = -size * glm::vec2(glm::ivec2(tile % tiles.x, tile / tiles.x));
    data.DisplayPos = {shift.x, shift.y};
    ImGui_ImplOpenGL3_RenderDrawData(&data);
  }
}

void UiContext::needCharactersOf(std::string_view text) {
  constexpr unsigned kLatin1End = 0x100;
  while (!text.empty()) {
    unsigned character = 0;
    const int bytes = ImTextCharFromUtf8(&character, text.data(), text.data() + text.size());
    text.remove_prefix(std::clamp<size_t>(static_cast<size_t>(bytes), 1, text.size()));
    if (character >= kLatin1End) {
      fontsStale_ |= extraCharacters_.insert(static_cast<ImWchar>(character)).second;
    }
  }
}

void UiContext::buildFonts() {
  ranges_ = {0x20, 0xFF};
  for (const ImWchar character : extraCharacters_) ranges_.insert(ranges_.end(), 2, character);
  ranges_.push_back(0);
  ImFontAtlas& atlas = *ImGui::GetIO().Fonts;
  atlas.Clear();
  const auto add = [&](std::string_view name) {
    return addFont(atlas, name, std::round(kFontSize * scale_), ranges_.data(),
                   !extraCharacters_.empty(), 3);
  };
  add("regular");
  heading_ = add("medium");
  fontsStale_ = false;
}

}  // namespace vergence
