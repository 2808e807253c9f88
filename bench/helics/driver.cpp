// driver <workload> <size> <federates> inproc <broker options>    the broker, and a thread per federate
// driver <workload> <size> <federates> broker <broker options>    the TCP broker alone
// driver <workload> <size> <federates> <index> <core options>     one federate on its own TCP core

#include <unistd.h>

#include <thread>
#include <vector>

#include "workloads.hpp"

namespace {

struct Job {
  std::string workload;
  long size;
  int federates;
};

void runFederate(const Job& job, int index, HelicsCore core, HelicsCoreTypes type) {
  const auto info = helicsCreateFederateInfo();
  call(helicsFederateInfoSetCoreType, info, type);
  call(helicsFederateInfoSetCoreName, info, helicsCoreGetIdentifier(core));
  // No other thread touches this federate, so HELICS may leave out its locks.
  call(helicsFederateInfoSetFlagOption, info, HELICS_FLAG_SINGLE_THREAD_FEDERATE, HELICS_TRUE);
  Federate federate(index, info);
  helicsFederateInfoFree(info);

  if (job.workload == "pair" || job.workload == "fan-in") star(federate, job.federates, job.size);
  else if (job.workload == "ring-ms") ring(federate, 1e-3, job.size);
  else if (job.workload == "ring-ns") ring(federate, 1e-9, job.size);
  else if (job.workload == "phold") phold(federate, job.size);
  else fail("There is no workload " + job.workload + ".");
}

std::string expecting(int federates) { return "--federates=" + std::to_string(federates) + " "; }

HelicsCore connectedCore(const char* type, const std::string& name, const std::string& options) {
  const auto core = call(helicsCreateCore, type, name.c_str(), options.c_str());
  if (!call(helicsCoreConnect, core)) fail("A core cannot reach its broker with " + options + ".");
  return core;
}

void runInproc(const Job& job, const std::string& options) {
  call(helicsCreateBroker, "inproc", "broker", (expecting(job.federates) + options).c_str());
  // On one shared core, values and messages do not pass through the broker.
  const auto core = connectedCore("inproc", "core", expecting(job.federates) + "--broker=broker");
  std::vector<std::thread> threads;
  for (int index = 0; index < job.federates; index++) {
    threads.emplace_back(runFederate, job, index, core, HELICS_CORE_TYPE_INPROC);
  }
  for (auto& thread : threads) thread.join();
}

void runTcpBroker(const Job& job, const std::string& options) {
  const auto broker = call(helicsCreateBroker, "tcp", "broker", (expecting(job.federates) + options).c_str());
  if (!helicsBrokerIsConnected(broker)) fail("The broker cannot listen with " + options + ".");
  std::puts("listening");
  std::fflush(stdout);
  call(helicsBrokerWaitForDisconnect, broker, -1);
}

void runTcpFederate(const Job& job, int index, const std::string& options) {
  const auto core = connectedCore("tcp", "core" + std::to_string(index), expecting(1) + options);
  runFederate(job, index, core, HELICS_CORE_TYPE_TCP);
  call(helicsCoreWaitForDisconnect, core, -1);
}

/** Standard input closes however the benchmark ends, so not even a hung federation outlives it. */
void exitWithParent() {
  char ignored;
  while (read(STDIN_FILENO, &ignored, 1) > 0) continue;
  std::_Exit(1);
}

}  // namespace

int main(int count, char** arguments) {
  if (count != 6) fail("Usage: driver <workload> <size> <federates> inproc|broker|<index> <options>");
  std::thread(exitWithParent).detach();
  const Job job{arguments[1], std::stol(arguments[2]), std::stoi(arguments[3])};
  const std::string role = arguments[4];
  if (role == "inproc") runInproc(job, arguments[5]);
  else if (role == "broker") runTcpBroker(job, arguments[5]);
  else runTcpFederate(job, std::stoi(role), arguments[5]);
  helicsCloseLibrary();
}
