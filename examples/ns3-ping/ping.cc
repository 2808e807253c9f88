// A UDP ping over one link of 5 Mbps and 2 ms: whole, or as one of two halves. See README.md.

#include <ns3/command-line.h>
#include <ns3/csma-helper.h>
#include <ns3/internet-stack-helper.h>
#include <ns3/ipv4-address-helper.h>
#include <ns3/rng-seed-manager.h>
#include <ns3/udp-echo-helper.h>
#include <ns3/uinteger.h>

#include "consort-ns3.h"

using namespace ns3;

NetDeviceContainer RealLink(const std::string& type, const NodeContainer& nodes) {
  if (type == "csma") {
    CsmaHelper link;
    link.SetChannelAttribute("DataRate", StringValue("5Mbps"));
    link.SetChannelAttribute("Delay", StringValue("2ms"));
    const NetDeviceContainer devices = link.Install(nodes);
    link.AssignStreams(devices, 100);
    return devices;
  }
  PointToPointHelper link;
  link.SetDeviceAttribute("DataRate", StringValue("5Mbps"));
  link.SetChannelAttribute("Delay", StringValue("2ms"));
  return link.Install(nodes);
}

void StartClient(Ptr<Node> node, Ipv4Address server) {
  UdpEchoClientHelper helper(server, 7);
  helper.SetAttribute("PacketSize", UintegerValue(1024));
  helper.SetAttribute("MaxPackets", UintegerValue(5));
  const Ptr<Application> client = helper.Install(node).Get(0);
  client->SetStartTime(Seconds(1));

  using Trace = Callback<void, Ptr<const Packet>>;
  static Time sentAt;
  static const auto report = consort::OutputPort<std::int64_t>("rtt", "ns");
  client->TraceConnectWithoutContext("Tx", Trace([](Ptr<const Packet>) { sentAt = Now(); }));
  client->TraceConnectWithoutContext("Rx", Trace([](Ptr<const Packet>) { report((Now() - sentAt).GetNanoSeconds()); }));
}

int main(int argc, char* argv[]) {
  std::string part = "whole", link = "point-to-point", linkIn = "client";
  CommandLine arguments;
  arguments.AddValue("part", "whole, client or server", part);
  arguments.AddValue("link", "point-to-point or csma", link);
  arguments.AddValue("linkIn", "the half with the real link: client or server", linkIn);
  arguments.Parse(argc, argv);
  // ARP and CSMA wait at random. With the same streams in every part, they wait alike.
  RngSeedManager::SetRun(1);

  // A half has both nodes too. The absent one's stand-in keeps its address and holds the port.
  NodeContainer nodes(2);
  const bool hasRealLink = part == "whole" || part == linkIn;
  const NetDeviceContainer devices = hasRealLink ? RealLink(link, nodes) : consort::PerfectLink(nodes.Get(0), nodes.Get(1));
  InternetStackHelper stack;
  stack.Install(nodes);
  stack.AssignStreams(nodes, 0);
  const Ipv4InterfaceContainer interfaces = Ipv4AddressHelper("10.1.1.0", "255.255.255.0").Assign(devices);

  if (part == "server") consort::DevicePort("client", devices.Get(0));
  else StartClient(nodes.Get(0), interfaces.GetAddress(1));
  if (part == "client") consort::DevicePort("server", devices.Get(1));
  else UdpEchoServerHelper(7).Install(nodes.Get(1));

  consort::Run();
  Simulator::Destroy();
}
