/* FMI 3 clocks. `periodic` counts into `count`. `trigger` adds `addend` to `sum`, and starts `countdown`, which
 * ticks a quarter of a second later and sets off the output clock `alarm`. `changing` doubles its own interval. */
enum { PERIODIC, TRIGGER, COUNTDOWN, CHANGING, ALARM, COUNT, ADDEND, SUM, COUNTED, TOTAL, ARMED, INTERVAL, VARIABLE_COUNT };
#define STATE_COUNT 0
#define INDICATOR_COUNT 0
#include "consort-hybrid.h"

static void fmu_start(Fmu *fmu) { fmu->v[INTERVAL] = 0.125; }

/* A clocked variable that is read between its ticks shows -1. */
static Outcome fmu_update(Fmu *fmu) {
  double *v = fmu->v;
  v[COUNT] = v[PERIODIC] ? v[COUNTED] + 1 : -1;
  v[SUM] = v[TRIGGER] ? v[TOTAL] + v[ADDEND] : -1;
  v[ALARM] = v[COUNTDOWN];
  return FMU_OK;
}

static Outcome fmu_event(Fmu *fmu) {
  double *v = fmu->v;
  if (v[PERIODIC]) v[COUNTED] = v[COUNT];
  if (v[TRIGGER]) v[TOTAL] = v[SUM], v[ARMED] = true;
  if (v[CHANGING]) v[INTERVAL] *= 2;
  v[PERIODIC] = v[TRIGGER] = v[COUNTDOWN] = v[CHANGING] = false;
  return FMU_OK;
}

fmi3Status fmi3SetClock(void *self, const unsigned *at, size_t count, const bool *values) {
  Fmu *fmu = self;
  FMU_REQUIRE(fmu->in_event);
  return fmi3SetBoolean(self, at, count, values, count);
}

fmi3Status fmi3GetClock(void *self, const unsigned *at, size_t count, bool *values) {
  Fmu *fmu = self;
  FMU_REQUIRE(fmu->in_event);
  return fmi3GetBoolean(self, at, count, values, count);
}

fmi3Status fmi3GetIntervalDecimal(void *self, const unsigned *at, size_t count, double *interval,
                                  fmi3IntervalQualifier *qualifier) {
  double *v = ((Fmu *)self)->v;
  *interval = *at == CHANGING ? v[INTERVAL] : 0.25;
  *qualifier = *at == CHANGING || v[ARMED] ? fmi3IntervalChanged : fmi3IntervalNotYetKnown;
  if (*at == COUNTDOWN) v[ARMED] = false;
  return fmi3OK;
}
