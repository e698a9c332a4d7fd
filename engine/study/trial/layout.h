// From an item of the schedule to a picture with a known answer, and from an answer to its score.
#pragma once

#include "engine/lumen/route.h"
#include "engine/scene/placement.h"
#include "engine/study/record.h"
#include "engine/study/schedule.h"
#include "engine/study/trial/vessels.h"

namespace vergence::study {

/// What trials need to know of a stimulus. It holds nothing of OpenGL's.
struct Subject {
  std::string hash;
  Box boxRas{glm::dvec3(-1.0), glm::dvec3(1.0)};
  Side usualSide = Side::Anterior;
  std::optional<Camera> camera{};  ///< A case's.
  std::vector<Ball> features{};
  Vessels vessels{};

  /// The longest side of its box, of which levels are a share.
  double sizeMm() const;
};

/// The part of the focus plane that a stimulus fills in a headset, and for simulated observers.
inline constexpr glm::dvec2 kUsualHalfSizeM{0.2, 0.17};

/// What the log says of any item, with the right answer but with nothing placed yet.
Record recordOf(const Item& item, const Subject& subject);

/// That, with a view, points and rings for a viewer at the room's origin. It depends on its
/// arguments alone, and runs on any thread. Another `salt` gives another picture with the same
/// answer. Throws Error if it has found no such points.
Record tryLayOut(const Item& item, const Subject& subject, const glm::dvec2& halfSizeM,
                 uint32_t salt);
/// The same, but it tries again and again.
Record layOut(const Item& item, const Subject& subject, const glm::dvec2& halfSizeM,
              uint32_t salt = 0);

/// True for the patient's right.
std::set<bool> sidesOfFeatures(const Stimulus& stimulus, const Subject& subject);

/// The buttons of a question or a trial.
std::vector<Option> choicesOf(const Item& item);
/// Notes the choice with this index.
void choose(Record& record, const Item& item, size_t index);
/// Works out how good the answer or the marks are, once the status is set.
void score(Record& record, const Item& item, const Subject& subject);

}  // namespace vergence::study
