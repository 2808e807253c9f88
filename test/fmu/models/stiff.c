/* x is drawn to scale × cos t at `rate`, and its exact course is that. Past `wall` it has the outcome `fault`. */
enum { X, DX, RATE, WALL, FAULT, VARIABLE_COUNT };
#define STATE_COUNT 1
#define INDICATOR_COUNT 0
#define SCALE 1e-9
#define FMU_NOMINAL SCALE
#include "consort-hybrid.h"

static void fmu_start(Fmu *fmu) { fmu->v[X] = SCALE, fmu->v[RATE] = 1, fmu->v[WALL] = INFINITY; }

static Outcome fmu_update(Fmu *fmu) {
  double *v = fmu->v;
  if (fmu->time > v[WALL]) return fmu_log(fmu, (Outcome)v[FAULT], "no data after %g s", v[WALL]);
  v[DX] = -v[RATE] * (v[X] - SCALE * cos(fmu->time)) - SCALE * sin(fmu->time);
  return FMU_OK;
}

static Outcome fmu_event(Fmu *fmu) { return FMU_OK; }
