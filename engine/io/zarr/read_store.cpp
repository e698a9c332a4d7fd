#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <algorithm>

#include "engine/core/error.h"
#include "engine/core/text.h"
#include "engine/io/voxel_data.h"
#include "engine/io/zarr/array.h"
#include "engine/io/zarr/store.h"

namespace vergence::zarr {
namespace {

namespace fs = std::filesystem;
using nlohmann::json;

/// From indices along x, y and z to the store's own units.
struct Scaling {
  glm::dvec3 scale{1.0};
  glm::dvec3 shift{0.0};
};

class StoreReader {
 public:
  explicit StoreReader(Reading& reading) : reading_(reading), folder_(reading.path) {}

  Pyramid read() && {
    findImage();
    const json image =
        attributes_.value("multiscales", json::parse(R"([{"datasets": [{"path": "."}]}])")).at(0);
    const json& datasets = image.at("datasets");
    const Array finest = arrayOf(datasets.at(0));
    readAxes(image, finest);
    const Scaling scaling = scalingOf(datasets.at(0), image);
    readHeader(finest, scaling, datasets.at(0).contains("coordinateTransformations"));
    addLevel(finest, glm::ivec3(0));
    for (size_t i = 1; i < datasets.size(); ++i) {
      try {
        offerLevel(arrayOf(datasets[i]), finest);
      } catch (const Error& error) {
        pyramid_.damage->add(error.what());
      }
    }
    readSummary(finest);
    return std::move(pyramid_);
  }

 private:
  void findImage() {
    std::error_code ignored;
    if (!fs::is_directory(folder_, ignored))
      throwUnreadable(folder_, fs::exists(folder_, ignored) ? ENOTDIR : ENOENT);
    attributes_ = readObject(folder_ / ".zattrs");
    if (attributes_.contains("bioformats2raw.layout")) {
      if (fs::exists(folder_ / "1", ignored)) {
        reading_.warn(
            "it holds several images, and this is the first; open its folder 1 for the next");
      }
      folder_ /= "0";
      attributes_ = readObject(folder_ / ".zattrs");
    }
    if (attributes_.is_null()) attributes_ = json::object();
    if (attributes_.contains("multiscales") || fs::exists(folder_ / ".zarray", ignored)) return;
    if (fs::exists(folder_ / "zarr.json", ignored)) {
      throw Error(reading_.path.string(), "this is a store of Zarr 3",
                  "Save it as OME-Zarr 0.4, which is Zarr 2");
    }
    throw Error(reading_.path.string(), "it has neither an array nor multiscales at its top",
                "Open the folder in it that holds the image");
  }

  Array arrayOf(const json& dataset) const {
    const fs::path path = dataset.at("path").get<std::string>();
    if (path.is_absolute() || std::ranges::count(path, fs::path("..")) > 0)
      reading_.malformed("one of its levels lies outside it");
    return readArray(path == "." ? folder_ : folder_ / path);
  }

