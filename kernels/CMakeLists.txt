add_library(vergence_kernels STATIC cpu.cpp runner.cpp)
target_include_directories(vergence_kernels PUBLIC "${PROJECT_SOURCE_DIR}")
target_link_libraries(vergence_kernels PRIVATE vergence_warnings)
target_compile_options(vergence_kernels PRIVATE -ffp-contract=off)

# A program links one of these two, and nothing else differs between the builds.
add_library(vergence_no_cuda OBJECT no_cuda.cpp)
target_link_libraries(vergence_no_cuda PRIVATE vergence_kernels vergence_warnings)
if(NOT VERGENCE_CUDA)
  add_library(vergence_device ALIAS vergence_no_cuda)
  return()
endif()
add_library(vergence_cuda OBJECT cuda.cu)
target_include_directories(vergence_cuda PRIVATE "${PROJECT_SOURCE_DIR}")
set_target_properties(vergence_cuda PROPERTIES CUDA_STANDARD 17)
# Unfused, the arithmetic is the CPU's.
target_compile_options(vergence_cuda PRIVATE --fmad=false $<$<BOOL:${VERGENCE_WERROR}>:-Werror=all-warnings>)
target_link_libraries(vergence_cuda PUBLIC CUDA::cudart_static)
add_library(vergence_device ALIAS vergence_cuda)
