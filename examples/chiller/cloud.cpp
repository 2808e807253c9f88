// The scheduler, the probe and the emergency manager, on SimGrid.
#include <simgrid/plugins/live_migration.h>

#include <simgrid/s4u/Exec.hpp>
#include <simgrid/s4u/Mailbox.hpp>
#include <simgrid/s4u/VirtualMachine.hpp>

#include "consort-simgrid.h"
#include "platform.h"

XBT_LOG_NEW_DEFAULT_CATEGORY(cloud, "The chiller example");

constexpr int coresPerVm = 6, alarmBytes = 64;
constexpr double vmBytes = 3e9, roundSeconds = 10;

double parameter(const char* name) { return consort::context().parameters[name].as<double>(); }

Site dc1, dc2;
std::vector<s4u::VirtualMachine*> vms;
bool chiller = true, power = true;
int saved = 0, lost = 0;

int vmsOn(const s4u::Host* machine) {
  return std::count_if(vms.begin(), vms.end(), [machine](auto* vm) { return vm->get_pm() == machine; });
}

/// Null if the site is full.
s4u::Host* firstFit(const Site& site) {
  for (s4u::Host* machine : site) {
    if ((vmsOn(machine) + 1) * coresPerVm <= coresPerMachine) return machine;
  }
  return nullptr;
}

/// The program in each VM keeps all its cores busy until it is killed.
void compute() {
  s4u::this_actor::on_exit([](bool) { lost++; });
  std::vector<s4u::ExecPtr> threads;
  for (int core = 0; core < coresPerVm; core++) threads.push_back(s4u::this_actor::exec_async(1e9 * coreSpeed));
  threads.front()->wait();
}

void deployOn(s4u::Host* machine) {
  s4u::VirtualMachine* vm = machine->create_vm("vm" + std::to_string(vms.size()), coresPerVm, vmBytes);
  vm->start();
  vms.push_back(vm);
  s4u::Actor::create("program", vm, compute);
}

void schedule() {
  while (firstFit(dc1)) {
    s4u::this_actor::sleep_for(roundSeconds);
    for (int count = 0; count < parameter("vmsPerRound") && firstFit(dc1); count++) deployOn(firstFit(dc1));
  }
}

void probe() {
  consort::WaitUntil([] { return !chiller; });
  XBT_INFO("The chiller has failed, with %zu VMs drawing %.1f W.", vms.size(), wattsOf(dc1));
  s4u::Mailbox::by_name("alarm")->put(&chiller, alarmBytes);
}

void turnOffUnused() {
  for (s4u::Host* machine : dc1) {
    if (vmsOn(machine) == 0) machine->turn_off();
  }
}

/// SimGrid kills it, as the issuer of a migration, if the VM on its way loses power.
void manage(s4u::ActorPtr scheduler) {
  s4u::Mailbox::by_name("alarm")->get<bool>();
  scheduler->kill();
  turnOffUnused();
  for (s4u::VirtualMachine* vm : vms) {
    if (!power) return;
    sg_vm_migrate(vm, firstFit(dc2));
    turnOffUnused();
  }
}

void cutPower() {
  XBT_INFO("DC1 has lost its power, with %d of %zu VMs saved.", saved, vms.size());
  // SimGrid 3.32 leaves a migration's sender half dead if the machine goes before the VM.
  for (s4u::VirtualMachine* vm : vms) {
    if (sg_vm_is_migrating(vm)) vm->shutdown();
  }
  for (s4u::Host* machine : dc1) machine->turn_off();
}

int main(int argc, char** argv) {
  s4u::Engine engine(&argc, argv);
  sg_host_energy_plugin_init();
  sg_vm_live_migration_plugin_init();
  std::tie(dc1, dc2) = buildSites(parameter("bandwidth"), parameter("latency"));
  s4u::VirtualMachine::on_resume_cb([](const auto&) { saved++; });  // a VM is paused only to change machines

  s4u::Actor::create("manager", dc2[0], manage, s4u::Actor::create("scheduler", dc1[0], schedule));
  s4u::Actor::create("probe", dc1[0], probe);

  consort::InputVariable("chiller", chiller);
  consort::InputVariable("power", power);
  consort::OutputSignal("P_load", [] { return wattsOf(dc1); }, "W");
  consort::OutputSignal("P_backup", [] { return wattsOf(dc2); }, "W");
  consort::OutputSignal("deployed", [] { return vms.size(); });
  consort::OutputVariable("saved", saved);
  consort::OutputVariable("lost", lost);
  consort::When([] { return !power; }, cutPower);
  consort::Run();
}
