/* y = gain × u + bias at once, with no state. `held` follows `mode`, but only in an event.
 * A negative mode becomes the bias, with a warning. */
enum { U, GAIN, BIAS, Y, MODE, HELD, EVENTS, VARIABLE_COUNT };
#define STATE_COUNT 0
#define INDICATOR_COUNT 0
#include "consort-hybrid.h"

static void fmu_start(Fmu *fmu) { fmu->v[GAIN] = 1; }

static Outcome fmu_update(Fmu *fmu) {
  fmu->v[Y] = fmu->v[GAIN] * fmu->v[U] + fmu->v[BIAS];
  return FMU_OK;
}

static Outcome fmu_event(Fmu *fmu) {
  fmu->v[HELD] = fmu->v[MODE];
  fmu->v[EVENTS]++;
  if (fmu->v[MODE] >= 0) return FMU_OK;
  fmu->v[BIAS] = fmu->v[MODE];
  return fmu_log(fmu, FMU_WARNING, "the mode is negative");
}
