/* y = A u + b, where A has `rows` × 2 elements. `rows` is structural, and every size is checked.
 * It refuses event mode. */
#include <string.h>

#include "fmi3Functions.h"

enum { ROWS, A, U, B, Y };
static uint64_t rows = 1;
static double values[Y + 1][16];
static bool configuring;

static fmi3Status transfer(const unsigned *at, size_t count, double *outside, size_t size, bool is_set) {
  for (size_t i = 0; i < count; i++) {
    size_t length = at[i] == A ? 2 * rows : at[i] == U ? 2 : at[i] == B ? 1 : rows;
    if (length > size) return fmi3Error;
    memcpy(is_set ? values[at[i]] : outside, is_set ? outside : values[at[i]], length * sizeof(double));
    outside += length, size -= length;
  }
  return size == 0 ? fmi3OK : fmi3Error;
}

fmi3Status fmi3SetFloat64(void *c, const unsigned *at, size_t count, const double *from, size_t size) {
  return transfer(at, count, (double *)from, size, true);
}

fmi3Status fmi3GetFloat64(void *c, const unsigned *at, size_t count, double *into, size_t size) {
  for (size_t row = 0; row < rows; row++)
    values[Y][row] = values[A][2 * row] * values[U][0] + values[A][2 * row + 1] * values[U][1] + values[B][0];
  return transfer(at, count, into, size, false);
}

fmi3Status fmi3SetUInt64(void *c, const unsigned *at, size_t count, const uint64_t *from, size_t size) {
  rows = *from;
  return configuring ? fmi3OK : fmi3Error;
}

void *fmi3InstantiateCoSimulation(fmi3String name, fmi3String token, fmi3String resources, bool visible,
                                  bool debug, bool events, bool early, const unsigned *watched, size_t count,
                                  void *environment, fmi3LogMessageCallback logger,
                                  fmi3IntermediateUpdateCallback update) {
  return events ? NULL : values;
}

fmi3Status fmi3EnterConfigurationMode(void *c) { return configuring = true, fmi3OK; }
fmi3Status fmi3ExitConfigurationMode(void *c) { return configuring = false, fmi3OK; }
fmi3Status fmi3ExitInitializationMode(void *c) { return fmi3OK; }
fmi3Status fmi3EnterEventMode(void *c) { return fmi3Error; }
fmi3Status fmi3UpdateDiscreteStates(void *c, bool *a, bool *b, bool *d, bool *e, bool *f, double *g) { return fmi3Error; }
fmi3Status fmi3Terminate(void *c) { return fmi3OK; }
void fmi3FreeInstance(void *c) {}

fmi3Status fmi3EnterInitializationMode(void *c, bool tolerant, double tolerance, double start, bool stops,
                                       double stop) {
  return configuring ? fmi3Error : fmi3OK;
}

fmi3Status fmi3DoStep(void *c, double time, double span, bool forget, bool *event, bool *terminate, bool *early,
                      double *reached) {
  return fmi3OK;
}
