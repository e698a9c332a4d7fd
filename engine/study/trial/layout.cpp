#include "engine/study/trial/layout.h"

#include <fmt/format.h>

#include <algorithm>

#include "engine/core/error.h"
#include "engine/core/text.h"
#include "engine/study/trial/points.h"

namespace vergence::study {
namespace {

/// Beyond a polyp's own radius, a mark still counts for it. False ones within twice this are one.
constexpr double kMarkSlackMm = 3.0;

double midlineOf(const Item& item, const Subject& subject) {
  return item.stimulus->midlineMm.valueOr(subject.boxRas.centre().x);
}

/// Whether all its features are on one side, which is then the answer whatever the variant.
bool hasFixedSide(const Item& item, const Subject& subject) {
  return sidesOfFeatures(*item.stimulus, subject).size() == 1;
}

bool isSeenFromOpposite(const Item& item, const Subject& subject, Dice& dice) {
  switch (item.step->task) {
    case Task::Facing:
      return item.flips(0);
    case Task::Side:
      return hasFixedSide(item, subject) ? item.flips(0) : item.flips(1);
    default:
      return !compares(item.step->task) && dice.chance(0.5);
  }
}

const Ball& featureOf(const Item& item, const Subject& subject) {
  std::vector<const Ball*> fitting;
  for (const Ball& ball : subject.features) {
    if (hasFixedSide(item, subject) || (ball.centre.x > midlineOf(item, subject)) == item.flips(0))
      fitting.push_back(&ball);
  }
  return *fitting.at(item.seed % fitting.size());
}

std::string truthOf(const Item& item, const Subject& subject) {
  const Task task = item.step->task;
  if (!isForcedChoice(task)) return "";
  bool second = item.flips(0);
  if (task == Task::Side && item.stimulus != nullptr && !subject.features.empty())
    second = featureOf(item, subject).centre.x > midlineOf(item, subject);
  return infoOf(task).choices[second ? 1 : 0].name;
}

void scorePolyps(Record& record, const Subject& subject) {
  std::set<const Ball*> found;
  std::vector<glm::dvec3> strays;
  for (const glm::dvec3& mark : pointsIn(record.marks)) {
    const auto beyond = [&](const Ball& ball) {
      return glm::distance(mark, ball.centre) - ball.radius;
    };
    const auto nearest = std::ranges::min_element(subject.features, {}, beyond);
    if (nearest != subject.features.end() && beyond(*nearest) <= kMarkSlackMm) {
      found.insert(&*nearest);
    } else if (std::ranges::all_of(strays, [&](const glm::dvec3& stray) {
                 return beyond({stray, kMarkSlackMm}) > kMarkSlackMm;
               })) {
      strays.push_back(mark);
    }
  }
  record.targets = static_cast<double>(subject.features.size());
  record.hits = static_cast<double>(found.size());
  record.falseAlarms = static_cast<double>(strays.size());
  record.answer = fmt::format("{} of {}, {} false", record.hits, record.targets, strays.size());
}

void scoreReach(Record& record, const Subject& subject) {
  record.correct = 0.0;
  if (record.marks.empty()) return;
  const glm::dvec3 target = pointsIn(record.points).at(0);
  const glm::dvec3 mark = pointsIn(record.marks).at(0);
  const glm::dvec3 eye = inverse(placementOf(record)).translation;
  record.errorMm = glm::distance(mark, target);
  record.errorDepthMm = glm::dot(mark - target, glm::normalize(target - eye));
  record.correct = record.errorMm <= 0.01 * record.level * subject.sizeMm() ? 1.0 : 0.0;
  record.answer = lengthText(record.errorMm) + " off";
}

}  // namespace

double Subject::sizeMm() const {
  const glm::dvec3 sides = boxRas.high - boxRas.low;
  return std::max({sides.x, sides.y, sides.z});
}

std::set<bool> sidesOfFeatures(const Stimulus& stimulus, const Subject& subject) {
  std::set<bool> sides;
  for (const Ball& ball : subject.features)
    sides.insert(ball.centre.x > stimulus.midlineMm.valueOr(subject.boxRas.centre().x));
  return sides;
}

Record recordOf(const Item& item, const Subject& subject) {
  const Step& step = *item.step;
  Record record;
  record.step = step.name;
  if (item.kind != Item::Kind::Trial) {
    record.task = kQuestionTask;
    record.question = item.question.name;
    return record;
  }
  record.task = infoOf(step.task).option.name;
  record.practice = step.practice ? 1.0 : 0.0;
  if (item.stimulus != nullptr) record.stimulus = item.stimulus->name;
  record.condition = item.condition->name;
  if (item.first != nullptr) record.first = item.first->name;
  record.stereo = item.condition->stereo ? 1.0 : 0.0;
  record.parallax = item.condition->parallax ? 1.0 : 0.0;
  record.level = item.level;
  if (item.staircase > 0) record.staircase = item.staircase;
  record.variant = item.variant;
  record.seed = item.seed;
  record.truth = truthOf(item, subject);
  record.dataHash = subject.hash;
  return record;
}

Record tryLayOut(const Item& item, const Subject& subject, const glm::dvec2& halfSizeM,
                 uint32_t salt) {
  Record record = recordOf(item, subject);
  if (item.kind != Item::Kind::Trial || item.step->task == Task::Polyps) return record;
  const Task task = item.step->task;
  if (isScreening(task)) {
    record.placement = numbersOf({kFocusRoom, kNoRotation, std::min(halfSizeM.x, halfSizeM.y)});
    return record;
  }
  Dice dice(compares(task) ? item.viewSeed : item.seed + (uint64_t{salt} << 32U));
  // Room for the shift that centres its two points.
  const double zoom = item.stimulus->zoom * (task == Task::Nearer ? 0.85 : 1.0);
  const Stimulus& stimulus = *item.stimulus;
  Side side = stimulus.from > 0 ? static_cast<Side>(stimulus.from - 1) : subject.usualSide;
  if (task == Task::Facing) side = Side::Anterior;
  Similarity base = placeToFit(subject.boxRas, side, halfSizeM);
  if (compares(task) && stimulus.from == 0 && subject.camera)
    base = placeForCamera(*subject.camera);
  const double turn = isSeenFromOpposite(item, subject, dice) ? 180.0 : 0.0;
  Search search{subject, about(kFocusRoom, rotationFromDegrees({turn, 0, 0}), zoom) * base,
                item.step->turnDegrees, dice, stimulus.name};

  if (task == Task::Nearer) {
    placeNearer(search, item, record);
  } else if (task == Task::Connected) {
    placeConnected(search, item, record);
  } else if (task == Task::Reach) {
    placeOne(search, [](const glm::dvec3&) { return true; }, record);
  } else if (task == Task::Side && subject.features.empty()) {
    const double outwards = item.flips(0) ? 1.0 : -1.0;
    placeOne(
        search,
        [&](const glm::dvec3& ras) {
          return outwards * (ras.x - midlineOf(item, subject)) > 0.08 * subject.sizeMm();
        },
        record);
  } else {
    record.placement = numbersOf(search.anyView());
    if (task == Task::Side) append(record.points, featureOf(item, subject).centre);
    if (task == Task::Side && stimulus.ringed) addRings(subject, kFocusDistanceM, record);
  }
  return record;
}

Record layOut(const Item& item, const Subject& subject, const glm::dvec2& halfSizeM,
              uint32_t salt) {
  // The first try has worked each time before the study began, so this many will not all fail.
  constexpr uint32_t kTries = 64;
  for (uint32_t tried = 1; tried < kTries; ++tried) {
    try {
      return tryLayOut(item, subject, halfSizeM, (salt * kTries) + tried);
    } catch (const Error&) {
      continue;
    }
  }
  return tryLayOut(item, subject, halfSizeM, salt * kTries);
}

std::vector<Option> choicesOf(const Item& item) {
  return item.kind == Item::Kind::Trial ? infoOf(item.step->task).choices : item.question.options();
}

void choose(Record& record, const Item& item, size_t index) {
  record.answer = choicesOf(item).at(index).name;
  if (!item.question.choices.empty()) {
    record.value = static_cast<double>(index);
  } else {
    record.value = parseNumber(record.answer).value_or(NAN);
  }
}

void score(Record& record, const Item& item, const Subject& subject) {
  if (item.kind != Item::Kind::Trial || record.status == kVoid) return;
  if (!record.truth.empty()) record.correct = record.answer == record.truth ? 1.0 : 0.0;
  if (item.step->task == Task::Polyps) scorePolyps(record, subject);
  if (item.step->task == Task::Reach) scoreReach(record, subject);
}

}  // namespace vergence::study
