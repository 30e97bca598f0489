# Sets RKDLEG_LANE_COUNT, RKDLEG_SIMD_FLAGS, RKDLEG_TUNING_FLAGS and RKDLEG_WITH_LIBMVEC from the
# options RKDLEG_ARCHITECTURE and RKDLEG_LANES.
include(CheckLibraryExists)

set(RKDLEG_SIMD_FLAGS -ffp-contract=fast -fno-math-errno)
if(RKDLEG_ARCHITECTURE)
  list(APPEND RKDLEG_SIMD_FLAGS -march=${RKDLEG_ARCHITECTURE})
endif()

execute_process(COMMAND ${CMAKE_CXX_COMPILER} ${RKDLEG_SIMD_FLAGS} -dM -E -x c++ /dev/null
  OUTPUT_VARIABLE macros RESULT_VARIABLE failed)
if(failed)
  message(FATAL_ERROR "The compiler does not know RKDLEG_ARCHITECTURE=${RKDLEG_ARCHITECTURE}. "
    "Give a value of its -march flag, or an empty one.")
elseif(macros MATCHES "define __AVX512F__ ")
  set(widths 1 2 4 8)
elseif(macros MATCHES "define __AVX__ ")
  set(widths 1 2 4)
elseif(macros MATCHES "define __SSE2__ ")
  set(widths 1 2)
else()
  set(widths 1)
endif()

if(RKDLEG_LANES STREQUAL "auto")
  list(GET widths -1 RKDLEG_LANE_COUNT)
elseif(RKDLEG_LANES IN_LIST widths)
  set(RKDLEG_LANE_COUNT ${RKDLEG_LANES})
else()
  list(JOIN widths ", " offered)
  message(FATAL_ERROR "RKDLEG_LANES is ${RKDLEG_LANES}. This processor offers ${offered}, or auto.")
endif()
message(STATUS "SIMD lanes: ${RKDLEG_LANE_COUNT}")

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