  /// The last three are z, y and x, unless their names say otherwise. Any others count frames.
  void readAxes(const json& image, const Array& array) {
    const size_t rank = array.shape.size();
    json axes = image.value("axes", json::array());
    if (!axes.empty() && axes.size() != rank)
      reading_.malformed("its axes are not those of its array");
    for (json& axis : axes) {
      if (axis.is_string()) axis = {{"name", axis}};
    }
    const auto isSpace = [](const json& axis) {
      const std::string name = lowered(axis.value("name", ""));
      if (name == "x" || name == "y" || name == "z") return true;
      return axis.value("type", json()).is_null() ? name != "t" && name != "c"
                                                  : axis["type"] == "space";
    };
    const auto dimensions = axes.empty() ? rank : std::ranges::count_if(axes, isSpace);
    if (dimensions < 3) reading_.unsupported(fmt::format("a {}D image", dimensions));
    selection_ = {{rank - 1, rank - 2, rank - 3}, std::vector<int64_t>(rank)};
    std::array<size_t, 3> named{};
    for (size_t i = 0; i < 3; ++i) {
      named.at(i) =
          std::ranges::find(axes, std::string(1, "xyz"[i]),
                            [](const json& axis) { return lowered(axis.value("name", "")); }) -
          axes.begin();
    }
    if (std::ranges::max(named) < axes.size()) selection_.axes = named;
    for (int i = 0; i < 3 && !axes.empty(); ++i) {
      const json unit = axes[selection_.axes.at(i)].value("unit", json());
      mmPerUnit_[i] = unit.is_string() ? mmPerUnit(unit.get<std::string>()).value_or(0.0) : 0.0;
    }
    const auto isOther = [&](size_t axis) {
      return std::ranges::count(selection_.axes, axis) == 0;
    };
    double frames = 1.0;
    for (size_t axis = 0; axis < rank; ++axis)
      frames *= isOther(axis) ? static_cast<double>(array.shape[axis]) : 1.0;
    auto frame = static_cast<int64_t>(reading_.chooseFrame(frames));
    for (size_t axis = rank; axis-- > 0;) {
      if (isOther(axis)) {
        selection_.others[axis] =
            std::exchange(frame, frame / array.shape[axis]) % array.shape[axis];
      }
    }
  }

  Scaling scalingOf(const json& dataset, const json& image) const {
    Scaling scaling;
    for (const json* holder : {&dataset, &image}) {
      for (const json& step : holder->value("coordinateTransformations", json())) {
        const std::string type = step.at("type");
        if (type != "scale" && type != "translation") continue;
        const json& list = step.at(type);
        const auto& [x, y, z] = selection_.axes;
        const glm::dvec3 numbers(list.at(x).get<double>(), list.at(y).get<double>(),
                                 list.at(z).get<double>());
        scaling = type == "scale" ? Scaling{scaling.scale * numbers, scaling.shift * numbers}
                                  : Scaling{scaling.scale, scaling.shift + numbers};
      }
    }
    return scaling;
  }

  void readHeader(const Array& array, const Scaling& scaling, bool scaled) {
    const glm::bvec3 hasUnit = glm::greaterThan(mmPerUnit_, glm::dvec3(0.0));
    const glm::dvec3 mm = glm::mix(glm::dvec3(hasUnit.x ? mmPerUnit_.x : 1.0), mmPerUnit_, hasUnit);
    glm::dmat4 rasFromIndex = glm::scale(
        glm::translate(reading_.rasFromUnstated(), scaling.shift * mm), scaling.scale * mm);
    if (!scaled || !glm::all(hasUnit)) reading_.assumeSpacing(glm::abs(scaling.scale * mm));
    Volume& header = pyramid_.header;
    header.voxels = makeVoxels(array.type, 0);
    header.labels = attributes_.contains("image-label");
    own_ = attributes_.value("vergence", json());
    if (!own_.is_null()) {
      if (own_.at("version").get<double>() > kStoreVersion) {
        throw Error(reading_.path.string(), "this store is of a later format",
                    "Open it with the version that wrote it");
      }
      glm::dmat4 placed(1.0);
      for (int i = 0; i < 12; ++i)
        placed[i % 4][i / 4] = own_.at("ras_from_index").at(i / 4).at(i % 4);
      // Whoever corrects a spacing does it in OME's own scale.
      rasFromIndex =
          glm::scale(placed, glm::abs(scaling.scale * mm) / Grid{{}, placed}.spacingMm());
      if (own_.contains("padding")) header.padding = roundedTo(array.type, own_.at("padding"));
      reading_.statesLabels = true;
      header.labels = own_.value("labels", false);
    }
    header.grid = checkedGrid(reading_, selection_.of(array.shape), rasFromIndex);
  }

  void addLevel(const Array& array, const glm::ivec3& halvings) {
    pyramid_.levels.push_back(
        {halvings, sourceOf(array, selection_, pyramid_.cache,
                            reading_.deferral.whole ? nullptr : pyramid_.damage)});
  }

