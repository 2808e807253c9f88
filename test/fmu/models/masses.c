/* Wall, spring, mass, spring, mass. With `part` 1 or 2, only that mass is real and `other` is its neighbour. */
enum { X1, V1, X2, V2, DX1, DV1, DX2, DV2, PART, OTHER, VARIABLE_COUNT };
#define STATE_COUNT 4
#define INDICATOR_COUNT 0
#include "consort-hybrid.h"

static void fmu_start(Fmu *fmu) { fmu->v[X1] = 1; }

static Outcome fmu_update(Fmu *fmu) {
  double *v = fmu->v;
  double stretch = (v[PART] == 1 ? v[OTHER] : v[X2]) - (v[PART] == 2 ? v[OTHER] : v[X1]);
  v[DX1] = v[V1], v[DV1] = -4 * v[X1] + stretch;
  v[DX2] = v[V2], v[DV2] = -stretch;
  return FMU_OK;
}

static Outcome fmu_event(Fmu *fmu) { return FMU_OK; }
