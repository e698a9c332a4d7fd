#pragma once

#include "app/panels/plan_pages.h"

namespace vergence {

/// Builds, previews and runs a protocol.
class StudyPages {
 public:
  void draw(Workspace& workspace, Intents& intents);

 private:
  enum class Topic : uint8_t { Start, Stimuli, Conditions, Steps, Run };

  void drawStart(study::Drafter& drafter);
  void drawStimuli(Workspace& workspace);
  void drawConditions(Workspace& workspace);
  void drawSteps(Workspace& workspace, Intents& intents);

  Topic topic_ = Topic::Start;
  size_t stimulus_ = 0;
  size_t condition_ = 0;
  size_t step_ = 0;
  SaveField file_;
};

/// A widget for each that applies.
void drawFields(const std::vector<Setting>& fields);
/// The fields of one step.
void drawStep(const study::Protocol& protocol, study::Step& step);

}  // namespace vergence