  /// It is of use if it is the finest level halved a whole number of times along each axis.
  void offerLevel(const Array& array, const Array& finest) {
    if (array.shape.size() != finest.shape.size() || array.type != finest.type) return;
    for (size_t axis = 0; axis < array.shape.size(); ++axis) {
      if (selection_.others[axis] >= array.shape[axis]) return;
    }
    const glm::dvec3 size = selection_.of(array.shape);
    const glm::ivec3 last = pyramid_.levels.back().halvings;
    glm::ivec3 halvings = last;
    const auto gap = [&] {
      return glm::dvec3(pyramid_.header.grid.size) / glm::exp2(glm::dvec3(halvings)) - size;
    };
    for (int i = 0; i < 3; ++i) {
      while (gap()[i] >= 1.0) ++halvings[i];
    }
    constexpr int kMostHalvings = 15;
    if (halvings != last && glm::all(glm::greaterThan(gap(), glm::dvec3(-1.0))) &&
        glm::all(glm::lessThanEqual(halvings, glm::ivec3(kMostHalvings)))) {
      addLevel(array, halvings);
    }
  }

  /// It only saves time, so a store that has lost it is as good as another program's.
  void readSummary(const Array& finest) {
    Summary& summary = pyramid_.summary;
    if (!own_.is_null() && own_.at("shape") == finest.shape) {
      try {
        const auto whole = [&](const char* name, VoxelType type, const glm::dvec3& most) {
          const Array array = readArray(folder_ / "summary" / name);
          if (array.shape.size() != 3 || array.type != type ||
              glm::any(glm::greaterThan(Selection().of(array.shape), most)))
            reading_.malformed("its summary is that of another volume");
          const VoxelSource source = sourceOf(array, {}, pyramid_.cache, nullptr);
          return Volume{{source.size}, source.read(source.whole(), reading_.progress)};
        };
        const Grid bricks{(pyramid_.header.grid.size + kBrickSide - 1) / kBrickSide};
        Volume peaks = whole("peaks", VoxelType::Float32, bricks.size);
        summary.sample = whole("sample", finest.type, {1 << 20, 1, 1}).voxels;
        if (own_.contains("range")) {
          const glm::dvec2 range(own_["range"].at(0).get<double>(),
                                 own_["range"].at(1).get<double>());
          if (range.x <= range.y) summary.range = range;
        }
        auto& values = std::get<std::vector<float>>(peaks.voxels);
        // A chunk of them that has gone reads as zeros, which would hide the volume.
        if (peaks.grid == bricks && summary.range &&
            std::ranges::max(values) >= summary.range->y - (1e-6 * std::abs(summary.range->y))) {
          summary.peaks.grid = bricks;
          summary.peaks.values = std::move(values);
        }
        return;
      } catch (const Error&) {
        reading_.warn(
            "its summary cannot be read, so nothing is culled by its values; convert it again");
      }
    }
    summary.sample =
        scatteredSample(pyramid_.finest(), selection_.of(finest.chunks), reading_.progress);
  }

  Reading& reading_;
  fs::path folder_;
  json attributes_;
  json own_;
  Selection selection_;
  glm::dvec3 mmPerUnit_{0.0};
  Pyramid pyramid_{.header = {},
                   .levels = {},
                   .cache = std::make_shared<ChunkCache>(reading_.deferral.cacheBytes)};
};

}  // namespace

bool isStoreName(const fs::path& path) {
  return lowered((path.has_filename() ? path : path.parent_path()).extension().string()) == ".zarr";
}

bool isStore(const fs::path& path) {
  std::error_code ignored;
  return isStoreName(path) ||
         std::ranges::any_of(std::array{".zarray", ".zgroup", ".zattrs", "zarr.json"},
                             [&](const char* name) { return fs::exists(path / name, ignored); });
}

Pyramid openStore(Reading& reading) {
  try {
    return StoreReader(reading).read();
  } catch (const json::exception& error) {
    reading.malformed(
        fmt::format("its .zattrs does not describe an image ({})", excerpt(error.what(), 160)));
  }
}

}  // namespace vergence::zarr
