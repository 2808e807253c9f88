/* FMI 1, for both interfaces: x' = rate × u. In model exchange x returns to zero at 1, and a time event at
 * 0.25 s sets the flag `late`. Co-simulation adds the number in a file under the FMU's root to x at the start. */
#include <stdio.h>
#include <string.h>

typedef void Logger(void *, const char *, int, const char *, const char *, ...);
typedef struct { Logger *log; void *allocate, *release; } ModelCallbacks;
typedef struct { Logger *log; void *allocate, *release, *finished; } SlaveCallbacks;
typedef struct { char converged, references_changed, values_changed, terminate, planned; double next; } EventInfo;

enum { X, U, RATE, Y };
enum { A, B, LATE };
static double reals[] = {0, 0, 1, 0}, now;
static char flags[3], initialized;
static Logger *logger;

#define ACCESSORS(T, type, store)                                                          \
  int old_fmiGet##T(void *c, const unsigned *at, size_t count, type *into) {               \
    reals[Y] = reals[RATE] * reals[U];                                                     \
    for (size_t i = 0; i < count; i++) into[i] = store[at[i]];                             \
    return initialized ? 0 : 3;                                                            \
  }                                                                                        \
  int old_fmiSet##T(void *c, const unsigned *at, size_t count, const type *from) {         \
    for (size_t i = 0; i < count; i++) store[at[i]] = from[i];                             \
    return 0;                                                                              \
  }
ACCESSORS(Real, double, reals)
ACCESSORS(Boolean, char, flags)

void *old_fmiInstantiateSlave(const char *name, const char *guid, const char *location, const char *mime,
                              double timeout, char visible, char interactive, SlaveCallbacks given, char debug) {
  char path[5000];
  snprintf(path, sizeof path, "%s/resources/offset.txt", location + strlen("file://"));
  FILE *file = fopen(path, "r");
  logger = given.log;
  if (!file) return logger(NULL, name, 3, "error", "#r%d# needs %s", X, "offset.txt"), NULL;
  int found = fscanf(file, "%lf", &reals[X]);
  fclose(file);
  return found == 1 && !given.finished ? reals : NULL;
}

int old_fmiInitializeSlave(void *c, double start, char stops, double stop) { return initialized = 1, 0; }
int old_fmiDoStep(void *c, double time, double span, char is_new) { return reals[X] += reals[RATE] * reals[U] * span, 0; }
int old_fmiTerminateSlave(void *c) { return 0; }
void old_fmiFreeSlaveInstance(void *c) {}

void *old_fmiInstantiateModel(const char *name, const char *guid, ModelCallbacks given, char debug) {
  return given.log && given.release && !debug ? reals : NULL;
}

int old_fmiEventUpdate(void *c, char intermediate, EventInfo *info) {
  if (reals[X] >= 1) reals[X] = 0;
  flags[LATE] = now >= 0.25;
  *info = (EventInfo){.converged = 1, .values_changed = 1, .planned = !flags[LATE], .next = 0.25};
  return 0;
}

int old_fmiInitialize(void *c, char tolerant, double tolerance, EventInfo *info) {
  return initialized = 1, old_fmiEventUpdate(c, 0, info);
}

int old_fmiSetTime(void *c, double time) { return now = time, 0; }
int old_fmiSetContinuousStates(void *c, const double *from, size_t count) { return reals[X] = *from, 0; }
int old_fmiGetContinuousStates(void *c, double *into, size_t count) { return *into = reals[X], 0; }
int old_fmiGetDerivatives(void *c, double *into, size_t count) { return *into = reals[RATE] * reals[U], 0; }
int old_fmiGetEventIndicators(void *c, double *into, size_t count) { return *into = 1 - reals[X], 0; }
int old_fmiCompletedIntegratorStep(void *c, char *event) { return *event = 0; }
int old_fmiTerminate(void *c) { return 0; }
void old_fmiFreeModelInstance(void *c) {}
