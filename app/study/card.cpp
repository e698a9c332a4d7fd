#include "app/study/card.h"

#include <imgui.h>

#include <algorithm>

#include "engine/study/trial/layout.h"

namespace vergence::study {
namespace {

// Cards are laid out in units, from their top left.
constexpr double kCardWidth = 1200.0;
constexpr double kStripHeight = 130.0;
constexpr double kPageHeight = 760.0;
constexpr double kTextSize = 34.0;
constexpr size_t kMostInRow = 11;

struct Rectangle {
  glm::dvec2 low;
  glm::dvec2 high;
};

double heightOf(const Card& card) {
  return card.strip ? kStripHeight : kPageHeight;
}

Rectangle buttonOf(const Card& card, size_t index) {
  constexpr double kGap = 12.0;
  const size_t count = card.buttons.size();
  const bool wordy = std::ranges::any_of(card.buttons, [](const auto& b) { return b.size() > 8; });
  const size_t columns = std::min(count, wordy && count > 4 ? 3 : kMostInRow);
  const size_t rowsBelow = ((count - 1) / columns) - (index / columns);
  const glm::dvec2 step(std::min(320.0, 1140.0 / static_cast<double>(columns)),
                        card.strip ? 76.0 : 92.0);
  const glm::dvec2 corner(
      (0.5 * kCardWidth) +
          (step.x * (static_cast<double>(index % columns) - (0.5 * static_cast<double>(columns)))),
      (card.strip ? kStripHeight : 680.0) - (step.y * static_cast<double>(rowsBelow + 1)));
  return {corner + 0.5 * kGap, corner + step - 0.5 * kGap};
}

glm::dvec3 centreOf(const Card& card, const CardPlace& place) {
  const double halfHeightM = 0.5 * place.widthM * kStripHeight / kCardWidth;
  return kFocusRoom + glm::dvec3(0.0, card.strip ? place.bottomM + halfHeightM : 0.0, 0.0);
}

struct Brush {
  ImDrawList& list;
  double scale;

  ImVec2 pixel(const glm::dvec2& units) const {
    return {static_cast<float>(std::round(scale * units.x)),
            static_cast<float>(std::round(scale * units.y))};
  }

  void fill(const Rectangle& area, ImU32 colour) const {
    list.AddRectFilled(pixel(area.low), pixel(area.high), colour, static_cast<float>(8.0 * scale));
  }

  /// In the middle, and as much smaller as it must be to fit.
  void write(const std::string& text, const Rectangle& area, double size, ImU32 colour) const {
    const ImVec2 room = pixel(area.high - area.low);
    auto pixels = static_cast<float>(std::round(size * scale));
    const auto measure = [&] {
      return ImGui::GetFont()->CalcTextSizeA(pixels, FLT_MAX, room.x, text.c_str());
    };
    while (pixels > 4.0F && measure().y > room.y) pixels -= 1.0F;
    const glm::dvec2 extent = glm::dvec2(measure().x, measure().y) / scale;
    list.AddText(ImGui::GetFont(), pixels, pixel(0.5 * (area.low + area.high - extent)), colour,
                 text.c_str(), nullptr, room.x);
  }
};

void drawCard(const Card& card, const Brush& brush) {
  // Greys alone, which are the same to both eyes behind coloured glasses.
  constexpr ImU32 kInk = IM_COL32(235, 235, 235, 255);
  constexpr ImU32 kQuiet = IM_COL32(150, 150, 150, 255);
  constexpr ImU32 kButton = IM_COL32(52, 52, 52, 255);
  const double textBottom =
      card.buttons.empty() ? heightOf(card) - (card.strip ? 0.0 : 80.0) : buttonOf(card, 0).low.y;
  const double margin = card.strip ? 4.0 : 60.0;
  brush.write(card.text,
              {{margin, 0.5 * margin}, {kCardWidth - margin, textBottom - (0.5 * margin)}},
              kTextSize, kInk);
  for (size_t i = 0; i < card.buttons.size(); ++i) {
    const Rectangle area = buttonOf(card, i);
    brush.fill(area, card.highlighted == i ? kInk : kButton);
    brush.write(card.buttons[i], {area.low + 4.0, area.high - 4.0}, kTextSize,
                card.highlighted == i ? IM_COL32_BLACK : kInk);
  }
  brush.write(card.footer, {{20.0, 690.0}, {kCardWidth - 20.0, 740.0}}, 24.0, kQuiet);
  if (!card.progress) return;
  brush.fill({{60.0, 748.0}, {1140.0, 754.0}}, kButton);
  brush.fill({{60.0, 748.0}, {glm::mix(60.0, 1140.0, *card.progress), 754.0}}, kQuiet);
}

}  // namespace

CardPlace CardPlace::onScreen(const glm::dvec2& halfSizeM) {
  const double widthM = std::min(1.92 * halfSizeM.x, 2.2 * halfSizeM.y);
  const double bottomM = -0.98 * halfSizeM.y;
  return {widthM, bottomM, {0.95 * halfSizeM.x, -bottomM - (widthM * kStripHeight / kCardWidth)}};
}

CardPlace CardPlace::inHeadset() {
  return {0.72, -0.27, kUsualHalfSizeM};
}

std::optional<CardPlace::Hit> CardPlace::hit(const Card& card, const Pointing& ray) const {
  const glm::dvec3 origin = ray.origin - centreOf(card, *this);
  if (origin.z <= 0.0 || ray.direction.z > -1e-3) return std::nullopt;
  Hit found{-origin.z / ray.direction.z};
  const glm::dvec2 size(kCardWidth, heightOf(card));
  const glm::dvec2 point = 0.5 * size + glm::dvec2(origin + found.distanceM * ray.direction) *
                                            glm::dvec2(1, -1) * (kCardWidth / widthM);
  if (point != glm::clamp(point, glm::dvec2(0.0), size)) return std::nullopt;
  for (size_t i = 0; i < card.buttons.size(); ++i) {
    const Rectangle area = buttonOf(card, i);
    if (point == glm::clamp(point, area.low, area.high)) found.button = i;
  }
  return found;
}

Prop CardPlace::prop(const Card& card, unsigned texture) const {
  return pictureProp(texture, {centreOf(card, *this)},
                     widthM * glm::dvec2(1.0, heightOf(card) / kCardWidth));
}

const gl::Target& CardPainter::paint(const Card& card, int widthPixels) {
  widthPixels = std::clamp(widthPixels, 240, 4096);
  if (std::exchange(painted_, card) == card && texture_.size().x == widthPixels) return texture_;
  const double scale = widthPixels / kCardWidth;
  const glm::vec2 size(widthPixels, std::round(scale * heightOf(card)));
  texture_.resize({.size = glm::ivec2(size), .levels = 4});
  ui_.needCharactersOf(card.text);
  for (const std::string& button : card.buttons) ui_.needCharactersOf(button);
  ui_.prepare(scale * kTextSize / UiContext::kFontSize);
  ImGui::GetIO().DisplaySize = {size.x, size.y};
  ImGui::NewFrame();
  drawCard(card, {*ImGui::GetBackgroundDrawList(), scale});
  texture_.region().bind();
  gl::resetState();
  glClearColor(0.0F, 0.0F, 0.0F, 1.0F);
  glClear(GL_COLOR_BUFFER_BIT);
  ui_.draw();
  glGenerateTextureMipmap(texture_.colour());
  return texture_;
}

}  // namespace vergence::study
