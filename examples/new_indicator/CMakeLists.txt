cmake_minimum_required(VERSION 3.20)
project(new_indicator CXX)

find_package(rkdleg 0.1 REQUIRED)
add_executable(new_indicator new_indicator.cc)
target_link_libraries(new_indicator PRIVATE rkdleg::rkdleg)
