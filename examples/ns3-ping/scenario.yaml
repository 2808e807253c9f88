# One ns-3 model, whole and split over two ns-3 processes. See README.md.
time: { stop: 10s }
agents:
  whole: { adapter: ns3, source: ping.cc, parameters: { part: whole, link: point-to-point } }
  left: { adapter: ns3, source: ping.cc, parameters: { part: client, link: point-to-point, linkIn: client } }
  right: { adapter: ns3, source: ping.cc, parameters: { part: server, link: point-to-point, linkIn: client } }
couplings:
  - { from: left.server.out, to: right.client.in }
  - { from: right.client.out, to: left.server.in }
observers:
  results: { ports: [whole.rtt, left.rtt] }
  packets: { ports: [left.server.out, right.client.out], format: jsonl }
