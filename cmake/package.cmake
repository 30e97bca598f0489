# What "cmake --install" adds for find_package(rkdleg), and the Debian package.
include(CMakePackageConfigHelpers)

set(package_directory ${CMAKE_INSTALL_LIBDIR}/cmake/rkdleg)
install(EXPORT rkdleg NAMESPACE rkdleg:: FILE rkdlegTargets.cmake DESTINATION ${package_directory})
configure_file(cmake/rkdlegConfig.cmake.in package/rkdlegConfig.cmake @ONLY)
write_basic_package_version_file(rkdlegConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/package/rkdlegConfig.cmake
  ${PROJECT_BINARY_DIR}/rkdlegConfigVersion.cmake cmake/own_architecture.cmake
  DESTINATION ${package_directory})
install(DIRECTORY include/rkdleg ${PROJECT_BINARY_DIR}/include/rkdleg TYPE INCLUDE)
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR} RENAME copyright)

if(CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The rkdleg developers")
  set(CPACK_PACKAGE_DESCRIPTION "The program, rkdleg-plot, parameter files, and the library.
It is built for ${RKDLEG_MACHINE}, with ${RKDLEG_LANE_COUNT} SIMD lanes.")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)

  # dpkg-shlibdeps finds the program's libraries. The others are for MPI, linking and plotting.
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  string(JOIN ", " CPACK_DEBIAN_PACKAGE_DEPENDS openmpi-bin
    libdeal.ii-dev libmuparser-dev libnetcdf-dev libsharp-dev libudunits2-dev zlib1g-dev
    python3 python3-matplotlib python3-netcdf4 python3-pil python3-xarray)
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS "ferret-datasets, libncarg-data") # for forecast.prm
  include(CPack)
endif()
