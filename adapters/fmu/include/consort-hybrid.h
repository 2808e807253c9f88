/* Turns differential equations with events into an FMU for model exchange and for co-simulation.
 *
 * Use it as consort-fmu.h, and also define STATE_COUNT and INDICATOR_COUNT. `fmu->v` begins with the states,
 * then their derivatives, then the event indicators; fmu_update computes the last two. Write fmu_event in
 * place of fmu_step. In co-simulation the FMU takes Runge-Kutta steps of at most FMU_SOLVER_STEP seconds,
 * finds its own events, and returns early at them if it may. */
#ifndef CONSORT_HYBRID_H
#define CONSORT_HYBRID_H

#include <string.h>

/* fmu_event explains the first three. The importer may not go back before the time `settled`. */
#define FMU_MORE_FIELDS    \
  double next_event;       \
  bool wants_event, again; \
  double settled;
#define FMU_MORE_STARTS .next_event = INFINITY, .settled = -INFINITY
#include "consort-fmu.h"

#ifndef FMU_SOLVER_STEP
#define FMU_SOLVER_STEP 1e-3
#endif

/* Makes the jumps that are due: after an indicator has changed sign, at `fmu->next_event`, when fmu_update has
 * set `fmu->wants_event`, and at any other event. It may move `next_event`, and set `again` for another round. */
static Outcome fmu_event(Fmu *fmu);

