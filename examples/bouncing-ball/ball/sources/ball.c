/* A ball that falls, bounces, and comes to rest. A kick adds to its speed. */

/* Value references, as in modelDescription.xml. KICKS_TAKEN is private, and not listed there. */
enum { H, V, DER_H, DER_V, GAP, G, E, V_REST, KICKS, KICK_SPEED, BOUNCES, RESTS, KICKS_TAKEN, TIME, VARIABLE_COUNT };
#define STATE_COUNT 2
#define INDICATOR_COUNT 1
#include "consort-hybrid.h"

static void fmu_start(Fmu *fmu) {
  double *v = fmu->v;
  v[H] = 1, v[G] = 9.81, v[E] = 0.7, v[V_REST] = 0.1, v[KICK_SPEED] = 3;
}

static Outcome fmu_update(Fmu *fmu) {
  double *v = fmu->v;
  v[DER_H] = v[V];
  v[DER_V] = v[RESTS] ? 0 : -v[G];
  v[GAP] = v[H];
  v[TIME] = fmu->time;
  return FMU_OK;
}

static Outcome fmu_event(Fmu *fmu) {
  double *v = fmu->v;
  if (v[H] <= 0 && v[V] < 0) {
    v[BOUNCES]++;
    v[RESTS] = -v[E] * v[V] < v[V_REST];
    v[V] = v[RESTS] ? 0 : -v[E] * v[V];
    v[H] = 0;
  }
  if (v[KICKS] > v[KICKS_TAKEN]) {
    v[V] += v[KICK_SPEED] * (v[KICKS] - v[KICKS_TAKEN]);
    v[KICKS_TAKEN] = v[KICKS];
    v[RESTS] = false;
  }
  return FMU_OK;
}
