/* Has every kind of event. `beats` counts time events, and `echo` follows it a round later. x rises at `slope`,
 * and a step event sets it back once it is past `wrap`. Two indicators come to rest at exactly zero,
 * from below at 0.35 s and from above at 0.45 s. It ends at beat `last`, and never settles at beat `stuck`. */
enum { X, DX, FALLING, RISING, SLOPE, WRAP, PERIOD, LAST, STUCK, BEATS, ECHO, FELL, EVENTS, VARIABLE_COUNT };
#define STATE_COUNT 1
#define INDICATOR_COUNT 2
#include "consort-hybrid.h"

static void fmu_start(Fmu *fmu) {
  fmu->v[SLOPE] = 1;
  fmu->v[WRAP] = fmu->v[PERIOD] = fmu->v[LAST] = fmu->v[STUCK] = INFINITY;
}

static Outcome fmu_update(Fmu *fmu) {
  double *v = fmu->v;
  v[DX] = v[SLOPE];
  v[FALLING] = fmax(0, 0.45 - fmu->time);
  v[RISING] = fmin(0, fmu->time - 0.35);
  fmu->wants_event = v[X] > v[WRAP];
  return FMU_OK;
}

static Outcome fmu_event(Fmu *fmu) {
  double *v = fmu->v;
  v[EVENTS]++;
  v[ECHO] = v[BEATS];
  v[FELL] = v[FALLING] <= 0;
  if (fmu->wants_event) v[X] -= v[WRAP];
  if (v[BEATS] == 0 && isinf(fmu->next_event)) fmu->next_event = v[PERIOD];
  if (fmu->time >= fmu->next_event) {
    v[BEATS]++;
    fmu->next_event += v[PERIOD]; /* a sum, which drifts off the grid by round-off */
  }
  fmu->again = v[ECHO] != v[BEATS] || v[BEATS] == v[STUCK];
  if (v[BEATS] != v[LAST]) return FMU_OK;
  (void)fmu_log(fmu, FMU_OK, "done after %g beats", v[BEATS]);
  return FMU_END;
}
