// What the files that declare the command line share.
#pragma once

#include <CLI/CLI.hpp>

#include "app/commands/commands.h"

namespace vergence {

struct Arguments {
  PictureOptions picture;
  FlightOptions flight;
  std::string xr = "auto";
  std::string source;
  std::string output;
  std::string stats;
  std::string moving;
  std::string moved;
  int frames = 12;
  WriteOptions writing;
  TraceOptions tracing;
  StudyOptions study;
  bool json = false;
  std::string helpFormat = "text";
  bool markdown = false;
};

/// Short forms of --set share its list, so that whichever comes last wins.
inline void addShortForm(CLI::App& command, PictureOptions& options, const char* flag,
                         const std::string& key, const char* value, const char* help) {
  const CLI::callback_t add = [&options, key](const CLI::results_t& texts) {
    options.settings.push_back(key + texts.back());
    return true;
  };
  command.add_option(flag, add, help)->type_name(value)->trigger_on_parse();
}

inline void addXrOption(CLI::App& command, Arguments& given) {
  command
      .add_option("--xr", given.xr,
                  "Use a headset: if there is one (auto), or fail (on), or not (off)")
      ->check(CLI::IsMember({"auto", "on", "off"}));
}

void addHelpCommand(CLI::App& app, Arguments& given);
void addStudyCommands(CLI::App& app, Arguments& given);

}  // namespace vergence
