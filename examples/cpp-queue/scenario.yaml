# A simulator in C++, compiled on first use: an M/D/1 queue at half load, where a job's mean stay is 1.5 s.
time: { stop: 2h }
agents:
  arrivals: { adapter: devs, module: ./arrivals.ts, parameters: { rate: 0.5 } }
  server: { adapter: process, source: server.cpp, parameters: { serviceTime: 1 } }
couplings:
  - { from: arrivals.job, to: server.job }
observers:
  results: { ports: [server.done, server.stay] }
