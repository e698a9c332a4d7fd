// Model observers. What they do is assumed, and is nobody's result.
#pragma once

#include "engine/study/log.h"
#include "engine/study/trial/stimuli.h"

namespace vergence::study {

enum class ObserverKind : uint8_t {
  Model,  ///< As each condition's `model` says.
  Flat    ///< Takes the thicker, brighter and lower point for the nearer, and otherwise guesses.
};

/// Takes a model observer through the rest of a schedule, and gives `take` each row. Without
/// `placed`, no points are sought that its answers do not depend on.
void observe(Schedule& schedule, Stimuli& stimuli, ObserverKind kind, uint32_t seed, bool placed,
             const std::function<void(Record&)>& take);

/// How often a measure's conditions differed at p < 0.05.
struct Power {
  std::string step;
  std::string measure;
  double share = 0.0;
};

/// Over this many whole studies, each with new observers.
std::vector<Power> estimatePower(const Protocol& protocol, Stimuli& stimuli, int participants,
                                 int studies, Progress& progress);

}  // namespace vergence::study
