// itk_filter bilateral|diffusion 2|3 X Y Z RADIUS SIGMA CONTRAST <IN >OUT
//
// Filters raw floats with ITK. In two dimensions Z must be 1. Diffusion takes RADIUS steps.

// clang-format off
#include "engine/volume/itk/itk_compiler.h"
// clang-format on

#include <itkBilateralImageFilter.h>
#include <itkGradientAnisotropicDiffusionImageFilter.h>

#include <cstdio>
#include <string>
#include <vector>

namespace {

template <unsigned Dimensions>
bool filterRaw(const std::vector<std::string>& given) {
  using Image = itk::Image<float, Dimensions>;
  typename Image::SizeType size;
  for (unsigned axis = 0; axis < Dimensions; ++axis) size[axis] = std::stoul(given.at(3 + axis));
  const auto image = Image::New();
  image->SetRegions(size);
  image->Allocate();
  const size_t count = image->GetPixelContainer()->Size();
  if (std::fread(image->GetBufferPointer(), sizeof(float), count, stdin) != count) return false;

  const auto write = [&](const auto& filter) {
    filter->SetInput(image);
    filter->Update();
    return std::fwrite(filter->GetOutput()->GetBufferPointer(), sizeof(float), count, stdout) ==
           count;
  };
  if (given.at(1) == "bilateral") {
    const auto filter = itk::BilateralImageFilter<Image, Image>::New();
    filter->SetAutomaticKernelSize(false);
    filter->SetRadius(std::stoul(given.at(6)));
    filter->SetDomainSigma(std::stod(given.at(7)));
    filter->SetRangeSigma(std::stod(given.at(8)));
    filter->SetNumberOfRangeGaussianSamples(100000);
    return write(filter);
  }
  const auto filter = itk::GradientAnisotropicDiffusionImageFilter<Image, Image>::New();
  filter->SetNumberOfIterations(std::stoul(given.at(6)));
  filter->SetTimeStep(Dimensions == 3 ? 0.0625 : 0.125);
  filter->SetConductanceParameter(1.0);
  filter->SetFixedAverageGradientMagnitude(std::stod(given.at(8)));
  return write(filter);
}

}  // namespace

int main(int argc, char** argv) try {
  const std::vector<std::string> given(argv, argv + argc);
  return (given.at(2) == "2" ? filterRaw<2>(given) : filterRaw<3>(given)) ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
