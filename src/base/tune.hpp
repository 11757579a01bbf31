#pragma once
#include <cstdlib>
#define tune(name, value)                                                              \
  ([] {                                                                                \
    static const float v = std::getenv(name) ? std::atof(std::getenv(name)) : (value); \
    return v;                                                                          \
  }())
