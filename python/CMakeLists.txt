# The launcher finds the package by a path relative to itself.
file(RELATIVE_PATH PACKAGE_PARENT ${PROJECT_BINARY_DIR} ${CMAKE_CURRENT_SOURCE_DIR})
configure_file(rkdleg-plot.in ${PROJECT_BINARY_DIR}/rkdleg-plot @ONLY)

file(RELATIVE_PATH PACKAGE_PARENT ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR}/rkdleg)
configure_file(rkdleg-plot.in installed/rkdleg-plot @ONLY)
install(PROGRAMS ${CMAKE_CURRENT_BINARY_DIR}/installed/rkdleg-plot TYPE BIN)
install(DIRECTORY rkdleg_plot DESTINATION ${CMAKE_INSTALL_DATADIR}/rkdleg FILES_MATCHING PATTERN *.py)
