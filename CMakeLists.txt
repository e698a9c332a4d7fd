cmake_minimum_required(VERSION 3.25)
project(Vergence VERSION 0.1.0 LANGUAGES C CXX)

option(VERGENCE_WERROR "Treat compiler warnings as errors" OFF)
option(VERGENCE_FUZZ "Build the libFuzzer targets; see scripts/fuzz" OFF)
option(VERGENCE_UNITY "Compile each folder as one unit: faster afresh, slower after an edit" ON)
option(VERGENCE_TESTS "Build the tests" OFF)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
# The engine also goes into a shared library, where nothing may replace its functions.
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
# Assertions guard against bugs, not input, and none is in an inner loop: releases keep them.
string(REPLACE "-DNDEBUG" "" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")

add_library(vergence_warnings INTERFACE)
target_compile_options(vergence_warnings INTERFACE
  -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion -Wnon-virtual-dtor
  -Wno-psabi $<$<BOOL:${VERGENCE_WERROR}>:-Werror>)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  # It reports an overflow inside fmt 9's header that cannot happen.
  target_compile_options(vergence_warnings INTERFACE -Wno-stringop-overflow)
endif()

add_compile_options($<$<COMPILE_LANGUAGE:CXX>:-fno-semantic-interposition>)

include(cmake/Cuda.cmake)
include(cmake/Dependencies.cmake)
include(cmake/Embed.cmake)
include(cmake/Unity.cmake)
add_subdirectory(kernels)
add_subdirectory(engine)
add_subdirectory(app)
add_subdirectory(package)
if(VERGENCE_TESTS)
  enable_testing()
  add_subdirectory(tests)
  include(cmake/LintUnits.cmake)
endif()
