// A study's folder; docs/study-data.md describes it.
#pragma once

#include "engine/io/journal.h"
#include "engine/study/record.h"
#include "engine/study/schedule.h"

namespace vergence::study {

struct Participant {
  std::string id;
  int number = 0;  ///< From 1. With 0, a newcomer gets the first that is free.
  bool simulated = false;
  uint32_t seed = 0;
};

uint32_t seedFor(const Protocol& protocol, std::string_view id);

/// Throws UsageError unless the id is a plain name for a folder.
void checkId(std::string_view id);

/// Where the head and the hands were in one frame of a trial.
struct TrackSample {
  double seconds = 0.0;
  Similarity head;
  std::array<std::optional<Similarity>, 2> hands{};
  std::optional<glm::dvec3> pointerRoom{};
};

/// One participant's files, which no other process can write while this lives.
class Log {
 public:
  /// Makes the folders, or takes up what is there. Throws Error if they belong to another protocol,
  /// or if the participant is being run.
  Log(const std::filesystem::path& folder, const Protocol& protocol, Participant participant);

  const Participant& participant() const { return participant_; }
  const std::filesystem::path& folder() const { return folder_; }
  int run() const { return run_; }
  /// Those of earlier runs.
  const std::vector<Record>& earlier() const { return earlier_; }

  /// Keeps the JSON that describes this run. Call it before the first `append`.
  void describeRun(std::string_view json) const;
  /// Numbers the row, and returns when it is safe on the disk.
  void append(Record& record, std::span<const TrackSample> track);

 private:
  void enrol(const std::filesystem::path& study, const Protocol& protocol);
  void takeUpTrials();

  std::filesystem::path folder_;
  Participant participant_;
  std::optional<Journal> lock_;
  std::optional<Journal> trials_;
  std::optional<Journal> tracks_;
  std::vector<Record> earlier_;
  int run_ = 1;
  double rows_ = 0.0;
};

std::filesystem::path runPath(const std::filesystem::path& participantFolder, int run);

struct Sitting {
  Participant participant;
  std::filesystem::path folder;
  std::vector<Record> records;
};

struct Results {
  Protocol protocol;
  std::vector<Sitting> sittings;  ///< By their numbers.
};

/// Throws Error if it is not a study's folder, or is damaged.
Results readResults(const std::filesystem::path& folder);

Outcome outcomeOf(const Record& record);
/// Takes a fresh schedule past what has been logged. Throws an Error about `name` if the rows are
/// not what it deals.
void catchUp(Schedule& schedule, std::span<const Record> records, const std::string& name);
/// Whether nothing is left to be answered.
bool isFinished(Schedule schedule);

}  // namespace vergence::study
