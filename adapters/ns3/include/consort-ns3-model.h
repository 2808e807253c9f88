// ns-3's event loop behind the four controls.
#pragma once

#include <ns3/nstime.h>

#include "consort-ns3-scheduler.h"
#include "consort.hpp"

namespace consort::detail {

/// One internal event is all of ns-3's events of one tick. An input becomes an ns-3 event at its time.
class Ns3Model : public Model {
 public:
  using Handler = std::function<void(const Value&)>;

  /// Called at the end of each tick with events, to publish the variables that have changed.
  std::vector<std::function<void()>> polls;
  std::function<void(const std::string& resultsFolder)> onSetUp;

  static Ns3Model& Instance() {
    static Ns3Model model;
    return model;
  }

  /// `node` is the context that the handler runs in.
  void AddInput(const Port& port, Handler handler, std::uint32_t node = ns3::Simulator::NO_CONTEXT) {
    inputs.push_back(port);
    receivers_[port.name] = {std::move(handler), node};
  }

  /// ns-3's present moment becomes the start of the run.
  int Serve(const ns3::Time& leastReaction) {
    const std::int64_t stepsPerSecond = ns3::Seconds(1).GetTimeStep();
    stepsPerTick_ = std::max<std::int64_t>(1, stepsPerSecond / context().ticksPerSecond);
    ticksPerStep_ = std::max<std::int64_t>(1, context().ticksPerSecond / stepsPerSecond);
    origin_ = ns3::Simulator::Now().GetTimeStep();
    start_ = context().start;
    lookahead = leastReaction == ns3::Time::Max() ? never : leastReaction.GetTimeStep() / stepsPerTick_ * ticksPerStep_;
    scheduler_ = &SteppingScheduler::Install();
    // Variables are published at the start even if nothing else happens then.
    ns3::Simulator::ScheduleNow([] {});
    return serve(*this);
  }

  /// The first ns-3 time that is not before a tick.
  ns3::Time TimeOf(Tick tick) const {
    return ns3::TimeStep(origin_ + (tick - start_ + ticksPerStep_ - 1) / ticksPerStep_ * stepsPerTick_);
  }

  /// Call from an event whose output stands for handing a packet up a node's stack. In an unsplit model the
  /// node's answer would be sent from inside that event, before the instant's other events; on CSMA that
  /// decides whether the channel is still busy. So those events wait the few microsteps that an immediate
  /// answer takes, and it goes first.
  void AwaitAnswer() { wantsAnswer_ = true; }

  void setUp(const std::string& resultsFolder) override {
    if (onSetUp) onSetUp(resultsFolder);
  }

  Tick getNextEventTime() override { return TickOf(scheduler_->NextTime()); }

  void executeModel(Tick time) override { executeUntil(time); }

  Tick executeUntil(Tick time) override {
    if (waitLeft_ > 0 && --waitLeft_ > 0) return time;
    for (const auto& answer : std::exchange(answers_, {})) answer();
    scheduler_->RunWhile([&](std::uint64_t nextTime) {
      const Tick next = TickOf(nextTime);
      if (std::exchange(wantsAnswer_, false) && next == time && TimeOf(time) == ns3::Simulator::Now()) {
        waitLeft_ = answerMicrosteps;
        return false;
      }
      if (next == time) return true;
      Poll();
      if (!mayGoOn(time, next)) return false;
      time = next;
      return true;
    });
    // Simulator::Stop can end a tick in its middle.
    if (!scheduler_->HasEnded()) return time;
    Poll();
    return TickOf(ns3::Simulator::Now().GetTimeStep());
  }

  void setInputEvent(Tick time, const std::string& port, const Value& value) override {
    if (scheduler_->HasEnded()) return;
    const Receiver& receiver = receivers_.at(port);
    const auto handle = [&receiver, value] { receiver.handler(value); };
    if (waitLeft_ > 0) answers_.push_back(handle);
    else ns3::Simulator::ScheduleWithContext(receiver.node, TimeOf(time) - ns3::Simulator::Now(), handle);
  }

  /// Handlers hold ns-3 objects, which must be let go before the simulator is destroyed.
  void close(bool) override {
    for (auto& [name, receiver] : receivers_) receiver.handler = nullptr;
    polls.clear();
    onSetUp = nullptr;
  }

 private:
  /// Out to the other agent, its internal event, back, and this agent's internal event.
  static constexpr int answerMicrosteps = 4;

  struct Receiver {
    Handler handler;
    std::uint32_t node;
  };

  /// The first tick that is not before an ns-3 time.
  Tick TickOf(std::uint64_t time) const {
    if (time == SteppingScheduler::none) return never;
    const std::uint64_t steps = time - origin_;
    const std::uint64_t units = stepsPerTick_ == 1 ? steps : (steps + stepsPerTick_ - 1) / stepsPerTick_;
    Tick tick;
    return __builtin_mul_overflow(units, ticksPerStep_, &tick) || __builtin_add_overflow(tick, start_, &tick) ? never : tick;
  }

  void Poll() {
    for (const auto& poll : polls) poll();
  }

  std::map<std::string, Receiver> receivers_;
  SteppingScheduler* scheduler_ = nullptr;
  std::int64_t stepsPerTick_ = 1, ticksPerStep_ = 1, origin_ = 0;
  Tick start_ = 0;
  bool wantsAnswer_ = false;
  int waitLeft_ = 0;
  std::vector<std::function<void()>> answers_;
};

}  // namespace consort::detail
