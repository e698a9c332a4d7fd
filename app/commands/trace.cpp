#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "app/commands/picture_options.h"
#include "app/commands/report.h"
#include "app/viewer/notices.h"
#include "engine/core/error.h"
#include "engine/core/text.h"
#include "engine/scene/source.h"
#include "engine/trace/tracer.h"

namespace vergence {
namespace {

struct Followed {
  Trace trace;
  std::array<std::string_view, 2>
      ends{};  ///< Why it stopped, before its first section and after its last.
};

Followed followFrom(const Tracer& tracer, const TraceTip& seed, int mostSections,
                    Progress& progress) {
  Followed followed{{{seed.ellipse}}};
  std::vector<Ellipse>& sections = followed.trace.sections;
  for (const bool backwards : {true, false}) {
    std::string_view& end = followed.ends.at(backwards ? 0 : 1) = "sections";
    TraceTip tip = seed;
    for (int i = 0; i < mostSections; ++i) {
      const TraceStep step = tracer.advance(tip, backwards, progress);
      if (const auto* why = std::get_if<TraceEnd>(&step)) {
        end = *why == TraceEnd::VolumeEnds ? "volume" : "lost";
        break;
      }
      tip = std::get<TraceTip>(step);
      sections.insert(backwards ? sections.begin() : sections.end(), tip.ellipse);
      followed.trace.seed += backwards ? 1 : 0;
    }
  }
  return followed;
}

std::vector<glm::dvec3> outlineOf(const std::string& text) {
  std::vector<glm::dvec3> points;
  for (const std::string_view one : split(text, "; "))
    points.push_back(pointOf("--at", std::string(one)).value_or(glm::dvec3()));
  if (points.empty()) throw UsageError("--at", "it is empty", "Give X,Y,Z, or several of them");
  return points;
}

Json describeTrace(const Trace& trace, const Similarity& placement) {
  Json sections = Json::array();
  for (const auto& [centre, major, minor] : trace.sections) {
    sections.push_back({{"centre", listOf(placement * centre)},
                        {"major", listOf(placement.rotation * major)},
                        {"minor", listOf(placement.rotation * minor)}});
  }
  return {{"length", trace.lengthMm()}, {"seed", trace.seed}, {"sections", sections}};
}

}  // namespace

void runTrace(const PictureOptions& options, const TraceOptions& tracing, const std::string& output,
              bool json) {
  if (!isCaseName(output) && !lowered(output).ends_with(".swc")) {
    throw UsageError(output, "traces are written as SWC, or as a case",
                     "End the name in .swc or .json");
  }
  // A case may be added to, but another's traces must not be replaced.
  if (std::error_code ignored;
      !isCaseName(output) || !std::filesystem::equivalent(options.sources.at(0), output, ignored))
    checkOutput(options, output, "");
  SceneSettings scene;
  ViewerSettings viewer;
  Case content = applyCaseAndSettings(options, scene, viewer);
  Part& part = *std::ranges::find(content.parts, shownPartOf(content, scene).source, &Part::source);
  checkPart(part, content.name, kLookInRemedy);
  Progress progress;
  const Dataset dataset =
      readFile(part.source, part.options, progress, {.stores = true, .whole = true});
  const std::string& name = dataset.provenance.name;
  const auto* volume = std::get_if<Volume>(&dataset.content);
  if (volume == nullptr) throw Error(name, "it has no voxels to trace in", "Give a volume");
  for (const std::string& warning : warningsOf(dataset.provenance))
    printNotice({Severity::Warning, warning});
  const Tracer tracer{
      dataset.unread ? dataset.unread->finest() : sourceOf({std::shared_ptr<void>(), volume}),
      headerOf(*volume), viewer.planning.brightMembranes};
  const Similarity placement = scene.fusion.scan(part.number).placement(volume->grid);

  Json traces = Json::array();
  for (const Trace& trace : part.traces) traces.push_back(describeTrace(trace, placement));
  for (const std::string& text : tracing.outlines) {
    std::vector<glm::dvec3> outline = outlineOf(text);
    for (glm::dvec3& point : outline) point = inverse(placement) * point;
    const TraceStep seed = tracer.start(outline, volume->grid.rasFromIndex[2], progress);
    if (const auto* why = std::get_if<TraceEnd>(&seed)) {
      const Box box = transformBox(toMatrix(placement), volume->grid.boundsRas());
      throw Error(name,
                  fmt::format("{} {}",
                              *why == TraceEnd::VolumeEnds ? "it does not reach"
                                                           : "no closed membrane was found round",
                              excerpt(text)),
                  fmt::format("Give a point within a process, or a rough outline of it, in RAS mm "
                              "between {:.4g} and {:.4g}",
                              fmt::join(listOf(box.low), ","), fmt::join(listOf(box.high), ",")));
    }
    const Followed followed =
        followFrom(tracer, std::get<TraceTip>(seed), tracing.mostSections, progress);
    part.traces.push_back(followed.trace);
    traces.push_back(describeTrace(followed.trace, placement));
    traces.back()["ends"] = followed.ends;
  }
  if (part.traces.empty())
    throw UsageError(name, "it has no traces", "Give --at X,Y,Z, or a case that has some");

  if (isCaseName(output)) {
    part.role = Part::Role::Scan;
    part.number = std::max(part.number, 1);
    content.settings = valuesOf(declare(scene));
    writeCase(output, {content, std::nullopt});
  } else {
    writeContent(output, treeOfTraces(part.traces, placement));
  }
  if (json) printReport({{"traces", traces}}, true);
  for (size_t i = 0; i < part.traces.size() && !json; ++i) {
    const bool lost = std::ranges::count(traces[i].value("ends", Json::array()), "lost") > 0;
    fmt::print("Trace {}: {} section(s), {}{}\n", i + 1, part.traces[i].sections.size(),
               lengthText(part.traces[i].lengthMm()), lost ? "; it lost its membrane" : "");
  }
}

}  // namespace vergence
