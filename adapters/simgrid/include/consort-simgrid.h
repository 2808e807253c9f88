// Couples an S4U program to Consort: declare ports, and call consort::Run in place of Engine::run.
// See docs/adapters/simgrid.md.
#pragma once

#include <simgrid/s4u/Semaphore.hpp>

#include "consort-simgrid-model.h"

namespace consort {

/// Runs SimGrid in step with the other agents. It returns at the stop time of a completed run, with all actors
/// killed. No input may lead to an output in less than `lookahead` seconds; zero is always correct.
inline void Run(double lookahead = 0) { detail::SimGridModel::Instance().Serve(lookahead); }

/// An event input. The handler runs in SimGrid's kernel, at the input's time, so it must not block.
template <class T>
void InputPort(const std::string& name, std::function<void(T)> handler, const std::string& unit = "") {
  detail::SimGridModel::Instance().AddInput(detail::portOf<T>(name, "event", unit),
                                            [handler](const Value& value) { handler(value.as<T>()); });
}

/// A signal input that is assigned to a variable, which must outlive the run.
template <class T>
void InputVariable(const std::string& name, T& variable, const std::string& unit = "") {
  detail::SimGridModel::Instance().AddInput(detail::portOf<T>(name, "signal", unit),
                                            [&variable](const Value& value) { variable = value.as<T>(); });
}

/// An event output. Call the result from any actor or callback.
template <class T>
std::function<void(T)> OutputPort(const std::string& name, const std::string& unit = "") {
  detail::SimGridModel::Instance().AddOutput(detail::portOf<T>(name, "event", unit));
  return [name](T value) { detail::SimGridModel::Instance().Send(name, std::move(value)); };
}

/// A signal output that follows what `read()` returns. It is read at the start and at the end of each tick in
/// which something happens, when SimGrid's loads and power figures are up to date, and published if it is new.
template <class Read>
void OutputSignal(const std::string& name, Read read, const std::string& unit = "") {
  using T = std::decay_t<decltype(read())>;
  detail::SimGridModel::Instance().AddSignal(detail::portOf<T>(name, "signal", unit), std::move(read));
}

/// A signal output that follows a variable, which must outlive the run.
template <class T>
void OutputVariable(const std::string& name, T& variable, const std::string& unit = "") {
  OutputSignal(name, [&variable] { return variable; }, unit);
}

/// A condition that is waited for. Letting go of it does not drop it.
struct Condition {
  detail::Conditions::Id id = 0;

  /// Does nothing if it has been called back or dropped already.
  void Drop() const { detail::SimGridModel::Instance().conditions.Drop(id); }
};

/// Calls back once, as soon as `holds()`. That is tested whenever all actors are blocked, and so after each
/// input. Both functions run in SimGrid's kernel and must not block; the first must change nothing.
inline Condition When(std::function<bool()> holds, std::function<void()> callback) {
  return {detail::SimGridModel::Instance().conditions.Add(std::move(holds), std::move(callback))};
}

/// Blocks the calling actor until `holds()`, and returns false if `timeout` seconds pass first.
inline bool WaitUntil(const std::function<bool()>& holds, double timeout = HUGE_VAL) {
  if (simgrid::s4u::Actor::is_maestro()) {
    throw std::logic_error("only an actor can call consort::WaitUntil. Create one, or use consort::When.");
  }
  if (holds()) return true;
  if (!(timeout > 0)) return false;
  const auto gate = simgrid::s4u::Semaphore::create(0);
  // Killing an actor unwinds its stack, which so drops the condition too.
  struct Scope {
    Condition condition;
    ~Scope() { condition.Drop(); }
  } scope{When(holds, [&gate] { gate->release(); })};
  return !gate->acquire_timeout(std::isinf(timeout) ? -1 : timeout);
}

}  // namespace consort
