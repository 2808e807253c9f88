#pragma once

#include <cmath>
#include <cstdint>
#include <functional>
#include <queue>
#include <vector>

#include "federate.hpp"

constexpr int MODELS = 8;

inline HelicsPublication publication(Federate& federate, HelicsDataTypes type) {
  const std::string name = nameOf(federate.index);
  return call(helicsFederateRegisterGlobalPublication, federate.handle, name.c_str(), type, "");
}

inline HelicsInput subscription(Federate& federate, int source) {
  return call(helicsFederateRegisterSubscription, federate.handle, nameOf(source).c_str(), "");
}

/** Federate 0 reads all the others, and they read it. With two federates this is the pair. */
inline void star(Federate& federate, int federates, long steps) {
  federate.setTime(HELICS_PROPERTY_TIME_PERIOD, 1);
  federate.setFlag(HELICS_FLAG_UNINTERRUPTIBLE);
  const auto output = publication(federate, HELICS_DATA_TYPE_DOUBLE);
  std::vector<HelicsInput> inputs;
  if (federate.index != 0) inputs.push_back(subscription(federate, 0));
  else for (int source = 1; source < federates; source++) inputs.push_back(subscription(federate, source));

  federate.start();
  for (long step = 1; step <= steps; step++) {
    call(helicsPublicationPublishDouble, output, step);
    if (federate.request(step) != step) fail("Another time was granted for step", step);
    for (const auto input : inputs) {
      if (call(helicsInputGetDouble, input) != step) fail("A value missed step", step);
    }
  }
  federate.finish(federate.index == 0 ? steps : 0);
}

/** The token counts its own hops, and federate 0 starts it. */
inline void ring(Federate& federate, HelicsTime delay, long hops) {
  federate.setTime(HELICS_PROPERTY_TIME_OUTPUT_DELAY, delay);
  // Without this the default coordinator grants the stop time while the token is still on its way.
  federate.setFlag(HELICS_FLAG_EVENT_TRIGGERED);
  const auto output = publication(federate, HELICS_DATA_TYPE_INT);
  const auto input = subscription(federate, (federate.index + MODELS - 1) % MODELS);
  // Well past the end: the global coordinator loses a last hop that is within 1 ns of the stop.
  const HelicsTime stop = 2 * hops * delay;
  long received = 0;

  federate.start();
  if (federate.index == 0) call(helicsPublicationPublishInteger, output, 1);
  for (long hop = federate.index == 0 ? MODELS : federate.index; hop <= hops; hop += MODELS) {
    HelicsTime now;
    do now = federate.request(stop);
    while (now < stop && !helicsInputIsUpdated(input));
    if (call(helicsInputGetInteger, input) != hop) fail("The token missed hop", hop);
    if (std::llround(now / delay) != hop) fail("Another time was granted for hop", hop);
    received++;
    if (hop < hops) call(helicsPublicationPublishInteger, output, hop + 1);
  }
  federate.finish(received);
}

inline auto mulberry32(uint32_t state) {
  return [state]() mutable {
    state += 0x6d2b79f5;
    uint32_t mixed = (state ^ (state >> 15)) * (1 | state);
    mixed ^= mixed + (mixed ^ (mixed >> 7)) * (61 | mixed);
    return (mixed ^ (mixed >> 14)) / 4294967296.0;
  };
}

/**
 * Steps by the lookahead, since no event of a window can cause another in it, and a message carries its
 * event's time in ns. A time request for each event took twice the processor time.
 */
inline void phold(Federate& federate, long until) {
  constexpr int STARTING_EVENTS = 16;
  constexpr int64_t SECOND = 1'000'000'000;
  constexpr int64_t LOOKAHEAD = SECOND / 10;
  federate.setTime(HELICS_PROPERTY_TIME_PERIOD, 0.1);
  federate.setFlag(HELICS_FLAG_UNINTERRUPTIBLE);
  const int own = federate.index;
  // Not targeted, so that time is agreed in one place and not between each two federates.
  const auto endpoint = call(helicsFederateRegisterGlobalEndpoint, federate.handle, nameOf(own).c_str(), "");
  auto random = mulberry32(own + 1);
  std::priority_queue<int64_t, std::vector<int64_t>, std::greater<>> pending;
  long count = 0;

  const auto spawn = [&](int64_t time) {
    const int target = random() < 0.9 ? (own + 1 + int((MODELS - 1) * random())) % MODELS : own;
    const int64_t due = time + std::llround((0.1 - 0.9 * std::log(1 - random())) * SECOND);
    if (target == own) pending.push(due);
    else call(helicsEndpointSendBytesTo, endpoint, &due, sizeof due, nameOf(target).c_str());
  };

  federate.start();
  for (int event = 0; event < STARTING_EVENTS; event++) spawn(0);
  for (int64_t now = LOOKAHEAD; now < until * SECOND; now += LOOKAHEAD) {
    federate.request(double(now) / SECOND);
    while (const auto message = helicsEndpointGetMessage(endpoint)) {
      int64_t due;
      call(helicsMessageGetBytes, message, &due, sizeof due, nullptr);
      helicsMessageFree(message);
      if (due < now) fail("A message came after its event at ns", due);
      pending.push(due);
    }
    while (!pending.empty() && pending.top() < now + LOOKAHEAD) {
      const int64_t time = pending.top();
      pending.pop();
      count++;
      spawn(time);
    }
  }
  federate.finish(count);
}
