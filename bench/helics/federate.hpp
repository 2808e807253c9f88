#pragma once

#include <helics/helics.h>

#include <chrono>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <string>

/** Ends the whole process: the other federates would wait for this one for ever. */
[[noreturn]] inline void fail(const std::string& reason) {
  std::fprintf(stderr, "%s\n", reason.c_str());
  std::_Exit(1);
}

[[noreturn]] inline void fail(const char* reason, int64_t at) { fail(reason + (" " + std::to_string(at))); }

/** Calls a HELICS function whose last parameter is its error. */
template <typename Function, typename... Arguments>
auto call(Function function, Arguments... arguments) {
  struct Check {
    HelicsError error = helicsErrorInitialize();
    ~Check() {
      if (error.error_code != HELICS_OK) fail(error.message);
    }
  } check;
  return function(arguments..., &check.error);
}

inline std::string nameOf(int index) { return "model" + std::to_string(index); }

class Federate {
 public:
  const int index;
  const HelicsFederate handle;

  Federate(int index, HelicsFederateInfo info)
      : index(index), handle(call(helicsCreateCombinationFederate, nameOf(index).c_str(), info)) {}

  void setFlag(int flag) { call(helicsFederateSetFlagOption, handle, flag, HELICS_TRUE); }

  void setTime(int property, HelicsTime time) { call(helicsFederateSetTimeProperty, handle, property, time); }

  void start() {
    call(helicsFederateEnterExecutingMode, handle);
    began = Clock::now();
  }

  HelicsTime request(HelicsTime time) { return call(helicsFederateRequestTime, handle, time); }

  /** Reports this federate's share of the steps, hops or events, and the seconds since `start`. */
  void finish(long count) {
    const std::chrono::duration<double> taken = Clock::now() - began;
    std::printf("result %ld %.9f\n", count, taken.count());
    call(helicsFederateFinalize, handle);
  }

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point began;
};
