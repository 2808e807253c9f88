/* x = ∫ 1 dt. It discards a step longer than `longest`: in FMI 2 after spoiling its state, as that allows. */
enum { X, LONGEST, VARIABLE_COUNT };
#include "consort-fmu.h"

static void fmu_start(Fmu *fmu) { fmu->v[LONGEST] = 0.3; }
static Outcome fmu_update(Fmu *fmu) { return FMU_OK; }

static Outcome fmu_step(Fmu *fmu, double span) {
  bool is_too_long = span > fmu->v[LONGEST];
  if (!is_too_long || FMI_VERSION == 2) fmu->v[X] += span;
  return is_too_long ? FMU_DISCARD : FMU_OK;
}
