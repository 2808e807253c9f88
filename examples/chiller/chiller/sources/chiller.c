/* The paper's equation 7: a chiller that fails for good when the demand on it reaches a critical load. */
enum { LOAD_MARGIN, Q_COOLING, CHILLER, CRITICAL_LOAD, VARIABLE_COUNT };
#define FMI_VERSION 2
#define STATE_COUNT 0
#define INDICATOR_COUNT 1
#include "consort-hybrid.h"

static void fmu_start(Fmu *fmu) { fmu->v[CHILLER] = true, fmu->v[CRITICAL_LOAD] = 23000; }

static Outcome fmu_update(Fmu *fmu) {
  fmu->v[LOAD_MARGIN] = fmu->v[CRITICAL_LOAD] - fmu->v[Q_COOLING];
  return FMU_OK;
}

static Outcome fmu_event(Fmu *fmu) {
  if (fmu->v[LOAD_MARGIN] <= 0) fmu->v[CHILLER] = false;
  return FMU_OK;
}
