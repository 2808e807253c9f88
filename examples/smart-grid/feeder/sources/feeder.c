/* A distribution feeder: the balanced AC power flow of a radial network with constant-power loads, solved by
 * backward/forward sweeps. It has no state, so each step solves for the inputs of that step. */
#include <complex.h>

#include "ieee33.h"

/* The buses where power can be injected and voltage measured. */
#define SITE_COUNT 5
static const int SITES[SITE_COUNT] = {14, 18, 25, 30, 33};

/* Value references, as in modelDescription.xml. P_KW, Q_KVAR and V each start a run of one per site. */
enum {
  LOAD_FACTOR, LOSS_KW, V_MIN, V_MIN_BUS,
  P_KW,
  Q_KVAR = P_KW + SITE_COUNT,
  V = Q_KVAR + SITE_COUNT,
  VARIABLE_COUNT = V + SITE_COUNT
};

#define FMI_VERSION 2
#include "consort-fmu.h"

#define BASE_KVA 1000.0
#define BASE_OHM (BASE_KV * BASE_KV * 1000 / BASE_KVA)
#define TOLERANCE_PU 1e-12
#define MAX_SWEEPS 500

/* One per-unit value for each bus, by its number. */
typedef double complex Phasors[BUS_COUNT + 1];

static double complex impedance(int bus) { return (BUSES[bus].r_ohm + I * BUSES[bus].x_ohm) / BASE_OHM; }

/* Sums currents towards the substation, then drops voltages away from it. True once they stand still. */
static bool sweep(const Phasors demand, Phasors voltage, Phasors current) {
  for (int bus = 1; bus <= BUS_COUNT; bus++) current[bus] = conj(demand[bus] / voltage[bus]);
  for (int bus = BUS_COUNT; bus > 1; bus--) current[BUSES[bus].parent] += current[bus];

  bool converged = true;
  for (int bus = 2; bus <= BUS_COUNT; bus++) {
    double complex next = voltage[BUSES[bus].parent] - impedance(bus) * current[bus];
    converged = converged && cabs(next - voltage[bus]) < TOLERANCE_PU;
    voltage[bus] = next;
  }
  return converged;
}

static void fmu_start(Fmu *fmu) { fmu->v[LOAD_FACTOR] = 1; }

static Outcome fmu_update(Fmu *fmu) {
  double *v = fmu->v;
  Phasors demand, voltage, current;
  for (int bus = 1; bus <= BUS_COUNT; bus++) {
    demand[bus] = v[LOAD_FACTOR] * (BUSES[bus].p_kw + I * BUSES[bus].q_kvar) / BASE_KVA;
    voltage[bus] = 1;
  }
  for (int site = 0; site < SITE_COUNT; site++)
    demand[SITES[site]] -= (v[P_KW + site] + I * v[Q_KVAR + site]) / BASE_KVA;

  for (int sweeps = 1; !sweep(demand, voltage, current); sweeps++) {
    if (sweeps == MAX_SWEEPS)
      return fmu_log(fmu, FMU_ERROR, "No power flow found at load factor %g. Lower the load or the injections.",
                     v[LOAD_FACTOR]);
  }

  v[LOSS_KW] = 0;
  v[V_MIN] = v[V_MIN_BUS] = 1;
  for (int bus = 2; bus <= BUS_COUNT; bus++) {
    v[LOSS_KW] += creal(impedance(bus)) * creal(current[bus] * conj(current[bus])) * BASE_KVA;
    if (cabs(voltage[bus]) < v[V_MIN]) {
      v[V_MIN] = cabs(voltage[bus]);
      v[V_MIN_BUS] = bus;
    }
  }
  for (int site = 0; site < SITE_COUNT; site++) v[V + site] = cabs(voltage[SITES[site]]);
  return FMU_OK;
}

static Outcome fmu_step(Fmu *fmu, double span) { return FMU_OK; }
