// itk_reader IN RAW
//
// Reads NIfTI or NRRD with ITK, writes its voxels to RAW, and prints their type and then, for each
// axis, its size, origin and step in LPS.

// clang-format off
#include "engine/volume/itk/itk_compiler.h"
// clang-format on

#include <itkNiftiImageIO.h>
#include <itkNrrdImageIO.h>

#include <fstream>
#include <iostream>

int main(int argc, char** argv) try {
  if (argc != 3) return 2;
  itk::ImageIOBase::Pointer file = itk::NiftiImageIO::New().GetPointer();
  if (std::string_view(argv[1]).ends_with(".nrrd")) file = itk::NrrdImageIO::New().GetPointer();
  file->SetFileName(argv[1]);
  file->ReadImageInformation();
  std::cout.precision(17);
  std::cout << itk::ImageIOBase::GetComponentTypeAsString(file->GetComponentType()) << '\n';
  itk::ImageIORegion whole(3);
  for (unsigned axis = 0; axis < 3; ++axis) {
    whole.SetSize(axis, file->GetDimensions(axis));
    std::cout << file->GetDimensions(axis) << ' ' << file->GetOrigin(axis);
    for (const double part : file->GetDirection(axis))
      std::cout << ' ' << part * file->GetSpacing(axis);
    std::cout << '\n';
  }
  file->SetIORegion(whole);
  std::string voxels(file->GetImageSizeInBytes(), '\0');
  file->Read(voxels.data());
  std::ofstream(argv[2], std::ios::binary) << voxels;
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
