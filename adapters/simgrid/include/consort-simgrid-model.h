// SimGrid's main loop behind the four controls.
#pragma once

#include <exception>
#include <optional>
#include <simgrid/s4u/Actor.hpp>

#include "consort-simgrid-clock.h"
#include "consort-simgrid-conditions.h"
#include "consort-simgrid-pacer.h"

namespace consort::detail {

/// One internal event is all that SimGrid does in one tick. SimGrid keeps its loop, and Consort is answered
/// from inside it, before each move of the clock. The clock moves only to SimGrid's own events and to inputs,
/// never to a horizon, so its arithmetic is the same on every placement.
class SimGridModel : public Model {
 public:
  using Handler = std::function<void(const Value&)>;

  Conditions conditions;

  static SimGridModel& Instance() {
    static SimGridModel model;
    return model;
  }

  void AddInput(const Port& port, Handler handler) {
    Declare(inputs, port);
    handlers_[port.name] = std::move(handler);
  }

  void AddOutput(const Port& port) { Declare(outputs, port); }

  /// `read` is called at the end of each internal event, and a new value is published.
  void AddSignal(const Port& port, std::function<Value()> read) {
    AddOutput(port);
    signals_.push_back({port.name, std::move(read), ""});
  }

  /// What actors send as they are killed after the run goes nowhere.
  void Send(const std::string& port, Value value) {
    if (!clock_) throw std::logic_error("the output \"" + port + "\" is used before consort::Run. Send from an actor.");
    if (!isOver_) emit(port, std::move(value));
  }

  /// Returns only after a completed run, with all actors killed.
  void Serve(double leastReaction) {
    auto& engine = *simgrid::s4u::Engine::get_instance();
    // An exception cannot be caught outside the actor that throws it, since each has a stack of its own.
    const auto ownHandler = std::set_terminate(Fail);
    try {
      Prepare(engine, leastReaction);
      // With a date to reach, SimGrid does not take actors that wait for an input for a deadlock.
      engine.run_until(2 * clock_->DateOf(context().stop + 1) + 1);
      throw std::runtime_error("SimGrid has left its loop early. Do not use Engine::track_vetoed_activities.");
    } catch (const Stopped&) {
      std::set_terminate(ownHandler);
    } catch (...) {
      Fail();
    }
    pacer_->Release();
    simgrid::s4u::Actor::kill_all();
    engine.run_until(engine.get_clock());
    // Callbacks hold SimGrid's objects, which must be let go before the engine is.
    conditions.Clear();
    handlers_.clear();
    signals_.clear();
  }

  Tick getNextEventTime() override { return inbox_.empty() ? next_ : inputTick_; }

  /// `Pace` does its work.
  void executeModel(Tick) override {}

  void setInputEvent(Tick time, const std::string& port, const Value& value) override {
    inputTick_ = time;
    inbox_.emplace_back(port, value);
  }

  void close(bool completed) override {
    isOver_ = true;
    isCompleted_ = completed;
  }

 private:
  static constexpr int mostCallbackRounds = 100000;

  /// Thrown through SimGrid's loop, which has no other way out before its date.
  struct Stopped {};

  struct Signal {
    std::string name;
    std::function<Value()> read;
    /// As JSON, in which NaN equals itself.
    std::string published;
  };

  void Declare(std::vector<Port>& ports, const Port& port) {
    if (clock_) throw std::logic_error("the port \"" + port.name + "\" comes too late. Declare it before consort::Run.");
    ports.push_back(port);
  }

  void Prepare(simgrid::s4u::Engine& engine, double leastReaction) {
    clock_.emplace();
    if (simgrid::config::get_value<int>("contexts/nthreads") != 1) {
      throw std::runtime_error("actors on several threads would send in no fixed order. Remove contexts/nthreads.");
    }
    pacer_ = &Pacer::Install(engine, [this](double span) { return Pace(span); });
    lookahead = clock_->LeastTicks(leastReaction);
    next_ = context().start;
    introduce();
    tick_ = beginEvent();
    // SimGrid aborts if it is shut down with actors that have never run.
    if (isOver_) Exit(0);
  }

  /// All actors are blocked, resources are shared out, and SimGrid's next event is `span` away.
  double Pace(double span) {
    if (isOver_) throw Stopped();
    if (!inbox_.empty()) return Deliver();
    if (conditions.Fire()) return CountCallbackRound();

    const double now = simgrid::s4u::Engine::get_clock();
    next_ = std::max(tick_, clock_->TickOf(now + span));
    if (next_ == tick_) return clock_->Aim(now, span, tick_);

    Publish();
    callbackRounds_ = 0;
    if (mayGoOn(tick_, next_)) {
      tick_ = next_;
    } else {
      endEvent(tick_);
      tick_ = beginEvent();
    }
    if (!isOver_ && inbox_.empty()) return clock_->Aim(now, span, tick_);
    if (isOver_ && !isCompleted_) Exit(0);
    // An agent that leaves before the stop may have events ahead, which must not run.
    if (isOver_ && next_ != never) throw Stopped();
    return std::clamp(clock_->DateOf(isOver_ ? context().stop : tick_) - now, 0.0, span);
  }

  /// The clock stays, as it does after callbacks, so that SimGrid runs the actors that were woken.
  double Deliver() {
    for (const auto& [port, value] : std::exchange(inbox_, {})) handlers_.at(port)(value);
    return 0;
  }

  double CountCallbackRound() {
    if (++callbackRounds_ < mostCallbackRounds) return 0;
    throw std::runtime_error("conditions have held " + std::to_string(mostCallbackRounds) +
                             " times in a row while no time passed. Do not wait again for one that still holds.");
  }

  void Publish() {
    for (Signal& signal : signals_) {
      if (!isUsed(signal.name)) continue;
      Value value = signal.read();
      std::string json = value.toJson();
      if (json == signal.published) continue;
      signal.published = std::move(json);
      emit(signal.name, std::move(value));
    }
  }

  /// Fails the run with the exception in hand.
  [[noreturn]] static void Fail() {
    std::string what = "something that is no std::exception";
    try {
      if (std::current_exception()) throw;
      std::abort();
    } catch (const std::exception& error) {
      what = error.what();
    } catch (...) {
    }
    const auto* actor = simgrid::s4u::Actor::is_maestro() ? nullptr : simgrid::s4u::Actor::self();
    const std::string when = " at " + std::to_string(simgrid::s4u::Engine::get_clock()) + " s of SimGrid's clock: ";
    refuse(actor ? "actor \"" + std::string(actor->get_cname()) + "\" threw" + when + what : what);
    Exit(1);
  }

  [[noreturn]] static void Exit(int code) {
    std::fflush(nullptr);
    std::_Exit(code);
  }

  std::map<std::string, Handler> handlers_;
  std::vector<Signal> signals_;
  std::vector<std::pair<std::string, Value>> inbox_;
  std::optional<SimGridClock> clock_;
  Pacer* pacer_ = nullptr;
  /// The ticks of the internal event in hand, of SimGrid's next event, and of the inputs that wait.
  Tick tick_ = 0, next_ = 0, inputTick_ = 0;
  int callbackRounds_ = 0;
  bool isOver_ = false, isCompleted_ = false;
};

}  // namespace consort::detail
