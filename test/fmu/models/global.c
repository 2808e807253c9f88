/* Keeps its state in a global variable, as many exported models do. */
enum { INCREMENT, TOTAL, VARIABLE_COUNT };
#include "consort-fmu.h"

double total;

static void fmu_start(Fmu *fmu) {}

static Outcome fmu_update(Fmu *fmu) {
  fmu->v[TOTAL] = total;
  return FMU_OK;
}

static Outcome fmu_step(Fmu *fmu, double span) {
  total += fmu->v[INCREMENT];
  return FMU_OK;
}
