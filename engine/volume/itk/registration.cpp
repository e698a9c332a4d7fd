#include "engine/volume/itk/registration.h"

// It must precede ITK's own.
#include "engine/volume/itk/itk_image.h"
// clang-format off
#include <itkEuler3DTransform.h>
#include <itkMattesMutualInformationImageToImageMetricv4.h>
// clang-format on

#include <random>

#include "engine/core/error.h"
#include "engine/data/resample.h"
#include "engine/data/statistics.h"

namespace vergence {
namespace {

using Floats = itk::Image<float, 3>;
using Mattes = itk::MattesMutualInformationImageToImageMetricv4<Floats, Floats>;
using Rigid = itk::Euler3DTransform<double>;

/// Lengths are in units of the fixed scan's radius, so that a mouse is aligned as a head is.
struct Stage {
  double spacing = 0.0;
  size_t samples = 0;
  double firstStep = 0.0;
  double lastStep = 0.0;
};
constexpr std::array<Stage, 3> kStages{
    {{0.09, 6000, 0.06, 0.004}, {0.045, 20000, 0.02, 0.001}, {0.02, 60000, 0.008, 0.0004}}};

/// Averaged down to about that spacing. Outliers are clamped, or they would take most of the bins.
Raster<float> coarsened(const Volume& volume, double spacingMm, Progress& progress) {
  const glm::dvec3 wanted = glm::round(spacingMm / volume.grid.spacingMm());
  const glm::dvec3 most = glm::max(volume.grid.size / 8, 1);
  const Volume small = downsampled(volume, glm::clamp(wanted, glm::dvec3(1.0), most), progress);
  const Statistics statistics = measure(small);
  const double least = statistics.range.x;
  const double top = statistics.brightest > least ? statistics.brightest : statistics.range.y;
  return uprightRaster<float>(small, [&](float value) {
    return static_cast<float>(value > least ? (std::min<double>(value, top) - least) / (top - least)
                                            : 0.0);
  });
}

/// The centre of what is brighter than the background, and its radius of gyration. That is 0 for a
/// scan of one value.
Ball massOf(const Volume& volume, Progress& progress) {
  const Raster<float> raster =
      coarsened(volume, volume.grid.boundingBallRas().radius / 40, progress);
  glm::dvec4 sum(0.0);
  double count = 0.0;
  forEachIndex(glm::ivec3(0), raster.grid.size - 1, [&](const glm::ivec3& index) {
    if (raster[index] < 0.15F) return;
    const glm::dvec3 point = transformPoint(raster.grid.rasFromIndex, index);
    sum += glm::dvec4(point, glm::dot(point, point));
    ++count;
  });
  sum /= std::max(count, 1.0);
  const glm::dvec3 centre(sum);
  return {centre, std::sqrt(std::max(sum.w - glm::dot(centre, centre), 0.0))};
}

/// One stage's pictures, and the ascent on them.
class Climber {
 public:
  Climber(const Volume& fixed, const Volume& moving, const Ball& mass, const Stage& stage,
          Progress& progress)
      : mass_(mass), stage_(stage), progress_(progress) {
    constexpr int kBins = 40;
    const Raster<float> still = coarsened(fixed, stage.spacing * mass.radius, progress);
    // Off the voxels, or the metric would favour whichever pose makes the two grids coincide.
    const auto points = Mattes::FixedSampledPointSetType::New();
    std::mt19937 random;
    const auto share = [&] { return static_cast<double>(random()) / std::mt19937::max(); };
    for (size_t i = 0; i < stage.samples; ++i) {
      const glm::dvec3 index =
          glm::dvec3{share(), share(), share()} * glm::dvec3(still.grid.size - 1);
      const glm::dvec3 ras = transformPoint(still.grid.rasFromIndex, index);
      points->SetPoint(
          i, Mattes::FixedSampledPointSetType::PointType(std::array{ras.x, ras.y, ras.z}.data()));
    }
    transform_->SetCenter(Rigid::InputPointType(&mass.centre.x));
    metric_->SetFixedImage(toItk(still));
    metric_->SetMovingImage(toItk(coarsened(moving, stage.spacing * mass.radius, progress)));
    metric_->SetMovingTransform(transform_);
    metric_->SetFixedSampledPointSet(points);
    metric_->SetUseSampledPointSet(true);
    metric_->SetNumberOfHistogramBins(kBins);
    metric_->SetUseFixedImageGradientFilter(false);
    metric_->SetUseMovingImageGradientFilter(false);
    metric_->Initialize();
  }

