# The slowest unit comes first, so that it does not finish last.
add_library(rkdleg_library STATIC mesh/matrix_free_instantiations.cc)
add_library(rkdleg::rkdleg ALIAS rkdleg_library)
set_target_properties(rkdleg_library PROPERTIES OUTPUT_NAME rkdleg EXPORT_NAME rkdleg
  POSITION_INDEPENDENT_CODE ON)

# It serves the set-up only, and optimising it harder just lengthens the build.
set_source_files_properties(mesh/matrix_free_instantiations.cc PROPERTIES
  COMPILE_OPTIONS $<$<NOT:$<CONFIG:Debug>>:-O1> SKIP_PRECOMPILE_HEADERS ON
  SKIP_UNITY_BUILD_INCLUSION ON)

include(${PROJECT_SOURCE_DIR}/cmake/units.cmake)

target_include_directories(rkdleg_library
  PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<BUILD_INTERFACE:${PROJECT_BINARY_DIR}/include>
    $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>
  PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})

# Users' targets may have sources in other languages, and a -march of their own.
set(cxx $<COMPILE_LANGUAGE:CXX>)
set(no_own_architecture $<NOT:$<BOOL:$<TARGET_PROPERTY:RKDLEG_OWN_ARCHITECTURE>>>)
target_compile_options(rkdleg_library
  PUBLIC "$<${cxx}:-ffp-contract=fast;-fno-math-errno>"
  PRIVATE ${RKDLEG_MACHINE_FLAGS} ${RKDLEG_TUNING_FLAGS}
  INTERFACE "$<$<AND:${cxx},${no_own_architecture}>:${RKDLEG_MACHINE_FLAGS}>")

# GCC 12's AVX-512 intrinsics mark an unused operand by initialising it with itself, and -Wall then
# warns of each. A pragma would not outlast the precompiled header.
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION MATCHES "^12")
  target_compile_options(rkdleg_library PUBLIC $<${cxx}:-Wno-init-self>)
endif()

# simd.h must precede every deal.II header: it is forced in, here as the precompiled header's start.
target_compile_options(rkdleg_library INTERFACE "$<${cxx}:SHELL:-include rkdleg/base/simd.h>")
target_precompile_headers(rkdleg_library PRIVATE precompiled.h)
target_compile_features(rkdleg_library PUBLIC cxx_std_17)

rkdleg_link_deal_ii(rkdleg_library)
if(NOT UDUNITS_INCLUDE_DIR IN_LIST DEAL_II_INCLUDE_DIRS)
  target_include_directories(rkdleg_library SYSTEM PRIVATE ${UDUNITS_INCLUDE_DIR})
endif()

# A deal.II that is used from its build folder puts its bundled muParser on the include path. That
# copy has another namespace and layout than the one that is linked here, whose header must win.
find_file(MUPARSER_HEADER muParser.h HINTS ${muparser_INCLUDEDIR} ${muparser_INCLUDE_DIRS} REQUIRED)
file(CONFIGURE OUTPUT muparser/muParser.h
  CONTENT "#pragma GCC system_header\n#include \"@MUPARSER_HEADER@\"\n" @ONLY)
target_include_directories(rkdleg_library PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/muparser)

# The installed package names these libraries by their paths, and so need not find them.
foreach(target rkdleg_warnings CLI11::CLI11 PkgConfig::muparser ZLIB::ZLIB PkgConfig::netcdf
    PkgConfig::sharp nlohmann_json::nlohmann_json)
  target_link_libraries(rkdleg_library PRIVATE $<BUILD_INTERFACE:${target}>)
endforeach()
target_link_libraries(rkdleg_library
  PUBLIC $<$<BOOL:${RKDLEG_WITH_LIBMVEC}>:mvec>
  PRIVATE ${muparser_LINK_LIBRARIES} ${ZLIB_LIBRARIES} ${netcdf_LINK_LIBRARIES} ${UDUNITS_LIBRARY}
    ${sharp_LINK_LIBRARIES})

# deal.II brings over a hundred libraries, which the default linker takes long to read.
include(CheckLinkerFlag)
foreach(linker mold gold)
  check_linker_flag(CXX -fuse-ld=${linker} RKDLEG_WITH_${linker})
  if(RKDLEG_WITH_${linker})
    target_link_options(rkdleg_library INTERFACE $<BUILD_INTERFACE:-fuse-ld=${linker}>)
    break()
  endif()
endforeach()

add_executable(rkdleg main.cc)
include(${PROJECT_SOURCE_DIR}/cmake/load_order.cmake)
rkdleg_link_busy_libraries_first(rkdleg)
target_link_libraries(rkdleg PRIVATE rkdleg::rkdleg rkdleg_warnings)
set_target_properties(rkdleg PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}
  INSTALL_RPATH_USE_LINK_PATH ON)

install(TARGETS rkdleg)
install(TARGETS rkdleg_library EXPORT rkdleg)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/parameter_files DESTINATION ${CMAKE_INSTALL_DATADIR}/rkdleg)
