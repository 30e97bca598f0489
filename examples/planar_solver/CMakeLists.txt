cmake_minimum_required(VERSION 3.20)
project(planar_solver CXX)

find_package(rkdleg 0.1 REQUIRED)
add_executable(planar_solver planar_solver.cc)
target_link_libraries(planar_solver PRIVATE rkdleg::rkdleg)
