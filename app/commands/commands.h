// One function for each command. Results go to standard output and warnings to standard error;
// failures are thrown.
#pragma once

#include <string>
#include <vector>

#include "engine/io/zarr/codecs.h"

namespace vergence {

/// The options of every command that reads or draws, as they were typed. Empty means not given.
struct PictureOptions {
  std::vector<std::string> sources;
  std::vector<std::string> settings;  ///< KEY=VALUE
  std::string eye;
  std::string target;
  std::string up;
  std::string size;
  std::string lookIn;
};

/// Empty names mean not wanted.
struct FlightOptions {
  std::string report;
  std::string video;
  std::string bookmarks;
  std::vector<std::string> measured;  ///< X,Y,Z
  int framesPerSecond = 30;
  bool oneWay = false;
};

struct WriteOptions {
  bool keepShear = false;
  zarr::Compressor compressor = zarr::Compressor::Blosc;
};

struct TraceOptions {
  std::vector<std::string> outlines;  ///< Each of one or more X,Y,Z.
  int mostSections = 100000;          ///< Each way.
};

struct StudyOptions {
  std::string protocol;
  std::string folder;
  std::string participant;
  int number = 0;
  bool console = false;
  int participants = 0;
  int studies = 200;
  std::string observer = "model";
  int row = 0;
  bool first = false;
  double atS = 0.0;
};

void runViewer(const PictureOptions& given, const std::string& xr);
void runRender(const PictureOptions& options, const std::string& output, const std::string& stats);
void runBench(const PictureOptions& options, int frames, bool json);
void runCenterline(const PictureOptions& options, const std::string& output, bool json);
void runFlythrough(const PictureOptions& options, const FlightOptions& flight, bool json);
void runCase(const PictureOptions& options, const std::string& output);
/// `moved` may be empty.
void runRegister(const PictureOptions& options, const std::string& output, const std::string& moved,
                 bool json);
void runInfo(const PictureOptions& options, bool json);
void runConvert(const PictureOptions& options, const std::string& output,
                const WriteOptions& writing);
void runFilter(const PictureOptions& options, const std::string& output,
               const WriteOptions& writing, bool json);
void runTrace(const PictureOptions& options, const TraceOptions& tracing, const std::string& output,
              bool json);
void runGenerate(const PictureOptions& options, const std::string& name, const std::string& output);
/// With no folder, it is a preview.
void runStudy(const PictureOptions& options, const StudyOptions& study, const std::string& xr);
void runStudyCheck(const PictureOptions& options, const StudyOptions& study,
                   const std::string& output);
void runStudySimulate(const StudyOptions& study, bool json);
void runStudyAnalyze(const StudyOptions& study, const std::string& output);
void runStudyRender(const PictureOptions& options, const StudyOptions& study,
                    const std::string& output);
void runSettings(bool json, bool markdown);
void runDoctor();

}  // namespace vergence
