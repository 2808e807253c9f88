/* One 0.5 litre cylinder of a four-stroke spark-ignition engine: a single zone of ideal gas, with constant heat
 * capacities, above a massless piston. The crank angle is in degrees from top dead centre before the power stroke.
 *
 * The air path reads this FMU only at every fifth step. The outputs for it are therefore totals since the start,
 * not rates: whatever happens between two readings is in their difference. */

/* Value references, as in modelDescription.xml. The states come first. */
enum {
  INTAKE_MASS, EXHAUST_MASS, IMPULSE, ANGLE, MASS, FRESH_MASS, ENERGY, STATE_COUNT,
  PRESSURE = STATE_COUNT, TORQUE,
  INTAKE_PRESSURE, EXHAUST_PRESSURE, SPEED,
  PHASE, SUBSTEPS, COMPRESSION_RATIO, SPARK, INTAKE_CLOSES, CHARGE_HEAT, WALL_LOSS,
  VARIABLE_COUNT
};

#define FMI_VERSION 2
#include "consort-fmu.h"

#define PI 3.14159265358979323846
#define DEGREE (PI / 180)

#define GAS_CONSTANT 287.0 /* J/(kg K) */
#define GAMMA 1.33
#define CV (GAS_CONSTANT / (GAMMA - 1))
#define CP (GAMMA * CV)
#define INTAKE_TEMPERATURE 310.0 /* K; this and the next are as in airpath.c */
#define EXHAUST_TEMPERATURE 1000.0
#define WALL_TEMPERATURE 450.0
#define CRANKCASE_PRESSURE 101325.0 /* Pa */

#define BORE 0.086 /* m */
#define STROKE 0.086
#define ROD 0.145
#define PISTON_AREA (PI / 4 * BORE * BORE)

#define EXHAUST_OPENS 125.0 /* degrees */
#define EXHAUST_CLOSES 380.0
#define INTAKE_OPENS 345.0
#define BURN_DURATION 55.0
#define INTAKE_AREA 7e-4 /* m², effective at full lift */
#define EXHAUST_AREA 6e-4

typedef struct {
  double height; /* of the chamber, as a flat disc, in m */
  double lever;  /* its derivative by the crank angle, in m/rad */
  double pressure, temperature, torque;
} Chamber;

/* The slider-crank geometry and the gas law, at the states `x`. */
static Chamber chamber_at(const double *v, const double *x) {
  double crank = STROKE / 2;
  double across = crank * sin(x[ANGLE] * DEGREE), along = crank * cos(x[ANGLE] * DEGREE);
  double rod_along = sqrt(ROD * ROD - across * across);
  Chamber chamber;
  chamber.height = STROKE / (v[COMPRESSION_RATIO] - 1) + crank - along + ROD - rod_along;
  chamber.lever = across * (1 + along / rod_along);
  chamber.pressure = (GAMMA - 1) * x[ENERGY] / (PISTON_AREA * chamber.height);
  chamber.temperature = x[ENERGY] / (CV * x[MASS]);
  chamber.torque = (chamber.pressure - CRANKCASE_PRESSURE) * PISTON_AREA * chamber.lever;
  return chamber;
}

/* The degrees since the crank last passed `mark` in its cycle of two turns. */
static double since(double mark, double angle) { return angle - mark - 720 * floor((angle - mark) / 720); }

/* A valve's lift, from 0 to 1. */
static double lift(double angle, double opens, double closes) {
  double progress = fmin(since(opens, angle) / (closes - opens), 1);
  double arch = 4 * progress * (1 - progress);
  return arch * arch;
}

/* The isentropic mass flow through an orifice, per area, from a high pressure to a low one. It chokes at the
 * critical ratio. Its slope would be infinite at equal pressures, so the last 2% are a straight line. */
static double mass_flux(double high, double temperature, double low) {
  double critical = pow(2 / (GAMMA + 1), GAMMA / (GAMMA - 1));
  double ratio = fmin(fmax(low / high, critical), 0.98);
  double expansion = pow(ratio, 1 / GAMMA);
  double flux = high * sqrt(2 * CP * expansion * (expansion - ratio) / temperature) / GAS_CONSTANT;
  return flux * fmin((1 - low / high) / 0.02, 1);
}

/* The mass flow through a valve from its manifold into the cylinder; negative on the way out. */
static double inflow(const Chamber *chamber, double area, double pressure, double temperature) {
  if (pressure > chamber->pressure) return area * mass_flux(pressure, temperature, chamber->pressure);
  return -area * mass_flux(chamber->pressure, chamber->temperature, pressure);
}

/* The share of the unburnt charge that burns per degree. It leaves exp(-5 progress³) unburnt, which is Wiebe's
 * law. At one and a half times the duration nothing is left, and the flame goes out. */
static double burn_rate(double angle, double spark) {
  double progress = since(spark, angle) / BURN_DURATION;
  return progress < 1.5 ? 15 * progress * progress / BURN_DURATION : 0;
}

