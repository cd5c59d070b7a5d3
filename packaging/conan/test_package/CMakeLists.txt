cmake_minimum_required(VERSION 3.21)
project(consumer LANGUAGES CXX)

find_package(truemul REQUIRED CONFIG)

add_executable(consumer consumer.cpp)
target_link_libraries(consumer PRIVATE truemul::truemul)
