#include "engine/study/log.h"

#include <fmt/chrono.h>
#include <nlohmann/json.hpp>

#include <algorithm>

#include "engine/core/error.h"
#include "engine/core/text.h"
#include "engine/data/fingerprint.h"
#include "engine/io/mapped_file.h"
#include "engine/io/output_file.h"
#include "engine/io/text/decode.h"
#include "engine/study/located_json.h"
#include "engine/study/protocol_file.h"

namespace vergence::study {
namespace {

namespace fs = std::filesystem;

constexpr int kLogVersion = 1;
constexpr std::string_view kLogFormat = "vergence-study-log";
constexpr const char* kProtocolFile = "protocol.json";
constexpr const char* kParticipantFile = "participant.json";
constexpr const char* kTrialsFile = "trials.csv";

bool isThere(const fs::path& path) {
  std::error_code ignored;
  return fs::exists(path, ignored);
}

std::string bytesIn(const fs::path& path) {
  std::error_code ignored;
  return isThere(path) && !fs::is_empty(path, ignored) ? std::string(MappedFile(path).bytes()) : "";
}

void keep(const fs::path& path, std::string_view bytes) {
  OutputFile file(path);
  file.write(bytes);
  file.sync();
  file.commit();
}

void makeFolder(const fs::path& folder) {
  std::error_code error;
  fs::create_directories(folder, error);
  if (!error) return;
  throw Error(folder.string(), "this folder cannot be made: " + error.message(),
              "Choose another place or name");
}

Participant readParticipant(const fs::path& path) {
  try {
    const Json stored = Json::parse(decodeText(bytesIn(path)));
    if (stored.at("format") != kLogFormat || stored.at("version") != kLogVersion)
      throw Error(path.string(), "it is of a later format", "Use the version that wrote it");
    return {stored.at("id"), std::max(stored.at("number").get<int>(), 1), stored.at("simulated"),
            stored.at("seed")};
  } catch (const Json::exception&) {
    throw Error(path.string(), "it is damaged", "Put back a copy of it");
  }
}

bool hasAnswered(const fs::path& folder) {
  std::error_code error;
  const uintmax_t bytes = fs::file_size(folder / kTrialsFile, error);
  return isThere(runPath(folder, 1)) || (!error && bytes > csvHeader().size());
}

std::vector<Sitting> sittingsIn(const fs::path& study) {
  std::vector<Sitting> sittings;
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(study, ignored)) {
    const fs::path& folder = entry.path();
    if (isThere(folder / kParticipantFile))
      sittings.push_back({readParticipant(folder / kParticipantFile), folder, {}});
  }
  std::ranges::sort(sittings, {}, [](const Sitting& one) {
    return std::pair(one.participant.number, one.participant.id);
  });
  return sittings;
}

std::string trackHeader() {
  std::string line = "run,row,seconds";
  for (const char* part : {"head", "left", "right"})
    line += fmt::format(",{0}_x,{0}_y,{0}_z,{0}_qx,{0}_qy,{0}_qz,{0}_qw", part);
  return line + ",pointer_x,pointer_y,pointer_z\n";
}

std::string trackLines(const Record& record, std::span<const TrackSample> track) {
  std::string lines;
  for (const TrackSample& sample : track) {
    lines += fmt::format("{},{},{:.4f}", record.run, record.row, sample.seconds);
    for (const auto& pose : {std::optional(sample.head), sample.hands[0], sample.hands[1]}) {
      Numbers numbers = numbersOf(pose.value_or(Similarity()));
      numbers.pop_back();
      lines += pose ? fmt::format(",{:.5f}", fmt::join(numbers, ",")) : ",,,,,,,";
    }
    const auto& at = sample.pointerRoom;
    lines += at ? fmt::format(",{:.5f},{:.5f},{:.5f}\n", at->x, at->y, at->z) : ",,,\n";
  }
  return lines;
}

}  // namespace

uint32_t seedFor(const Protocol& protocol, std::string_view id) {
  const std::string digits = fingerprint(fmt::format("{} {}", protocol.seed, id));
  return static_cast<uint32_t>(Dice(std::stoull(digits, nullptr, 16)).bits() >> 33U);
}

void checkId(std::string_view id) {
  constexpr size_t kLongest = 64;
  const auto letter = [](unsigned char c) {
    return c >= 0x80 || (c >= '0' && c <= '9') || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
  };
  const auto allowed = [&](char c) { return letter(c) || c == '-' || c == '_'; };
  if (!id.empty() && id.size() <= kLongest && letter(id.front()) &&
      std::ranges::all_of(id, allowed) && decodeText(id) == id)
    return;
  throw UsageError("participant", fmt::format("an id cannot be \"{}\"", excerpt(id)),
                   "Start it with a letter or a digit, and go on with those, - or _");
}

fs::path runPath(const fs::path& participantFolder, int run) {
  return participantFolder / fmt::format("run-{}.json", run);
}

Log::Log(const fs::path& folder, const Protocol& protocol, Participant participant)
    : folder_(folder / participant.id), participant_(std::move(participant)) {
  checkId(participant_.id);
  makeFolder(folder);
  enrol(folder, protocol);
  takeUpTrials();
}

