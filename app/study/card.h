#pragma once

#include "app/controls/intents.h"
#include "app/panels/ui_context.h"
#include "engine/gl/target.h"
#include "engine/scene/props.h"

namespace vergence::study {

/// Words and buttons. It is a prop in the focus plane, so it is the same in a headset and in every
/// stereo format.
struct Card {
  std::string text;
  std::vector<std::string> buttons{};
  bool strip = false;  ///< Low and narrow, under a stimulus. Otherwise it is a page.
  std::optional<size_t> highlighted{};
  std::string footer{};
  std::optional<double> progress{};

  bool operator==(const Card&) const = default;
};

/// Where cards go in the part of the focus plane that a display shows.
struct CardPlace {
  double widthM = 1.0;
  double bottomM = 0.0;
  glm::dvec2 stimulusHalfSizeM{1.0};

  static CardPlace onScreen(const glm::dvec2& halfSizeM);
  static CardPlace inHeadset();

  struct Hit {
    double distanceM = 0.0;
    std::optional<size_t> button{};
  };
  std::optional<Hit> hit(const Card& card, const Pointing& ray) const;
  Prop prop(const Card& card, unsigned texture) const;
};

class CardPainter {
 public:
  /// It is painted only if it has changed.
  const gl::Target& paint(const Card& card, int widthPixels);

 private:
  UiContext ui_;
  gl::Target texture_;
  Card painted_;
};

}  // namespace vergence::study
