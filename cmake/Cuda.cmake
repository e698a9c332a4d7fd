include(CheckLanguage)
if(NOT DEFINED VERGENCE_CUDA)
  check_language(CUDA)
endif()
string(COMPARE NOTEQUAL "${CMAKE_CUDA_COMPILER}" "NOTFOUND" found)
option(VERGENCE_CUDA "Run filters with CUDA where there is a device; the default is whether nvcc is found" ${found})
if(VERGENCE_CUDA)
  # Turing's code, and PTX from which the driver makes that of any later GPU.
  set(CMAKE_CUDA_ARCHITECTURES 75 CACHE STRING "The GPUs to compile for")
  # Linked by name, and only where it is wanted.
  set(CMAKE_CUDA_RUNTIME_LIBRARY None)
  enable_language(CUDA)
  find_package(CUDAToolkit REQUIRED)
endif()
