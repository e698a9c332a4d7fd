#include "app/arguments.h"

namespace vergence {

void addStudyCommands(CLI::App& app, Arguments& given) {
  StudyOptions& study = given.study;
  CLI::App* group = app.add_subcommand("study", "Run a study of depth perception, and analyse it");
  group->require_subcommand(1);
  const CLI::Validator named(
      [](const std::string& text) { return text.empty() ? "it is empty" : ""; }, "");
  const auto add = [&](const char* name, const char* help, bool shown) {
    CLI::App* command = group->add_subcommand(name, help);
    command
        ->add_option("PROTOCOL", study.protocol,
                     "A .json file, or demip, vessel-depth or stereo-acuity")
        ->required();
    if (!shown) return command;
    addShortForm(*command, given.picture, "--stereo", "stereo=", "FORMAT",
                 "The monitor's stereo format");
    addShortForm(*command, given.picture, "--set", "", "KEY=VALUE",
                 "Any setting, such as screen.width or screen.distance");
    return command;
  };
  CLI::App* run = add("run", "Run one participant, or resume", true);
  run->add_option("--participant", study.participant, "Letters, digits, - and _")->required();
  run->add_option("--out", study.folder, "The study's folder")->required()->check(named);
  run->add_option("--number", study.number, "Which row of Williams squares; else the first unused")
      ->check(CLI::Range(1, 1000000));
  for (CLI::App* command : {run, add("preview", "Go through it, and log nothing", true)}) {
    command->add_option("--size", given.picture.size, "The pixels of one eye")->type_name("WxH");
    command->add_flag("--console", study.console,
                      "Beside a monitor, open a window for the experimenter");
    addXrOption(*command, given);
    command->callback([&] { runStudy(given.picture, given.study, given.xr); });
  }
  CLI::App* check = add("check", "Look for mistakes in a protocol and its data", true);
  check->add_option("-o,--output", given.output, "A copy to write, with every default filled in");
  check->callback([&] { runStudyCheck(given.picture, given.study, given.output); });

  CLI::App* simulate = add("simulate", "Run model observers, and estimate the power", false);
  simulate->add_option("--participants", study.participants, "How many")
      ->required()
      ->check(CLI::Range(1, 10000));
  simulate->add_option("--out", study.folder, "The folder for their logs")
      ->required()
      ->check(named);
  simulate->add_option("--studies", study.studies, "How often to repeat it all, for the power")
      ->check(CLI::Range(0, 100000));
  simulate
      ->add_option("--observer", study.observer,
                   "As the protocol assumes (model), or blind to depth (flat)")
      ->check(CLI::IsMember({"model", "flat"}));
  simulate->add_flag("--json", given.json, "Print JSON");
  simulate->callback([&] { runStudySimulate(given.study, given.json); });

  CLI::App* analyze = group->add_subcommand("analyze", "Write a report, and tidy tables beside it");
  CLI::App* render = group->add_subcommand("render", "Draw a logged trial again");
  for (CLI::App* command : {analyze, render}) {
    command->add_option("DIR", study.folder, "The study's folder")->required();
    command
        ->add_option("-o,--output", given.output,
                     command == render ? "The PNG to write" : "The .html to write")
        ->required();
  }
  analyze->callback([&] { runStudyAnalyze(given.study, given.output); });
  render->add_option("--participant", study.participant, "Whose")->required();
  render->add_option("--row", study.row, "From the log's column of that name")->required();
  render->add_flag("--first", study.first, "The reference, or the first of two pictures");
  render->add_option("--at", study.atS, "Seconds into a flight")->check(CLI::Range(0.0, 1e6));
  render->add_option("--look-in", given.picture.lookIn, "Where the stimuli are now")
      ->type_name("FOLDER");
  render->callback([&] { runStudyRender(given.picture, given.study, given.output); });
}

}  // namespace vergence
