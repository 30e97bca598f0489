cmake_minimum_required(VERSION 3.20)
project(new_source CXX)

find_package(rkdleg 0.1 REQUIRED)
add_executable(new_source new_source.cc)
target_link_libraries(new_source PRIVATE rkdleg::rkdleg)
