/* After each step the output is the input plus one. */

enum { U, Y, VARIABLE_COUNT };

#define FMI_VERSION 2
#include "consort-fmu.h"

static void fmu_start(Fmu *fmu) {}

static Outcome fmu_update(Fmu *fmu) { return FMU_OK; }

static Outcome fmu_step(Fmu *fmu, double span) {
  fmu->v[Y] = fmu->v[U] + 1;
  return FMU_OK;
}
