#include <fmt/format.h>

#include <csignal>

#include "app/arguments.h"
#include "engine/core/error.h"
#include "engine/phantom/phantoms.h"

namespace vergence {
namespace {

constexpr int kFailure = 1;
constexpr int kBadUsage = 2;

void addReadOptions(CLI::App& command, PictureOptions& options) {
  addShortForm(command, options, "--series", "open.series=", "N",
               "Which DICOM series, as `info` lists them");
  addShortForm(command, options, "--spacing", "open.spacing=", "X,Y,Z",
               "Supplies or overrides the spacing, in mm");
  addShortForm(command, options, "--set", "", "KEY=VALUE",
               "Any setting; `vergence settings` lists them");
  command.add_option("--look-in", options.lookIn, "Where a case's missing files are")
      ->type_name("FOLDER")
      ->check(CLI::ExistingDirectory.description(""));
}

void addOneSource(CLI::App& command, PictureOptions& options, const char* name) {
  command
      .add_option_function<std::string>(
          name, [&options](const std::string& source) { options.sources = {source}; },
          "A file, a folder of DICOM or slices, a store, a case, or demo:NAME")
      ->required();
  addReadOptions(command, options);
}

void addPictureOptions(CLI::App& command, PictureOptions& options) {
  command
      .add_option("FILE", options.sources,
                  "Scans or their folders, label maps, meshes, trees, a case, or demo:NAME")
      ->take_all();
  addShortForm(
      command, options, "--mode", "mode=", "MODE",
      "mip, analytic-mip, demip, demip-sphere, lmip, mida, dvr, objects, skull-peel, lumen, ...");
  addShortForm(command, options, "--window", "window=", "LOW,HIGH",
               "The values shown as black and white");
  command.add_option("--eye", options.eye, "The point between the eyes, in RAS mm")
      ->type_name("X,Y,Z");
  command.add_option("--target", options.target, "The point looked at, which has no parallax")
      ->type_name("X,Y,Z");
  command.add_option("--up", options.up, "The direction that is up")->type_name("X,Y,Z");
  addShortForm(command, options, "--fov", "view.fov=", "DEGREES", "The vertical field of view");
  command.add_option("--size", options.size, "The pixels of one eye")->type_name("WxH");
  addShortForm(command, options, "--stereo", "stereo=", "FORMAT",
               "mono, side-by-side, top-bottom, cross-eyed, anaglyph, interlaced or quad-buffer");
  addShortForm(command, options, "--eye-separation", "stereo.eye_separation=", "MM",
               "In the scan's millimetres");
  addReadOptions(command, options);
}

void addLumenCommands(CLI::App& app, Arguments& given) {
  CLI::App* centerline =
      app.add_subcommand("centerline", "Find the path through a colon, airways or vessels");
  addOneSource(*centerline, given.picture, "FILE");
  centerline->add_option("-o,--output", given.output, "The CSV to write: x,y,z,radius,branch")
      ->required();
  centerline->add_flag("--json", given.json, "Print JSON");
  centerline->callback([&] { runCenterline(given.picture, given.output, given.json); });

  FlightOptions& flight = given.flight;
  CLI::App* fly = app.add_subcommand(
      "flythrough", "Fly along that path and back, or along a case's endoscope path");
  addPictureOptions(*fly, given.picture);
  fly->get_option("FILE")->required();
  for (const char* flag : {"--eye", "--target", "--up", "--window"})
    fly->remove_option(fly->get_option(flag));
  fly->add_option("--report", flight.report, "A JSON file for the coverage and the missed patches");
  fly->add_option("--video", flight.video, "A video for ffmpeg to write, such as OUT.mp4");
  fly->add_option("--fps", flight.framesPerSecond, "The video's frames a second")
      ->check(CLI::Range(1, 240));
  fly->add_flag("--one-way", flight.oneWay, "Do not fly back");
  fly->add_option("--bookmarks", flight.bookmarks,
                  "A CSV file for the bookmarks saved with this scan");
  fly->add_option("--measure", flight.measured, "Measure the polyp nearest to a point, in RAS mm")
      ->type_name("X,Y,Z")
      ->allow_extra_args(false)
      ->take_all();
  fly->add_flag("--json", given.json, "Print the report as JSON");
  fly->callback([&] { runFlythrough(given.picture, given.flight, given.json); });
}

void addPlanningCommands(CLI::App& app, Arguments& given) {
  CLI::App* align = app.add_subcommand("register", "Find the rigid motion that aligns two scans");
  addOneSource(*align, given.picture, "FIXED");
  align->add_option("MOVING", given.moving, "The scan to be moved onto it")->required();
  align->add_option("-o,--output", given.output, "The JSON to write: fixed_from_moving, in RAS mm")
      ->required();
  align->add_option("--moved", given.moved,
                    "A .nii.gz or .nrrd for the same voxels, in their new place");
  align->add_flag("--json", given.json, "Print JSON");
  align->callback([&] {
    given.picture.sources.push_back(given.moving);
    runRegister(given.picture, given.output, given.moved, given.json);
  });

  CLI::App* save = app.add_subcommand("case", "Save files, settings and a view as a case");
  addPictureOptions(*save, given.picture);
  save->get_option("FILE")->required();
  save->add_option("-o,--output", given.output, "The JSON to write")->required();
  save->callback([&] { runCase(given.picture, given.output); });
}

CLI::App* addRewriting(CLI::App& app, Arguments& given, const char* name, const char* help) {
  using enum zarr::Compressor;
  const std::map<std::string, zarr::Compressor> compressors{
      {"blosc", Blosc}, {"zstd", Zstd}, {"gzip", Gzip}, {"raw", Raw}};
  CLI::App* command = app.add_subcommand(name, help);
  addOneSource(*command, given.picture, "IN");
  command->add_option("OUT", given.output, "The file to write")->required();
  command
      ->add_option_function<std::string>(
          "--compressor",
          [&given, compressors](const std::string& chosen) {
            given.writing.compressor = compressors.at(chosen);
          },
          "For the chunks of a store; blosc unless given")
      ->check(CLI::IsMember({"blosc", "zstd", "gzip", "raw"}));
  return command;
}

void addVoxelCommands(CLI::App& app, Arguments& given) {
  CLI::App* convert =
      addRewriting(app, given, "convert",
                   "Write a volume as .nii.gz, .nrrd or .ome.zarr, or a tree as .swc or .vtree");
  convert->add_flag("--keep-shear", given.writing.keepShear,
                    "Write a tilted scan to NIfTI as it is, which ITK cannot read");
  convert->callback([&] { runConvert(given.picture, given.output, given.writing); });

  CLI::App* filter = addRewriting(
      app, given, "filter",
      "Denoise a volume or measure its edges, by --set filter.denoise and filter.edges");
  filter->add_flag("--json", given.json, "Print the device and the time, as JSON");
  filter->callback([&] { runFilter(given.picture, given.output, given.writing, given.json); });

  CLI::App* trace =
      app.add_subcommand("trace", "Follow processes through the sections of a micrograph");
  addOneSource(*trace, given.picture, "FILE");
  trace
      ->add_option("--at", given.tracing.outlines,
                   "A point within one, or its rough outline as \"X,Y,Z X,Y,Z ...\", in RAS mm")
      ->type_name("X,Y,Z")
      ->allow_extra_args(false)
      ->take_all();
  trace->add_option("--sections", given.tracing.mostSections, "At most this many each way")
      ->check(CLI::Range(0, 1000000));
  trace->add_option("-o,--output", given.output, "The .swc to write, or a case's .json")
      ->required();
  trace->add_flag("--json", given.json, "Print the ellipses as JSON");
  trace->callback([&] { runTrace(given.picture, given.tracing, given.output, given.json); });
}

void addCommands(CLI::App& app, Arguments& given) {
  const auto addJson = [&](CLI::App* command) {
    return command->add_flag("--json", given.json, "Print JSON");
  };

  CLI::App* render = app.add_subcommand("render", "Draw a picture, with no display");
  addPictureOptions(*render, given.picture);
  render->get_option("FILE")->required();
  render->add_option("-o,--output", given.output, "The PNG to write")->required();
  render->add_option("--stats", given.stats, "A JSON file for the frame's counts");
  render->callback([&] { runRender(given.picture, given.output, given.stats); });

  CLI::App* info = app.add_subcommand("info", "Say what a file holds");
  addOneSource(*info, given.picture, "FILE");
  addJson(info);
  info->callback([&] { runInfo(given.picture, given.json); });

  CLI::App* generate = app.add_subcommand("generate", "Write a phantom: " + phantomNames());
  generate->add_option("NAME", given.source, "Which phantom")->required();
  generate
      ->add_option(
          "-o,--output", given.output,
          "A .nii.gz, .nii, .nrrd or .ome.zarr to write; for head, also a case's .json; for "
          "coronary, a .vtree or .swc")
      ->required();
  addShortForm(*generate, given.picture, "--set", "", "KEY=VALUE",
               "coronary.segments or coronary.seed");
  generate->callback([&] { runGenerate(given.picture, given.source, given.output); });

  addLumenCommands(app, given);
  addPlanningCommands(app, given);
  addVoxelCommands(app, given);
  addStudyCommands(app, given);

  CLI::App* bench =
      app.add_subcommand("bench", "Time one orbit round a scan, or a flight through it");
  addPictureOptions(*bench, given.picture);
  bench->get_option("FILE")->required();
  bench->add_option("--frames", given.frames, "Frames in the orbit")->check(CLI::Range(1, 1000000));
  addJson(bench);
  bench->callback([&] { runBench(given.picture, given.frames, given.json); });

  CLI::App* settings = app.add_subcommand("settings", "List every setting");
  settings->add_flag("--markdown", given.markdown, "Print the reference page")
      ->excludes(addJson(settings));
  settings->callback([&] { runSettings(given.json, given.markdown); });

  addHelpCommand(app, given);
  app.add_subcommand("doctor", "Check OpenGL, the display, OpenXR and CUDA")->callback(runDoctor);
}

int run(int argc, char** argv) {
  CLI::App app("Explores medical scans in stereo. Research software; not a medical device.",
               "vergence");
  app.option_defaults()->take_last();
  app.set_version_flag("--version", "vergence " VERGENCE_VERSION);
  app.require_subcommand(0, 1);
  Arguments given;
  addPictureOptions(app, given.picture);
  addXrOption(app, given);
  addCommands(app, given);
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& request) {
    return app.exit(request);
  } catch (const CLI::ParseError& error) {
    fmt::print(stderr, "vergence: {}. See `vergence --help`.\n", error.what());
    return kBadUsage;
  }
  if (app.get_subcommands().empty()) runViewer(given.picture, given.xr);
  if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0) {
    throw Error("standard output", "it cannot be written", "Check where it leads");
  }
  return 0;
}

}  // namespace
}  // namespace vergence

int main(int argc, char** argv) {
  // A runtime that dies must show as a failed call on its socket, not end this process.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);  // And a limit on the size of files as a failed write.
  try {
    return vergence::run(argc, argv);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "vergence: %s\n", error.what());
    const bool usage = dynamic_cast<const vergence::UsageError*>(&error) != nullptr;
    return usage ? vergence::kBadUsage : vergence::kFailure;
  }
}
