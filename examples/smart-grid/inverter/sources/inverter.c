/* An inverter with a PV array and a lossless battery behind it. Power into the grid is positive.
 *
 * Active power aims at sun × pv_kw + p_set_kw, so p_set_kw is what the battery is asked to deliver. The battery
 * makes up any difference between the array and the output; once it is full, surplus PV power is lost. */

/* Value references, as in modelDescription.xml. */
enum {
  TIME, P_SET_KW, Q_SET_KVAR, SUN, P_KW, Q_KVAR, SOC, RATING_KVA, PV_KW, CAPACITY_KWH, TAU, VARIABLE_COUNT
};

#define FMI_VERSION 3
#include "consort-fmu.h"

static double clamp(double value, double low, double high) { return fmin(fmax(value, low), high); }

static void fmu_start(Fmu *fmu) {
  fmu->v[SOC] = 0.8;
  fmu->v[RATING_KVA] = 1000;
  fmu->v[PV_KW] = 300;
  fmu->v[CAPACITY_KWH] = 2000;
  fmu->v[TAU] = 2;
}

static Outcome fmu_update(Fmu *fmu) {
  fmu->v[TIME] = fmu->time;
  return FMU_OK;
}

static Outcome fmu_step(Fmu *fmu, double span) {
  double *v = fmu->v;
  double pv = clamp(v[SUN], 0, 1) * v[PV_KW];
  double capacity_kj = v[CAPACITY_KWH] * 3600;
  double rating = v[RATING_KVA];

  /* The battery is asked for no more than it can give or take in this step. Active power has the first claim
   * on the rating. Both powers share one lag, so an output between two allowed points is allowed too. */
  double battery = clamp(v[P_SET_KW], (v[SOC] - 1) * capacity_kj / span, v[SOC] * capacity_kj / span);
  double p_target = clamp(pv + battery, -rating, rating);
  double q_limit = sqrt(rating * rating - p_target * p_target);
  double q_target = clamp(v[Q_SET_KVAR], -q_limit, q_limit);

  /* The first-order lag and its integral in closed form, which holds for a step of any length. */
  double approach = -expm1(-span / v[TAU]);
  double delivered_kj = p_target * span + (v[P_KW] - p_target) * v[TAU] * approach;
  v[P_KW] += (p_target - v[P_KW]) * approach;
  v[Q_KVAR] += (q_target - v[Q_KVAR]) * approach;
  v[SOC] = clamp(v[SOC] - (delivered_kj - pv * span) / capacity_kj, 0, 1);
  return FMU_OK;
}
