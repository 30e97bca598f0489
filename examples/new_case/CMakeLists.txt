cmake_minimum_required(VERSION 3.20)
project(new_case CXX)

find_package(rkdleg 0.1 REQUIRED)
add_executable(new_case new_case.cc)
target_link_libraries(new_case PRIVATE rkdleg::rkdleg)
