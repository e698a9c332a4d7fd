// The help as text, as a man page and as bash's completion, all from the options themselves.
#include <fmt/format.h>

#include "app/arguments.h"
#include "app/viewer/viewer_settings.h"
#include "engine/phantom/phantoms.h"

namespace vergence {
namespace {

std::vector<const CLI::App*> commandsOf(const CLI::App& parent) {
  return parent.get_subcommands([](const CLI::App*) { return true; });
}

/// Each with its words after "vergence", and parents first.
std::vector<std::pair<std::string, const CLI::App*>> allCommands(const CLI::App& app) {
  std::vector<std::pair<std::string, const CLI::App*>> all{{"", &app}};
  for (const CLI::App* command : commandsOf(app)) {
    all.emplace_back(command->get_name(), command);
    for (const CLI::App* inner : commandsOf(*command))
      all.emplace_back(command->get_name() + " " + inner->get_name(), inner);
  }
  return all;
}

std::string roff(std::string_view text) {
  std::string escaped = "\\&";
  for (const char c : text) {
    if (c == '-' || c == '\\') escaped += '\\';
    if (c != '`') escaped += c == '\\' ? 'e' : c;
  }
  return escaped;
}

void printManPage(const CLI::App& app) {
  fmt::print(
      ".TH VERGENCE 1 \"\" \"Vergence {}\"\n.nh\n.ad l\n.SH NAME\nvergence \\- explore medical "
      "scans in stereo\n"
      ".SH SYNOPSIS\n.B vergence\n[\\fIFILE\\fR...] [\\fIOPTION\\fR...]\n.br\n.B vergence\n"
      "\\fICOMMAND\\fR [\\fIARGUMENT\\fR...]\n.SH DESCRIPTION\n{}\n.PP\n"
      "With no command, it opens a window, and the headset if there is one. "
      "With no file either, it offers demos and recent files.\n.SH OPTIONS\n",
      VERGENCE_VERSION, roff(app.get_description()));
  const auto all = allCommands(app);
  for (const auto& [words, command] : all) {
    if (!words.empty())
      fmt::print(".SS vergence {}\n{}.\n", words, roff(command->get_description()));
    for (const CLI::Option* option : command->get_options()) {
      if (option == command->get_help_ptr() && !words.empty()) continue;
      const bool valued = !option->get_positional() && option->get_type_size() > 0;
      fmt::print(".TP\n\\fB{}\\fR {}\n{}\n", roff(option->get_name(true, true)),
                 roff(valued ? option->get_type_name() : ""), roff(option->get_description()));
    }
    if (words.empty()) fmt::print(".SH COMMANDS\n");
  }
  fmt::print(
      ".SH EXIT STATUS\n0 for success, 1 for bad input or a failure, and 2 for bad usage.\n"
      ".SH SEE ALSO\nThe manual, in share/doc/vergence beside the program's bin folder.\n");
}

std::string namesOf(const Setting& setting) {
  std::string names;
  for (const Option& option : std::get<ChoiceField>(setting.field).options)
    names += option.name + " ";
  return names;
}

void printCompletion(const CLI::App& app) {
  SceneSettings scene;
  ViewerSettings viewer;
  const std::vector<Setting> settings = declare(scene, viewer);
  std::string keys;
  for (const Setting& setting : settings) keys += fmt::format("{}= ", setting.key);
  std::string demos;
  for (const Phantom& phantom : phantoms())
    demos += fmt::format("{}{} ", kPhantomPrefix, phantom.name);
  std::string cases;
  for (const auto& [words, command] : allCommands(app)) {
    std::string offered;
    for (const CLI::App* inner : commandsOf(*command)) offered += inner->get_name() + " ";
    std::string flags;
    for (const CLI::Option* option : command->get_options()) {
      for (const std::string& name : option->get_lnames()) flags += "--" + name + " ";
    }
    // The longest match must come first.
    cases.insert(0, fmt::format("    \"{}{}\"*) commands=\"{}\" flags=\"{}\" ;;\n", words,
                                words.empty() ? "" : " ", offered, flags));
  }
  fmt::print(R"bash(# Completion for vergence, in bash.
_vergence() {{
  local typed=${{COMP_LINE:0:COMP_POINT}} commands flags words
  local word=${{typed##* }}
  case "${{COMP_WORDS[*]:1:COMP_CWORD-1}} " in
{}  esac
  case $3 in
    --mode) words="{}" ;;
    --stereo) words="{}" ;;
    --xr) words="auto on off" ;;
    --set) words="{}" && compopt -o nospace 2>/dev/null ;;
    *) [[ $word == -* ]] && words=$flags || words=$commands ;;
  esac
  [[ $word == demo* ]] && words="{}"
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
  # Bash ends a word at a colon.
  [[ $word == demo:* && $COMP_WORDBREAKS == *:* ]] && COMPREPLY=("${{COMPREPLY[@]#demo:}}")
  return 0
}}
complete -o default -F _vergence vergence
)bash",
             cases, namesOf(findSetting(settings, "mode")),
             namesOf(findSetting(settings, "stereo")), keys, demos);
}

}  // namespace

void addHelpCommand(CLI::App& app, Arguments& given) {
  CLI::App* help = app.add_subcommand("help", "Print this help");
  help->add_option("--format", given.helpFormat, "As a man page, or as completion for bash")
      ->check(CLI::IsMember({"text", "man", "bash"}));
  help->callback([&] {
    if (given.helpFormat == "man") {
      printManPage(app);
    } else if (given.helpFormat == "bash") {
      printCompletion(app);
    } else {
      fmt::print("{}",
                 app.get_formatter()->make_help(&app, "vergence", CLI::AppFormatMode::Normal));
    }
  });
}

}  // namespace vergence
