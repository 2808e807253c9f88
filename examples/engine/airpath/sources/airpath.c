/* All of the engine but its cylinders: a throttle, two manifolds at constant temperatures, a tailpipe, and a
 * crankshaft that drives a brake. The cylinders report totals since the start: see cylinder.c. */

/* A total of the cylinders, as it is remembered between steps. */
enum { LAST_READ, BOOKED, LEDGER_SIZE };

/* Value references, as in modelDescription.xml. The states come first. LAGGED_TORQUE and the ledgers
 * are private. */
enum {
  INTAKE_PRESSURE, EXHAUST_PRESSURE, SPEED, TORQUE, LAGGED_TORQUE, STATE_COUNT,
  INTAKE_MASS = STATE_COUNT, EXHAUST_MASS, IMPULSE,
  THROTTLE_BEFORE, THROTTLE_AFTER, TIP_IN, INERTIA, BRAKE,
  INTAKE_LEDGER,
  EXHAUST_LEDGER = INTAKE_LEDGER + LEDGER_SIZE,
  IMPULSE_LEDGER = EXHAUST_LEDGER + LEDGER_SIZE,
  VARIABLE_COUNT = IMPULSE_LEDGER + LEDGER_SIZE
};

#define FMI_VERSION 2
#include "consort-fmu.h"

#define GAS_CONSTANT 287.0        /* J/(kg K) */
#define AMBIENT_PRESSURE 101325.0 /* Pa */
#define INTAKE_TEMPERATURE 310.0  /* K; this and the next are as in cylinder.c */
#define EXHAUST_TEMPERATURE 1000.0

#define INTAKE_VOLUME 3e-3 /* m³ */
#define EXHAUST_VOLUME 6e-3
#define THROTTLE_AREA 1.2e-3 /* m², effective when wide open */
#define TAILPIPE_AREA 7e-4

#define TIP_IN_DURATION 0.1   /* s */
#define METER_LAG 0.01        /* s; two such lags damp the firing pulses in the torque output */
#define DRY_FRICTION 10.0     /* N m */
#define VISCOUS_FRICTION 0.03 /* N m s */

/* What the cylinders do during a step: mass flows in kg/s, and torque in N m. */
typedef struct {
  double intake, exhaust, torque;
} Cylinders;

/* The mean rate of a total over the coming step. The total is expected to grow as it did in the last step, and
 * what the last guess missed is made up now. So nothing lags by a step, and nothing is lost or counted twice. */
static double book(double *ledger, double total, double span) {
  double expected = total + (total - ledger[LAST_READ]);
  double rate = (expected - ledger[BOOKED]) / span;
  ledger[LAST_READ] = total;
  ledger[BOOKED] = expected;
  return rate;
}

/* The mass flow through an orifice, per area: an ellipse close to the isentropic law, which chokes at half the
 * upstream pressure. Its slope would be infinite at equal pressures, so the last 2% are a straight line. */
static double mass_flux(double from, double to, double temperature) {
  if (to > from) return -mass_flux(to, from, temperature);
  double ratio = fmin(fmax(to / from, 0.5), 0.98);
  return from * sqrt(2 * ratio * (1 - ratio) / (GAS_CONSTANT * temperature)) * fmin((1 - to / from) / 0.02, 1);
}

static double throttle_at(const double *v, double time) {
  double progress = fmin(fmax((time - v[TIP_IN]) / TIP_IN_DURATION, 0), 1);
  return v[THROTTLE_BEFORE] + (v[THROTTLE_AFTER] - v[THROTTLE_BEFORE]) * progress;
}

static void derivatives(const double *v, const Cylinders *cylinders, double time, const double *x, double *rate) {
  double throttle_area = THROTTLE_AREA * throttle_at(v, time);
  double throttle = throttle_area * mass_flux(AMBIENT_PRESSURE, x[INTAKE_PRESSURE], INTAKE_TEMPERATURE);
  double tailpipe = TAILPIPE_AREA * mass_flux(x[EXHAUST_PRESSURE], AMBIENT_PRESSURE, EXHAUST_TEMPERATURE);
  double torque = cylinders->torque - DRY_FRICTION - VISCOUS_FRICTION * x[SPEED];

  rate[INTAKE_PRESSURE] = GAS_CONSTANT * INTAKE_TEMPERATURE / INTAKE_VOLUME * (throttle - cylinders->intake);
  rate[EXHAUST_PRESSURE] = GAS_CONSTANT * EXHAUST_TEMPERATURE / EXHAUST_VOLUME * (cylinders->exhaust - tailpipe);
  rate[SPEED] = (torque - v[BRAKE] * x[SPEED] * x[SPEED]) / v[INERTIA];
  rate[LAGGED_TORQUE] = (torque - x[LAGGED_TORQUE]) / METER_LAG;
  rate[TORQUE] = (x[LAGGED_TORQUE] - x[TORQUE]) / METER_LAG;
}

static void fmu_start(Fmu *fmu) {
  double *v = fmu->v;
  v[INTAKE_PRESSURE] = 45000;
  v[EXHAUST_PRESSURE] = AMBIENT_PRESSURE;
  v[SPEED] = 210;
  v[THROTTLE_BEFORE] = 0.05;
  v[THROTTLE_AFTER] = 0.6;
  v[TIP_IN] = 0.2;
  v[INERTIA] = 0.3;
  v[BRAKE] = 1.2e-3;
}

static Outcome fmu_update(Fmu *fmu) { return FMU_OK; }

/* One step of the midpoint method, which is ample: the fastest time constant is about 1 ms. */
static Outcome fmu_step(Fmu *fmu, double span) {
  double *v = fmu->v;
  Cylinders cylinders = {
      .intake = book(v + INTAKE_LEDGER, v[INTAKE_MASS], span),
      .exhaust = book(v + EXHAUST_LEDGER, v[EXHAUST_MASS], span),
      .torque = book(v + IMPULSE_LEDGER, v[IMPULSE], span),
  };
  double rate[STATE_COUNT], middle[STATE_COUNT];
  derivatives(v, &cylinders, fmu->time, v, rate);
  for (int i = 0; i < STATE_COUNT; i++) middle[i] = v[i] + span / 2 * rate[i];
  derivatives(v, &cylinders, fmu->time + span / 2, middle, rate);
  for (int i = 0; i < STATE_COUNT; i++) v[i] += span * rate[i];
  if (v[SPEED] > 0) return FMU_OK;
  return fmu_log(fmu, FMU_ERROR, "The engine has stalled. Open the throttle further.");
}
