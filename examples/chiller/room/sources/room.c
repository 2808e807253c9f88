/* The paper's equations 1 to 7: the air of the machine room, its chiller, and the safety switch. */
enum {
  T_AIR, DER_T_AIR, LOAD_MARGIN, HEAT_MARGIN, P_LOAD, T_OUT, Q_COOLING, CHILLER, POWER,
  T_IN, M_AIR, C_P, ALPHA, ETA, CRITICAL_LOAD, THRESHOLD, VARIABLE_COUNT
};
#define FMI_VERSION 2
#define STATE_COUNT 1
#define INDICATOR_COUNT 2
#include "consort-hybrid.h"

static void fmu_start(Fmu *fmu) {
  double *v = fmu->v;
  v[CHILLER] = v[POWER] = true;
  v[T_AIR] = v[T_IN] = 24, v[M_AIR] = 294, v[C_P] = 1006, v[ALPHA] = 0.2, v[ETA] = 0.9;
  v[CRITICAL_LOAD] = 23000, v[THRESHOLD] = 40;
}

static Outcome fmu_update(Fmu *fmu) {
  double *v = fmu->v;
  const double heat = (1 + v[ALPHA]) * v[P_LOAD], warming = heat / (v[M_AIR] * v[C_P]);
  v[Q_COOLING] = heat / v[ETA];
  v[T_OUT] = v[CHILLER] ? v[T_IN] + warming : v[T_AIR];
  v[DER_T_AIR] = v[CHILLER] ? 0 : warming;
  v[LOAD_MARGIN] = v[CRITICAL_LOAD] - v[Q_COOLING];
  v[HEAT_MARGIN] = v[THRESHOLD] - v[T_OUT];
  return FMU_OK;
}

static Outcome fmu_event(Fmu *fmu) {
  double *v = fmu->v;
  if (v[CHILLER] && v[LOAD_MARGIN] <= 0) v[CHILLER] = false, v[T_AIR] = v[T_OUT];
  if (v[HEAT_MARGIN] <= 0) v[POWER] = false;
  return FMU_OK;
}
