#include "app/study/answering.h"

#include <algorithm>

#include "engine/io/text/decode.h"

namespace vergence::study {

std::optional<size_t> Chooser::follow(const Gesture& gesture, Card& card) {
  using enum Gesture::Kind;
  const size_t count = card.buttons.size();
  if (count == 0) return std::nullopt;
  switch (gesture.kind) {
    case Aim:
      // A resting pointer leaves alone what the keys or the stick have highlighted.
      if (std::exchange(aimedAt_, gesture.button) != gesture.button)
        card.highlighted = gesture.button;
      break;
    case Press:
      if (count > 1 && (gesture.button || std::string_view(gesture.device) == "mouse"))
        return gesture.button;
      [[fallthrough]];
    case Confirm:
      return count == 1 ? 0 : card.highlighted;
    case Step:
      if (count == 2) return gesture.amount > 0.0 ? 1 : 0;
      // It starts from an end, as one in the middle would suggest an answer.
      card.highlighted = card.highlighted
                             ? (*card.highlighted + (gesture.amount > 0.0 ? 1 : count - 1)) % count
                             : (gesture.amount > 0.0 ? 0 : count - 1);
      break;
    case Digit: {
      const auto digit = static_cast<size_t>(gesture.amount);
      const auto named = static_cast<size_t>(
          std::ranges::find(card.buttons, std::to_string(digit)) - card.buttons.begin());
      const bool numbers = std::ranges::all_of(card.buttons, [](const std::string& button) {
        return button.find_first_not_of("0123456789") == std::string::npos;
      });
      if (!numbers) return digit >= 1 && digit <= count ? std::optional(digit - 1) : std::nullopt;
      if (card.buttons.back().size() == 1)
        return named < count ? std::optional(named) : std::nullopt;
      // Two digits may be meant, so they only move the highlight.
      const std::string both =
          (card.highlighted ? card.buttons[*card.highlighted] : "") + std::to_string(digit);
      const auto longer =
          static_cast<size_t>(std::ranges::find(card.buttons, both) - card.buttons.begin());
      if (std::min(longer, named) < count) card.highlighted = longer < count ? longer : named;
      break;
    }
    case Push:
    case Type:
      break;
  }
  return std::nullopt;
}

void type(const Gesture& gesture, std::string& text) {
  constexpr size_t kMostBytes = 2000;
  const auto point = static_cast<char32_t>(gesture.amount);
  if (point >= U' ' && text.size() < kMostBytes) {
    const std::array marked{U'\uFEFF', point};
    text += decodeText({reinterpret_cast<const char*>(marked.data()), sizeof marked});
  }
  for (bool continued = point == 0; continued && !text.empty(); text.pop_back())
    continued = (static_cast<unsigned char>(text.back()) & 0xC0U) == 0x80U;
}

void Wand::follow(const Gesture& gesture) {
  using enum Gesture::Kind;
  constexpr double kClickM = 0.004;
  moved_ = moved_ || gesture.kind == Push || gesture.kind == Aim || gesture.kind == Press;
  if (gesture.kind == Push) depthM_ = std::clamp(depthM_ + (kClickM * gesture.amount), 0.2, 1.5);
  if (gesture.kind != Aim && gesture.kind != Press) return;
  ray_ = gesture.ray;
  held_ = std::string_view(gesture.device) == "controller";
}

glm::dvec3 Wand::tipRoom() const {
  // Long enough for a seated user to reach the back of the stimulus.
  constexpr double kWandM = 0.3;
  return ray_.origin + ray_.direction * (held_ ? kWandM : depthM_ / -ray_.direction.z);
}

}  // namespace vergence::study