/* The heat flow into the walls, by a correlation of Woschni's form with a gas speed that follows the piston's. */
static double wall_heat(const Chamber *chamber, double speed) {
  double gas_speed = 2.28 * STROKE * fabs(speed) / PI;
  double coefficient = 3.26 * pow(BORE, -0.2) * pow(chamber->pressure / 1000 * gas_speed, 0.8) *
                       pow(chamber->temperature, -0.55);
  return coefficient * (2 * PISTON_AREA + PI * BORE * chamber->height) * (chamber->temperature - WALL_TEMPERATURE);
}

/* The balances of mass and energy. Gas that crosses a valve carries the temperature of the side it comes from. */
static void derivatives(const double *v, const double *x, double *rate) {
  Chamber chamber = chamber_at(v, x);
  double intake_area = INTAKE_AREA * lift(x[ANGLE], INTAKE_OPENS, v[INTAKE_CLOSES]);
  double exhaust_area = EXHAUST_AREA * lift(x[ANGLE], EXHAUST_OPENS, EXHAUST_CLOSES);
  double intake = inflow(&chamber, intake_area, v[INTAKE_PRESSURE], INTAKE_TEMPERATURE);
  double exhaust = inflow(&chamber, exhaust_area, v[EXHAUST_PRESSURE], EXHAUST_TEMPERATURE);
  double fresh_in = fmax(intake, 0), burnt_in = fmax(exhaust, 0), out = -fmin(intake, 0) - fmin(exhaust, 0);

  double burning = x[FRESH_MASS] * burn_rate(x[ANGLE], v[SPARK]) * v[SPEED] / DEGREE;
  double enthalpy = CP * (fresh_in * INTAKE_TEMPERATURE + burnt_in * EXHAUST_TEMPERATURE - out * chamber.temperature);
  double power = chamber.pressure * PISTON_AREA * chamber.lever * v[SPEED];

  rate[INTAKE_MASS] = intake;
  rate[EXHAUST_MASS] = -exhaust;
  rate[IMPULSE] = chamber.torque;
  rate[ANGLE] = v[SPEED] / DEGREE;
  rate[MASS] = intake + exhaust;
  rate[FRESH_MASS] = fresh_in - out * x[FRESH_MASS] / x[MASS] - burning;
  rate[ENERGY] = enthalpy + burning * v[CHARGE_HEAT] - power - v[WALL_LOSS] * wall_heat(&chamber, v[SPEED]);
}

/* One step of the classical Runge-Kutta method. */
static void rk4(double *v, double span) {
  static const double REACH[] = {0.5, 0.5, 1};
  double k[4][STATE_COUNT], x[STATE_COUNT];
  derivatives(v, v, k[0]);
  for (int stage = 0; stage < 3; stage++) {
    for (int i = 0; i < STATE_COUNT; i++) x[i] = v[i] + REACH[stage] * span * k[stage][i];
    derivatives(v, x, k[stage + 1]);
  }
  for (int i = 0; i < STATE_COUNT; i++) v[i] += span / 6 * (k[0][i] + 2 * k[1][i] + 2 * k[2][i] + k[3][i]);
}

/* Turns the crank to its phase, and fills the cylinder from a manifold: with burnt gas in the power and exhaust
 * strokes, and with fresh charge in the other two. */
static void fill(double *v) {
  v[ANGLE] = v[PHASE];
  bool burnt = since(0, v[ANGLE]) < 360;
  double pressure = burnt ? v[EXHAUST_PRESSURE] : v[INTAKE_PRESSURE];
  double temperature = burnt ? EXHAUST_TEMPERATURE : INTAKE_TEMPERATURE;
  v[MASS] = pressure * PISTON_AREA * chamber_at(v, v).height / (GAS_CONSTANT * temperature);
  v[FRESH_MASS] = burnt ? 0 : v[MASS];
  v[ENERGY] = v[MASS] * CV * temperature;
}

static void fmu_start(Fmu *fmu) {
  double *v = fmu->v;
  v[INTAKE_PRESSURE] = v[EXHAUST_PRESSURE] = 1e5;
  v[SPEED] = 200;
  v[SUBSTEPS] = 25;
  v[COMPRESSION_RATIO] = 10;
  v[SPARK] = 700;
  v[INTAKE_CLOSES] = 590;
  v[CHARGE_HEAT] = 2.5e6;
  v[WALL_LOSS] = 1;
}

static Outcome fmu_update(Fmu *fmu) {
  double *v = fmu->v;
  if (!fmu->initialized) fill(v);
  Chamber chamber = chamber_at(v, v);
  v[PRESSURE] = chamber.pressure;
  v[TORQUE] = chamber.torque;
  return FMU_OK;
}

static Outcome fmu_step(Fmu *fmu, double span) {
  double *v = fmu->v;
  for (int substep = 0; substep < v[SUBSTEPS]; substep++) rk4(v, span / v[SUBSTEPS]);
  if (v[MASS] > 0 && v[ENERGY] > 0) return FMU_OK;
  return fmu_log(fmu, FMU_ERROR, "The gas has no mass or energy left. Shorten the step or raise substeps.");
}
