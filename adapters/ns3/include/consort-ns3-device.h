// A net device as a port for IP packets, after Vaubourg, Chevrier and Ciarletta (2015), section 5.5.
#pragma once

#include <ns3/boolean.h>
#include <ns3/data-rate.h>
#include <ns3/global-value.h>
#include <ns3/ipv4-l3-protocol.h>
#include <ns3/ipv4-route.h>
#include <ns3/ipv4-routing-protocol.h>
#include <ns3/ipv6-interface.h>
#include <ns3/ipv6-l3-protocol.h>
#include <ns3/ipv6-route.h>
#include <ns3/ipv6-routing-protocol.h>
#include <ns3/net-device.h>
#include <ns3/node.h>
#include <ns3/traffic-control-layer.h>

#include "consort-ns3-model.h"

namespace consort::detail {

constexpr std::uint16_t ipv4Type = 0x0800, ipv6Type = 0x86DD;
/// In bit/s. Any packet's transmission time rounds to zero.
constexpr std::uint64_t perfectRate = std::uint64_t{1} << 62;
constexpr std::size_t ipv4HeaderSize = 20, ipv6HeaderSize = 40;

/// The length that an IP packet's header states, which leaves out a link's padding; 0 if it is no IP packet.
inline std::size_t StatedLength(const Bytes& bytes) {
  if (bytes.size() >= ipv4HeaderSize && bytes[0] >> 4 == 4) return bytes[2] << 8 | bytes[3];
  if (bytes.size() >= ipv6HeaderSize && bytes[0] >> 4 == 6) return ipv6HeaderSize + (bytes[4] << 8 | bytes[5]);
  return 0;
}

/// IPv6's counterpart of ARP: ICMPv6 types 133 to 137.
inline bool IsNeighbourDiscovery(const Bytes& bytes) {
  return bytes[0] >> 4 == 6 && bytes[6] == 58 && bytes.size() > ipv6HeaderSize && bytes[40] >= 133 && bytes[40] <= 137;
}

/// Sends IP packets to the port. Address resolution belongs to this link, so it goes to the node's own stack.
inline bool Capture(std::string port, bool awaitsAnswer, ns3::Ptr<ns3::NetDevice> device,
                    ns3::Ptr<const ns3::Packet> packet, std::uint16_t type, const ns3::Address& from) {
  Bytes bytes(packet->GetSize());
  packet->CopyData(bytes.data(), bytes.size());
  const std::size_t length = type == ipv4Type || type == ipv6Type ? StatedLength(bytes) : 0;
  if (length == 0 || IsNeighbourDiscovery(bytes)) {
    const auto stack = device->GetNode()->GetObject<ns3::TrafficControlLayer>();
    stack->Receive(device, packet, type, from, device->GetAddress(), ns3::NetDevice::PACKET_HOST);
  } else {
    bytes.resize(std::min(length, bytes.size()));
    Ns3Model::Instance().emit(port, std::move(bytes));
    if (awaitsAnswer) Ns3Model::Instance().AwaitAnswer();
  }
  return true;
}

inline void InjectIpv4(ns3::Ptr<ns3::NetDevice> device, ns3::Ptr<ns3::Packet> packet) {
  const auto ip = device->GetNode()->GetObject<ns3::Ipv4L3Protocol>();
  if (!ip || ip->GetInterfaceForDevice(device) < 0) throw std::runtime_error("its device has no IPv4 address. Assign one.");
  ns3::Ipv4Header header;
  packet->RemoveHeader(header);
  ns3::Socket::SocketErrno error;
  const auto known = ip->GetRoutingProtocol()->RouteOutput(packet, header, device, error);
  const auto route = ns3::Create<ns3::Ipv4Route>();
  route->SetDestination(header.GetDestination());
  route->SetSource(header.GetSource());
  route->SetGateway(known ? known->GetGateway() : ns3::Ipv4Address::GetZero());
  route->SetOutputDevice(device);
  ip->SendWithHeader(packet, header, route);
}

inline void InjectIpv6(ns3::Ptr<ns3::NetDevice> device, ns3::Ptr<ns3::Packet> packet) {
  const auto ip = device->GetNode()->GetObject<ns3::Ipv6L3Protocol>();
  if (!ip || ip->GetInterfaceForDevice(device) < 0) throw std::runtime_error("its device has no IPv6 address. Assign one.");
  ns3::Ipv6Header header;
  packet->RemoveHeader(header);
  ns3::Socket::SocketErrno error;
  const auto known = ip->GetRoutingProtocol()->RouteOutput(packet, header, device, error);
  const bool hasGateway = known && !known->GetGateway().IsAny();
  const auto nextHop = hasGateway ? known->GetGateway() : header.GetDestination();
  ip->GetInterface(ip->GetInterfaceForDevice(device))->Send(packet, header, nextHop);
}

/// Sends a packet at the IP level with its header unchanged, so that this node resolves the next hop itself.
inline void Inject(const std::string& port, ns3::Ptr<ns3::NetDevice> device, const Bytes& bytes) {
  try {
    if (StatedLength(bytes) != bytes.size() || bytes.empty()) throw std::runtime_error("the bytes are no whole IP packet");
    (bytes[0] >> 4 == 4 ? InjectIpv4 : InjectIpv6)(device, ns3::Create<ns3::Packet>(bytes.data(), bytes.size()));
  } catch (const std::runtime_error& error) {
    throw std::runtime_error("on the input \"" + port + "\", " + error.what());
  }
}

inline void AddDevicePorts(const std::string& name, ns3::Ptr<ns3::NetDevice> device) {
  if (!device->GetNode()->GetObject<ns3::TrafficControlLayer>()) {
    NS_FATAL_ERROR("the node of the port " << name << " has no internet stack. Install it before consort::DevicePort.");
  }
  // Packets that leave ns-3 must be valid elsewhere too. Checksums change no timing.
  ns3::GlobalValue::Bind("ChecksumEnabled", ns3::BooleanValue(true));
  auto& model = Ns3Model::Instance();
  const std::string in = name + ".in", out = name + ".out";
  model.outputs.push_back({out, "bytes"});
  model.AddInput({in, "bytes"}, [in, device](const Value& packet) { Inject(in, device, packet.as<Bytes>()); },
                 device->GetNode()->GetId());
  // A perfect link has no state that an answer could find changed, and a burst on it should leave as one.
  ns3::DataRateValue rate;
  const bool isPerfect = device->GetAttributeFailSafe("DataRate", rate) && rate.Get().GetBitRate() == perfectRate;
  device->SetReceiveCallback(ns3::MakeBoundCallback(&Capture, out, !isPerfect));
}

}  // namespace consort::detail
