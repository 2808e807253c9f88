// A busy ns-3 model with sparse outputs: a UDP stream over four hops, and its packet count once a second.

#include <ns3/command-line.h>
#include <ns3/internet-stack-helper.h>
#include <ns3/ipv4-address-helper.h>
#include <ns3/ipv4-global-routing-helper.h>
#include <ns3/udp-client-server-helper.h>
#include <ns3/uinteger.h>

#include <iostream>

#include "consort-ns3.h"

using namespace ns3;

int main(int argc, char* argv[]) {
  int seconds = 0;
  CommandLine arguments;
  arguments.AddValue("seconds", "how long to simulate", seconds);
  arguments.Parse(argc, argv);

  NodeContainer nodes(5);
  InternetStackHelper().Install(nodes);
  PointToPointHelper link;
  link.SetDeviceAttribute("DataRate", StringValue("100Mbps"));
  link.SetChannelAttribute("Delay", StringValue("1ms"));
  Ipv4AddressHelper addresses("10.1.1.0", "255.255.255.0");
  Ipv4Address last;
  for (std::uint32_t at = 1; at < nodes.GetN(); at++, addresses.NewNetwork()) {
    last = addresses.Assign(link.Install(nodes.Get(at - 1), nodes.Get(at))).GetAddress(1);
  }
  Ipv4GlobalRoutingHelper::PopulateRoutingTables();

  UdpClientHelper client(last, 9);
  client.SetAttribute("Interval", StringValue("100us"));
  client.SetAttribute("MaxPackets", UintegerValue(UINT32_MAX));
  client.Install(nodes.Get(0));
  const auto server = DynamicCast<UdpServer>(UdpServerHelper(9).Install(nodes.Get(4)).Get(0));

  const auto report = consort::OutputPort<std::int64_t>("received");
  for (int second = 1; second <= seconds; second++) Simulator::Schedule(Seconds(second), [=] { report(server->GetReceived()); });
  Simulator::Stop(Seconds(seconds));
  std::int64_t acknowledged = 0;
  consort::InputVariable("acknowledged", acknowledged);

  const auto began = std::chrono::steady_clock::now();
  consort::Run();
  const std::chrono::duration<double> took = std::chrono::steady_clock::now() - began;
  if (!consort::isCoupled()) std::cout << took.count() << ' ' << server->GetReceived() << std::endl;
  Simulator::Destroy();
}