void Log::enrol(const fs::path& study, const Protocol& protocol) {
  // Two who start at once must not get one number.
  Journal door(study / ".lock");
  door.lock(true);
  std::vector<Sitting> others = sittingsIn(study);
  // A mistyped id that was given up at once must not use up a number.
  std::erase_if(others, [](const Sitting& other) {
    return !hasAnswered(other.folder) && Journal(other.folder / ".lock").lock(false);
  });
  const fs::path copy = study / kProtocolFile;
  if (!isThere(copy)) {
    keep(copy, protocolText(protocol, fs::absolute(study).lexically_normal()));
  } else if (!sameDesign(readProtocol(copy), protocol)) {
    throw Error(study.string(), "it holds the results of another protocol",
                fmt::format("Give another folder, or run {}", copy.string()));
  }
  if (!others.empty() && others.front().participant.simulated != participant_.simulated) {
    throw Error(study.string(), "simulated observers and people cannot share a folder",
                "Give another one");
  }
  for (const Sitting& other : others) {
    const std::string& id = other.participant.id;
    if (id != participant_.id && lowered(id) == lowered(participant_.id)) {
      throw Error(folder_.string(), "its name differs from " + id + " only in case",
                  "Give that id, or another");
    }
  }
  const bool enrolled = isThere(folder_ / kParticipantFile);
  if (std::error_code ignored;
      fs::is_symlink(folder_, ignored) || (!enrolled && isThere(folder_ / kTrialsFile)))
    throw Error(folder_.string(), "something else has this name", "Give another id");
  makeFolder(folder_);
  if (!lock_.emplace(folder_ / ".lock").lock(false)) {
    throw Error(folder_.string(), "this participant is being run just now",
                "End that run first, or give another id");
  }
  if (enrolled && hasAnswered(folder_)) {
    const Participant known = readParticipant(folder_ / kParticipantFile);
    if (known.id != participant_.id ||
        (participant_.number > 0 && participant_.number != known.number)) {
      throw Error(folder_.string(), fmt::format("it is {}'s, number {}", known.id, known.number),
                  "Resume with that id and number, or give another id");
    }
    participant_ = known;
    return;
  }
  if (participant_.number == 0) {
    participant_.number = 1;
    for (const Sitting& other : others)
      participant_.number += other.participant.number == participant_.number ? 1 : 0;
  }
  participant_.seed = seedFor(protocol, participant_.id);
  keep(folder_ / kParticipantFile, storedText({{"format", kLogFormat},
                                               {"version", kLogVersion},
                                               {"id", participant_.id},
                                               {"number", participant_.number},
                                               {"seed", participant_.seed},
                                               {"simulated", participant_.simulated}}));
}

void Log::takeUpTrials() {
  const fs::path path = folder_ / kTrialsFile;
  const std::string bytes = bytesIn(path);
  earlier_ = parseLog(bytes, path);
  std::string whole = csvHeader();
  for (const Record& record : earlier_) whole += csvLine(record);
  if (!earlier_.empty()) rows_ = earlier_.back().row;
  while (isThere(runPath(folder_, run_))) ++run_;
  // Nothing can be added to half a line, or to what a spreadsheet has made of the file.
  if (bytes != whole) {
    if (!bytes.empty()) keep(folder_ / fmt::format("trials-before-run-{}.txt", run_), bytes);
    keep(path, whole);
  }
  trials_.emplace(path);
}

void Log::describeRun(std::string_view json) const {
  keep(runPath(folder_, run_), json);
}

void Log::append(Record& record, std::span<const TrackSample> track) {
  record.participant = participant_.id;
  record.simulated = participant_.simulated ? 1.0 : 0.0;
  record.run = run_;
  record.row = rows_ + 1.0;
  record.version = VERGENCE_VERSION;
  record.time = fmt::format("{:%FT%TZ}", fmt::gmtime(std::time(nullptr)));
  if (trials_) trials_->append(csvLine(record), !participant_.simulated);
  rows_ = record.row;
  if (track.empty()) return;
  // A file for each run, so that none goes on from half a line.
  if (!tracks_) tracks_.emplace(folder_ / fmt::format("tracks-{}.csv", run_)).append(trackHeader());
  tracks_->append(trackLines(record, track));
}

Results readResults(const fs::path& folder) {
  if (!isThere(folder / kProtocolFile)) {
    throw Error(folder.string(), "this is not a study's folder",
                "Give the one that participants have been run into");
  }
  Results results{readProtocol(folder / kProtocolFile), sittingsIn(folder)};
  std::set<std::string> ids;
  for (Sitting& sitting : results.sittings) {
    const fs::path path = sitting.folder / kTrialsFile;
    if (!ids.insert(sitting.participant.id).second) {
      throw Error(sitting.folder.string(), "another folder holds a participant with the same id",
                  "Move the copy out of the study's folder");
    }
    sitting.records = parseLog(bytesIn(path), path);
    // A spreadsheet makes 7 of 007.
    for (Record& record : sitting.records) record.participant = sitting.participant.id;
  }
  std::erase_if(results.sittings, [](const Sitting& one) { return one.records.empty(); });
  return results;
}

Outcome outcomeOf(const Record& record) {
  if (record.status == kVoid) return Outcome::Void;
  return record.correct == 0.0 ? Outcome::Wrong : Outcome::Right;
}

void catchUp(Schedule& schedule, std::span<const Record> records, const std::string& name) {
  for (const Record& record : records) {
    while (schedule.current() != nullptr && schedule.current()->kind == Item::Kind::Page)
      schedule.advance();
    const Item* item = schedule.current();
    if (item == nullptr || item->step->name != record.step ||
        (item->kind == Item::Kind::Trial ? item->seed != record.seed
                                         : item->question.name != record.question)) {
      throw Error(name,
                  fmt::format("row {} is not what the protocol has at that point", record.row),
                  "Put back the log and the protocol as they were written");
    }
    schedule.advance(outcomeOf(record));
  }
}

bool isFinished(Schedule schedule) {
  while (schedule.current() != nullptr && schedule.current()->kind == Item::Kind::Page)
    schedule.advance();
  return schedule.current() == nullptr;
}

}  // namespace vergence::study
