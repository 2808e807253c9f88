// Couples an ns-3 program to Consort: declare ports, and call consort::Run in place of Simulator::Run.
// Started on its own, the same program runs as if none of this were there. See docs/adapters/ns3.md.
#pragma once

#include <ns3/point-to-point-helper.h>
#include <ns3/string.h>
#include <ns3/traced-value.h>

#include <optional>

#include "consort-ns3-device.h"
#include "consort-ns3-model.h"

namespace consort {
namespace detail {

template <class T>
struct Untraced {
  using Type = T;
};
template <class T>
struct Untraced<ns3::TracedValue<T>> {
  using Type = T;
};

}  // namespace detail

/// Hands the event loop to Consort, and returns when the run is over. No input may lead to an output in
/// less than `lookahead`; zero is always correct.
inline void Run(const ns3::Time& lookahead = ns3::Time(0)) {
  if (!isCoupled()) ns3::Simulator::Run();
  else if (detail::Ns3Model::Instance().Serve(lookahead) != 0) std::_Exit(1);
}

/// Makes a device the ports `<name>.out` and `<name>.in`. IP packets that it receives leave by the first
/// instead of going up its node's stack, and packets from the second are sent from it.
inline void DevicePort(const std::string& name, ns3::Ptr<ns3::NetDevice> device) {
  if (isCoupled()) detail::AddDevicePorts(name, device);
}

/// A link that takes no time and drops nothing, for joining a node to the stand-in that holds a port.
inline ns3::NetDeviceContainer PerfectLink(ns3::Ptr<ns3::Node> a, ns3::Ptr<ns3::Node> b) {
  ns3::PointToPointHelper link;
  link.SetDeviceAttribute("DataRate", ns3::DataRateValue(ns3::DataRate(detail::perfectRate)));
  link.SetChannelAttribute("Delay", ns3::TimeValue(ns3::Time(0)));
  link.SetQueue("ns3::DropTailQueue", "MaxSize", ns3::StringValue("1000000000p"));
  return link.Install(a, b);
}

/// An event input. The handler runs as an ns-3 event at the input's time.
template <class T>
void InputPort(const std::string& name, std::function<void(T)> handler, const std::string& unit = "") {
  if (!isCoupled()) return;
  detail::Ns3Model::Instance().AddInput(detail::portOf<T>(name, "event", unit),
                                        [handler](const Value& value) { handler(value.as<T>()); });
}

/// An event output. Call the result from any ns-3 event.
template <class T>
std::function<void(T)> OutputPort(const std::string& name, const std::string& unit = "") {
  if (!isCoupled()) return [](T) {};
  detail::Ns3Model::Instance().outputs.push_back(detail::portOf<T>(name, "event", unit));
  return [name](T value) { detail::Ns3Model::Instance().emit(name, std::move(value)); };
}

/// A signal input that is assigned to a variable or a TracedValue, which must outlive the run.
template <class Variable>
void InputVariable(const std::string& name, Variable& variable, const std::string& unit = "") {
  using T = typename detail::Untraced<Variable>::Type;
  if (!isCoupled()) return;
  detail::Ns3Model::Instance().AddInput(detail::portOf<T>(name, "signal", unit),
                                        [&variable](const Value& value) { variable = value.as<T>(); });
}

/// A signal output that follows a variable or a TracedValue, which must outlive the run. It is published at
/// the start, and at the end of each tick that has changed it.
template <class Variable>
void OutputVariable(const std::string& name, Variable& variable, const std::string& unit = "") {
  using T = typename detail::Untraced<std::remove_const_t<Variable>>::Type;
  if (!isCoupled()) return;
  auto& model = detail::Ns3Model::Instance();
  model.outputs.push_back(detail::portOf<T>(name, "signal", unit));
  model.polls.push_back([&model, &variable, name, last = std::optional<T>()]() mutable {
    const T now = variable;
    const bool staysNaN = last && *last != *last && now != now;
    if (last == now || staysNaN) return;
    last = now;
    model.emit(name, now);
  });
}

}  // namespace consort
