/* y = gain × u + bias, ramp = rate × time, and each discrete input comes out again. */
enum { U, GAIN, BIAS, RATE, Y, RAMP, N, N_OUT, FLAG, FLAG_OUT, MODE, MODE_OUT, VARIABLE_COUNT };
#define FMI_VERSION 2
#include "consort-fmu.h"

static void fmu_start(Fmu *fmu) { fmu->v[GAIN] = fmu->v[RATE] = fmu->v[MODE] = 1; }

static Outcome fmu_update(Fmu *fmu) {
  fmu->v[Y] = fmu->v[GAIN] * fmu->v[U] + fmu->v[BIAS];
  fmu->v[RAMP] = fmu->v[RATE] * fmu->time;
  fmu->v[N_OUT] = fmu->v[N];
  fmu->v[FLAG_OUT] = fmu->v[FLAG];
  fmu->v[MODE_OUT] = fmu->v[MODE];
  return FMU_OK;
}

static Outcome fmu_step(Fmu *fmu, double span) { return FMU_OK; }