  /// Steps of one length along the gradient, which halve whenever that turns back. A turn counts as
  /// far as it moves the scan's rim. The information is 0 if the scans do not overlap.
  Registration climb(const Similarity& start, double done) {
    constexpr int kMostSteps = 80;
    setPose(inverse(start));
    Registration result{start};
    itk::Vector<double, 6> before(0.0);
    double step = stage_.firstStep;
    for (int i = 0; i < kMostSteps && step > stage_.lastStep; ++i) {
      progress_.report(done, "Registering");
      double value = 0.0;
      Mattes::DerivativeType slope;
      try {
        metric_->GetValueAndDerivative(value, slope);
      } catch (const itk::ExceptionObject&) {
        return {start};
      }
      result = {inverse(pose()), -value,
                static_cast<double>(metric_->GetNumberOfValidPoints()) /
                    static_cast<double>(stage_.samples)};
      itk::Vector<double, 6> uphill;
      for (unsigned k = 0; k < 6; ++k) uphill[k] = slope[k] * unitOf(k);
      if (result.overlap < 0.01 || !std::isnormal(uphill.GetNorm())) return {start};
      uphill.Normalize();
      if (uphill * before < 0.0) step *= 0.6;
      before = uphill;
      Rigid::ParametersType parameters = transform_->GetParameters();
      for (unsigned k = 0; k < 6; ++k) parameters[k] += step * uphill[k] * unitOf(k);
      transform_->SetParameters(parameters);
    }
    return result;
  }

 private:
  /// Three angles, and then three lengths.
  double unitOf(unsigned parameter) const { return parameter < 3 ? 1.3 : mass_.radius; }

  void setPose(const Similarity& movingFromFixed) {
    const glm::dmat3 turn = glm::mat3_cast(glm::normalize(movingFromFixed.rotation));
    const glm::dvec3 shift = movingFromFixed * mass_.centre - mass_.centre;
    Rigid::MatrixType matrix;
    for (int i = 0; i < 9; ++i) matrix(i / 3, i % 3) = turn[i % 3][i / 3];
    transform_->SetMatrix(matrix, 1e-6);
    transform_->SetTranslation(Rigid::OutputVectorType(&shift.x));
  }

  Similarity pose() const {
    glm::dmat3 turn(1.0);
    for (int i = 0; i < 9; ++i) turn[i % 3][i / 3] = transform_->GetMatrix()(i / 3, i % 3);
    const Rigid::OutputVectorType& offset = transform_->GetOffset();
    return {{offset[0], offset[1], offset[2]}, glm::quat_cast(turn)};
  }

  Ball mass_;
  Stage stage_;
  Progress& progress_;
  Rigid::Pointer transform_ = Rigid::New();
  Mattes::Pointer metric_ = Mattes::New();
};

}  // namespace

Registration registerRigidly(const Volume& fixed, const Volume& moving, const Similarity& start,
                             std::string_view name, Progress& progress) {
  constexpr int kLeastVoxels = 4;
  itk::Object::GlobalWarningDisplayOff();
  const Ball mass = massOf(fixed, progress);
  const Ball movingMass = massOf(moving, progress);
  if (mass.radius == 0.0 || movingMass.radius == 0.0 ||
      glm::any(
          glm::lessThan(glm::min(fixed.grid.size, moving.grid.size), glm::ivec3(kLeastVoxels)))) {
    throw Error(name, "one of the two is blank or has under four slices, so they cannot be aligned",
                "Give two volumes of the same body");
  }
  std::vector<Registration> tries{{start}};
  for (const double nod : {0.0, -20.0, 20.0}) {
    // Between two examinations, a head differs most in how far it is tipped back.
    const glm::dquat turn = glm::angleAxis(glm::radians(nod), glm::dvec3(1, 0, 0)) * start.rotation;
    tries.push_back({{mass.centre - turn * movingMass.centre, turn}});
  }
  for (size_t stage = 0; stage < kStages.size(); ++stage) {
    Climber climber(fixed, moving, mass, kStages.at(stage), progress);
    for (Registration& one : tries)
      one = climber.climb(one.fixedFromMoving, static_cast<double>(stage) / kStages.size());
    // A sliver of overlap can be very informative, so its size counts too.
    std::ranges::sort(tries, std::greater(), [](const Registration& one) {
      return one.information * std::sqrt(one.overlap);
    });
    tries.resize(stage == 0 ? 2 : 1);
  }
  if (tries.front().information <= 0.0) {
    throw Error(name, "they have nothing in common that could align them",
                "Check that both are of the same body, and bring them closer by hand");
  }
  return tries.front();
}

}  // namespace vergence
