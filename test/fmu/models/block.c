/* y = gain × u + bias at once, area = ∫ u dt, and x decays at the rate `gain`. */
enum { U, GAIN, BIAS, Y, AREA, X, STEPS, TIME, VARIABLE_COUNT };
#include "consort-fmu.h"

static void fmu_start(Fmu *fmu) { fmu->v[GAIN] = fmu->v[X] = 1; }

static Outcome fmu_update(Fmu *fmu) {
  fmu->v[Y] = fmu->v[GAIN] * fmu->v[U] + fmu->v[BIAS];
  fmu->v[TIME] = fmu->time;
  return FMU_OK;
}

static Outcome fmu_step(Fmu *fmu, double span) {
  fmu->v[AREA] += fmu->v[U] * span;
  fmu->v[X] *= exp(-fmu->v[GAIN] * span);
  fmu->v[STEPS]++;
  return FMU_OK;
}
