cmake_minimum_required(VERSION 3.20)
include(cmake/debian_packages.cmake)
if(SKBUILD)
  rkdleg_require_debian_packages()

  # A compiler needs up to 2 GB, and pip would start one for each core.
  cmake_host_system_information(RESULT sizes QUERY AVAILABLE_PHYSICAL_MEMORY NUMBER_OF_LOGICAL_CORES)
  list(POP_FRONT sizes megabytes cores)
  math(EXPR jobs "${megabytes} / 2000")
  if(jobs LESS 1)
    set(jobs 1)
  elseif(jobs GREATER cores)
    set(jobs ${cores})
  endif()
  set_property(GLOBAL PROPERTY JOB_POOLS compilers=${jobs})
  set(CMAKE_JOB_POOL_COMPILE compilers)
endif()

project(rkdleg VERSION 0.2.0 LANGUAGES C CXX
  DESCRIPTION "The shallow water equations on the cubed sphere, by the RKDLEG method")

set(RKDLEG_MAX_DEGREE 5 CACHE STRING "Highest polynomial degree that is compiled, 1 to 8")
set(RKDLEG_LANES auto CACHE STRING "Doubles in a SIMD batch: auto, 1, 2, 4 or 8")
set(RKDLEG_ARCHITECTURE auto CACHE STRING
  "The compiler's -march: auto for that of the C++ flags, or else native; empty for its default")
option(RKDLEG_PYTHON_PACKAGE "Build the Python package" OFF)
option(RKDLEG_TESTS "Build the tests" OFF)
option(RKDLEG_BENCHMARKS "Build the benchmarks" OFF)
option(RKDLEG_WERROR "Treat warnings as errors" OFF)

if(NOT RKDLEG_MAX_DEGREE MATCHES "^[1-8]$")
  message(FATAL_ERROR "RKDLEG_MAX_DEGREE is ${RKDLEG_MAX_DEGREE}. Choose 1 to 8.")
endif()
if(NOT CMAKE_BUILD_TYPE AND CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Release or Debug" FORCE)
endif()
if(NOT CMAKE_BUILD_TYPE)
  # As part of a project that has no build type. Unoptimised, the kernels are of no use.
  add_compile_options(-O3 -DNDEBUG)
endif()
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_EXTENSIONS OFF)

include(GNUInstallDirs)
include(cmake/simd.cmake)
include(cmake/own_architecture.cmake)

include(cmake/deal_ii.cmake)
find_package(CLI11 REQUIRED)
find_package(ZLIB REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(muparser REQUIRED IMPORTED_TARGET muparser)
pkg_check_modules(netcdf REQUIRED IMPORTED_TARGET netcdf)
pkg_check_modules(sharp REQUIRED IMPORTED_TARGET libsharp)
find_library(UDUNITS_LIBRARY udunits2 REQUIRED)
find_path(UDUNITS_INCLUDE_DIR udunits2.h PATH_SUFFIXES udunits2 REQUIRED)
find_package(nlohmann_json 3 REQUIRED)

configure_file(cmake/config.h.in include/rkdleg/base/config.h)

add_library(rkdleg_warnings INTERFACE)
target_compile_options(rkdleg_warnings INTERFACE -Wall -Wextra $<$<BOOL:${RKDLEG_WERROR}>:-Werror>)

# Debian's Python packages serve its own interpreter, which need not be the first on the path.
find_program(RKDLEG_PYTHON python3 HINTS /usr/bin REQUIRED)

add_subdirectory(source)
add_subdirectory(python)
include(cmake/package.cmake)

if(RKDLEG_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(RKDLEG_BENCHMARKS)
  add_subdirectory(benchmarks)
endif()
