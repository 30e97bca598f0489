# Sets RKDLEG_LANE_COUNT, RKDLEG_MACHINE_FLAGS, RKDLEG_TUNING_FLAGS, RKDLEG_INSTRUCTIONS and
# RKDLEG_WITH_LIBMVEC from the options RKDLEG_ARCHITECTURE and RKDLEG_LANES, and from the C++ flags.
include(CheckLibraryExists)

# In the order of the command line. The directory's options are those of an enclosing project.
string(TOUPPER "${CMAKE_BUILD_TYPE}" type)
get_directory_property(options COMPILE_OPTIONS)
set(given " ${CMAKE_CXX_COMPILER_ARG1} ${CMAKE_CXX_FLAGS} ${CMAKE_CXX_FLAGS_${type}} ${options}")
string(REGEX REPLACE "[;:]" " " given "${given}")

set(architecture "${RKDLEG_ARCHITECTURE}")
if(given MATCHES ".* -march=([A-Za-z0-9_.+-]+)")
  set(architecture ${CMAKE_MATCH_1})
  if(RKDLEG_ARCHITECTURE AND NOT RKDLEG_ARCHITECTURE STREQUAL "auto"
      AND NOT RKDLEG_ARCHITECTURE STREQUAL architecture)
    message(FATAL_ERROR "RKDLEG_ARCHITECTURE is ${RKDLEG_ARCHITECTURE}, but the C++ flags have "
      "-march=${architecture}. Set RKDLEG_ARCHITECTURE=auto, or take -march out of CMAKE_CXX_FLAGS.")
  endif()
elseif(architecture STREQUAL "auto")
  set(architecture native)
endif()

# Switches such as -mavx2 or -mno-avx512f change the lanes too.
string(REGEX MATCHALL " -m(no-)?(sse|avx|fma)[a-z0-9.-]*" RKDLEG_MACHINE_FLAGS "${given}")
list(TRANSFORM RKDLEG_MACHINE_FLAGS STRIP)
if(architecture)
  list(PREPEND RKDLEG_MACHINE_FLAGS -march=${architecture})
endif()
list(JOIN RKDLEG_MACHINE_FLAGS " " RKDLEG_MACHINE)
if(NOT RKDLEG_MACHINE)
  set(RKDLEG_MACHINE "the compiler's default processor")
endif()

execute_process(COMMAND ${CMAKE_CXX_COMPILER} ${RKDLEG_MACHINE_FLAGS} -dM -E -x c++ /dev/null
  OUTPUT_VARIABLE macros RESULT_VARIABLE failed)
if(failed)
  message(FATAL_ERROR "The compiler does not know ${RKDLEG_MACHINE}. "
    "Set RKDLEG_ARCHITECTURE to a value of its -march flag, or to an empty one.")
elseif(macros MATCHES "define __AVX512F__ ")
  set(widths 1 2 4 8)
elseif(macros MATCHES "define __AVX__ ")
  set(widths 1 2 4)
elseif(macros MATCHES "define __SSE2__ ")
  set(widths 1 2)
else()
  set(widths 1)
endif()

# An interpreter would crash on a processor that lacks one of these.
set(RKDLEG_INSTRUCTIONS "")
foreach(name AVX AVX2 FMA BMI2 AVX512F AVX512DQ AVX512VL AVX512BW)
  if(macros MATCHES "define __${name}__ ")
    string(TOLOWER "${RKDLEG_INSTRUCTIONS} ${name}" RKDLEG_INSTRUCTIONS)
  endif()
endforeach()

if(RKDLEG_LANES STREQUAL "auto")
  list(GET widths -1 RKDLEG_LANE_COUNT)
elseif(RKDLEG_LANES IN_LIST widths)
  set(RKDLEG_LANE_COUNT ${RKDLEG_LANES})
else()
  list(JOIN widths ", " offered)
  message(FATAL_ERROR "RKDLEG_LANES is ${RKDLEG_LANES}. "
    "For ${RKDLEG_MACHINE}, choose ${offered}, or auto.")
endif()
message(STATUS "SIMD lanes: ${RKDLEG_LANE_COUNT}, for ${RKDLEG_MACHINE}")

# GCC copies structures in halves of a register, which stalls the next load of the whole. It also
# interleaves independent chains of arithmetic only when asked to.
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  set(RKDLEG_TUNING_FLAGS -fschedule-insns -fsched-pressure)
  if(CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 12 AND RKDLEG_LANE_COUNT GREATER 2)
    math(EXPR bits "64 * ${RKDLEG_LANE_COUNT}")
    list(APPEND RKDLEG_TUNING_FLAGS -mmove-max=${bits} -mstore-max=${bits})
  endif()
endif()

check_library_exists(mvec _ZGVbN2v_exp "" RKDLEG_WITH_LIBMVEC)
