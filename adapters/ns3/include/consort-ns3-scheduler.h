// Peeking at ns-3's next event and running it piece by piece, with no patch to ns-3.
#pragma once

#include <ns3/event-impl.h>
#include <ns3/map-scheduler.h>
#include <ns3/object-factory.h>
#include <ns3/simulator.h>

#include <cstdint>
#include <functional>
#include <limits>

namespace consort::detail {

/// ns-3's default event queue, which also lets its owner decide after each event whether to go on.
class SteppingScheduler : public ns3::MapScheduler {
 public:
  static constexpr std::uint64_t none = std::numeric_limits<std::uint64_t>::max();

  static ns3::TypeId GetTypeId() {
    static ns3::TypeId id =
        ns3::TypeId("consort::SteppingScheduler").SetParent<ns3::MapScheduler>().AddConstructor<SteppingScheduler>();
    return id;
  }

  /// Becomes the simulator's scheduler, taking over the events that are already queued.
  static SteppingScheduler& Install() {
    ns3::ObjectFactory factory;
    factory.SetTypeId(GetTypeId());
    ns3::Simulator::SetScheduler(factory);
    return *newest_;
  }

  SteppingScheduler() { newest_ = this; }

  /// In ns-3's time steps; `none` if there is no event, or once the model has called Simulator::Stop.
  std::uint64_t NextTime() const { return hasEnded_ || MapScheduler::IsEmpty() ? none : MapScheduler::PeekNext().key.m_ts; }

  bool HasEnded() const { return hasEnded_; }

  /// Runs the next event, which must exist, and more for as long as `goOn(NextTime())` says so.
  void RunWhile(std::function<bool(std::uint64_t)> goOn) {
    goOn_ = std::move(goOn);
    isPaused_ = false;
    ns3::Simulator::Run();
    goOn_ = nullptr;
    hasEnded_ = !isPaused_;
  }

  bool IsEmpty() const override { return !isProbing_ && MapScheduler::IsEmpty(); }

  Event RemoveNext() override {
    Event event = MapScheduler::RemoveNext();
    if (goOn_) {
      escort_.inner = event.impl;
      // The simulator releases what it has run, and the escort serves for every event.
      escort_.Ref();
      event.impl = &escort_;
    }
    return event;
  }

 private:
  /// Stands in for an event, to get control back right after it.
  struct Escort : ns3::EventImpl {
    explicit Escort(SteppingScheduler& owner) : owner(owner) {}

    void Notify() override {
      inner->Invoke();
      inner->Unref();
      if (!owner.goOn_(owner.NextTime())) owner.Pause();
    }

    SteppingScheduler& owner;
    ns3::EventImpl* inner = nullptr;
  };

  void Pause() {
    // IsFinished is "no events, or stopped". With the first hidden, it tells whether the model has stopped.
    isProbing_ = true;
    isPaused_ = !ns3::Simulator::IsFinished();
    isProbing_ = false;
    ns3::Simulator::Stop();
  }

  inline static SteppingScheduler* newest_ = nullptr;
  Escort escort_{*this};
  std::function<bool(std::uint64_t)> goOn_;
  bool isPaused_ = false, isProbing_ = false, hasEnded_ = false;
};

}  // namespace consort::detail
