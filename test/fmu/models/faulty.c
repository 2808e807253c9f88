/* Counts its steps. From the third on, a step has the outcome that `fault` names, or crashes. */
enum { FAULT, STEPS, VARIABLE_COUNT };
#include "consort-fmu.h"

#define SEGFAULT 6

static void fmu_start(Fmu *fmu) {}
static Outcome fmu_update(Fmu *fmu) { return FMU_OK; }

static Outcome fmu_step(Fmu *fmu, double span) {
  int fault = (int)fmu->v[FAULT];
  if (fmu->debug) (void)fmu_log(fmu, FMU_OK, "stepping from %g", fmu->time);
  if (++fmu->v[STEPS] < 3 || fault == FMU_OK) return FMU_OK;
  if (fault == SEGFAULT) *(volatile int *)NULL = 1;
  if (fault == FMU_END) return FMU_END;
  const char *steps = FMI_VERSION == 2 ? "#i1#" : "#1#";
  return fmu_log(fmu, (Outcome)fault, "valve ##%d stuck at %.2f s, see %s", 7, fmu->time, steps);
}