#define FMU_DERIVATIVES(fmu) ((fmu)->v + STATE_COUNT)
#define FMU_INDICATORS(fmu) ((fmu)->v + 2 * STATE_COUNT)
#define FMU_REQUIRE(condition) \
  if (!(condition)) return (FMI(Status))fmu_log(fmu, FMU_ERROR, "%s needs %s.", __func__, #condition)

static Outcome fmu_jump(Fmu *fmu) {
  fmu->again = fmu->has_event = fmu->stale = false;
  fmu->settled = fmu->time;
  fmu_update(fmu);
  Outcome outcome = fmu_event(fmu);
  fmu->ended = outcome == FMU_END;
  if (!fmu->ended && outcome > FMU_WARNING) return outcome;
  Outcome updated = fmu_update(fmu);
  return fmu->ended || updated > outcome ? updated : outcome;
}

/* One Runge-Kutta step from `from` into `to`. Returns whether an indicator has changed sign. */
static bool fmu_try(const Fmu *from, Fmu *to, double span) {
  static const double nodes[] = {0.5, 0.5, 1, 1}, weights[] = {1, 2, 2, 1};
  double sums[STATE_COUNT + 1] = {0};
  *to = *from;
  for (int stage = 0; stage < 4; stage++) {
    for (int i = 0; i < STATE_COUNT; i++) {
      sums[i] += weights[stage] * FMU_DERIVATIVES(to)[i];
      to->v[i] = from->v[i] + span * (stage < 3 ? nodes[stage] * FMU_DERIVATIVES(to)[i] : sums[i] / 6);
    }
    to->time = from->time + nodes[stage] * span;
    fmu_update(to);
  }
  for (int i = 0; i < INDICATOR_COUNT; i++)
    if ((FMU_INDICATORS(from)[i] > 0) != (FMU_INDICATORS(to)[i] > 0)) return true;
  return false;
}

static Outcome fmu_step(Fmu *fmu, double span) {
  const double start = fmu->time, end = start + span;
  Fmu next;
  fmu_update(fmu);
  while (end - fmu->time > 1e-13 && !fmu->ended) {
    double low = 0, high = fmin(FMU_SOLVER_STEP, fmin(end, fmu->next_event) - fmu->time);
    bool crosses = fmu_try(fmu, &next, high);
    while (crosses && high - low > 1e-12) {
      if (fmu_try(fmu, &next, (low + high) / 2)) high = (low + high) / 2;
      else low = (low + high) / 2;
    }
    if (crosses) fmu_try(fmu, &next, high);
    *fmu = next;
    if (fmu->next_event - fmu->time < 1e-13) fmu->time = fmu->next_event;
    else if (!crosses && !fmu->wants_event) continue;
    if (fmu->may_return_early) {
      fmu->has_event = true;
      fmu->span = fmu->time - start;
      break;
    }
    do {
      Outcome outcome = fmu_jump(fmu);
      if (outcome > FMU_WARNING) return outcome;
    } while (fmu->again && !fmu->ended);
  }
  return fmu->ended ? FMU_END : FMU_OK;
}

static FMI(Status) fmu_copy(Fmu *fmu, double *into, const double *from, size_t count) {
  Outcome outcome = fmu_refresh(fmu);
  memcpy(into, from, count * sizeof *into);
  return (FMI(Status))outcome;
}

static FMI(Status) fmu_switch(Fmu *fmu, bool in_event) {
  FMU_REQUIRE(fmu->initialized && fmu->in_event != in_event);
  fmu->in_event = in_event;
  return FMI(OK);
}

FMI(Status) FMI(EnterEventMode)(void *self) { return fmu_switch(self, true); }
FMI(Status) FMI(EnterContinuousTimeMode)(void *self) { return fmu_switch(self, false); }

FMI(Status) FMI(SetTime)(void *self, double time) {
  Fmu *fmu = self;
  FMU_REQUIRE(time >= fmu->settled);
  fmu->time = time;
  fmu->stale = true;
  return FMI(OK);
}

FMI(Status) FMI(SetContinuousStates)(void *self, const double *states, size_t count) {
  Fmu *fmu = self;
  FMU_REQUIRE(count == STATE_COUNT && !fmu->in_event);
  memcpy(fmu->v, states, count * sizeof *states);
  fmu->stale = true;
  return FMI(OK);
}

FMI(Status) FMI(GetContinuousStates)(void *self, double *into, size_t count) {
  return fmu_copy(self, into, ((Fmu *)self)->v, count);
}

FMI(Status) FMI(GetEventIndicators)(void *self, double *into, size_t count) {
  return fmu_copy(self, into, FMU_INDICATORS((Fmu *)self), count);
}

/* A model may define FMU_NOMINAL, the typical magnitude of its states. */
#ifndef FMU_NOMINAL
#define FMU_NOMINAL 1
#endif

FMI(Status) FMI(GetNominalsOfContinuousStates)(void *self, double *into, size_t count) {
  for (size_t i = 0; i < count; i++) into[i] = FMU_NOMINAL;
  return FMI(OK);
}

#if FMI_VERSION == 2
#define FMU_FLAG int
#define FMU_GET_DERIVATIVES fmi2GetDerivatives

fmi2Status fmi2NewDiscreteStates(void *self, fmi2EventInfo *info) {
  Fmu *fmu = self;
  FMU_REQUIRE(fmu->in_event);
  Outcome outcome = fmu_jump(fmu);
  *info = (fmi2EventInfo){fmu->again, fmu->ended, false, true, isfinite(fmu->next_event), fmu->next_event};
  return (fmi2Status)outcome;
}
#else
#define FMU_FLAG bool
#define FMU_GET_DERIVATIVES fmi3GetContinuousStateDerivatives

void *fmi3InstantiateModelExchange(const char *name, const char *token, const char *resources, bool visible,
                                   bool debug, void *environment, fmi3LogMessageCallback logger) {
  Fmu *fmu = fmu_create(name, resources, debug, logger, environment);
  if (fmu) fmu->model_exchange = true;
  return fmu;
}

fmi3Status fmi3EnterStepMode(void *self) { return fmu_switch(self, false); }

fmi3Status fmi3UpdateDiscreteStates(void *self, bool *again, bool *terminate, bool *new_nominals,
                                    bool *new_states, bool *is_planned, double *next_event) {
  Fmu *fmu = self;
  FMU_REQUIRE(fmu->in_event);
  Outcome outcome = fmu_jump(fmu);
  *again = fmu->again, *terminate = fmu->ended, *new_nominals = false, *new_states = true;
  *is_planned = isfinite(fmu->next_event), *next_event = fmu->next_event;
  return (fmi3Status)outcome;
}
#endif

FMI(Status) FMU_GET_DERIVATIVES(void *self, double *into, size_t count) {
  return fmu_copy(self, into, FMU_DERIVATIVES((Fmu *)self), count);
}

FMI(Status) FMI(CompletedIntegratorStep)(void *self, FMU_FLAG no_rollback, FMU_FLAG *event, FMU_FLAG *terminate) {
  Fmu *fmu = self;
  FMU_REQUIRE(!fmu->in_event);
  Outcome outcome = fmu_refresh(fmu);
  fmu->settled = fmu->time;
  *event = fmu->wants_event, *terminate = false;
  return (FMI(Status))outcome;
}
#endif
