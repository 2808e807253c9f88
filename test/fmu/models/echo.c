/* Gives back what it was given: for every scalar type, references 0 to 3 are read from where they were
 * written. It is written against the plain FMI headers with a function prefix, as other exporters' sources are,
 * and logs its calls when asked to. */
#include <stdio.h>
#include <string.h>

#define FMI2_FUNCTION_PREFIX echo_
#define FMI3_FUNCTION_PREFIX echo_
#define EACH for (size_t i = 0; i < count; i++)

#if FMI_VERSION == 2
#include "fmi2TypesPlatform.h"
#include "fmi2Functions.h"
#define FMI(name) fmi2##name
#define VALUE_COUNT
static const fmi2CallbackFunctions *callbacks;
#define LOG(text) callbacks->logger(NULL, "echo", fmi2OK, "call", "%s", text)
#else
#include "fmi3PlatformTypes.h"
#include "fmi3Functions.h"
#define FMI(name) fmi3##name
#define VALUE_COUNT , size_t value_count
static fmi3LogMessageCallback logger;
#define LOG(text) logger(NULL, fmi3OK, "call", text)
#endif

static int tracing;

static FMI(Status) trace(const char *call, double number) {
  char text[80];
  snprintf(text, sizeof text, number ? "%s %g" : "%s", call, number);
  if (tracing) LOG(text);
  return FMI(OK);
}

#define ECHO(T, stored)                                                                                 \
  static FMI(T) T##s[4];                                                                                \
  FMI(Status) FMI(Get##T)(void *c, const unsigned *at, size_t count, FMI(T) *values VALUE_COUNT) {       \
    EACH values[i] = T##s[at[i]];                                                                       \
    return trace("Get" #T, count);                                                                      \
  }                                                                                                     \
  FMI(Status) FMI(Set##T)(void *c, const unsigned *at, size_t count, const FMI(T) *values VALUE_COUNT) { \
    EACH T##s[at[i]] = stored;                                                                          \
    return trace("Set" #T, count);                                                                      \
  }

ECHO(String, strdup(values[i]))
FMI(Status) FMI(ExitInitializationMode)(void *c) { return trace("ExitInitializationMode", 0); }
FMI(Status) FMI(Terminate)(void *c) { return trace("Terminate", 0); }

#if FMI_VERSION == 2
ECHO(Real, values[i])
ECHO(Integer, values[i])
ECHO(Boolean, values[i] * 256) /* true, though its lowest byte is zero */

void *fmi2Instantiate(fmi2String name, fmi2Type type, fmi2String guid, fmi2String resources,
                      const fmi2CallbackFunctions *given, int visible, int debug) {
  callbacks = given;
  tracing = debug;
  if (strcmp(guid, "echo") == 0) return callbacks->allocateMemory(1, 8);
  LOG("wrong token");
  return NULL;
}

void fmi2FreeInstance(void *c) {
  callbacks->freeMemory(c);
  trace("FreeInstance", 0);
}

fmi2Status fmi2SetupExperiment(void *c, int tolerant, double tolerance, double start, int stops, double stop) {
  return trace("tolerance", tolerant ? tolerance : 0);
}

fmi2Status fmi2EnterInitializationMode(void *c) { return trace("EnterInitializationMode", 0); }
fmi2Status fmi2DoStep(void *c, double time, double span, int forget) { return trace("DoStep", 0); }
#else
ECHO(Float32, values[i]) ECHO(Float64, values[i]) ECHO(Boolean, values[i])
ECHO(Int8, values[i]) ECHO(Int16, values[i]) ECHO(Int32, values[i]) ECHO(Int64, values[i])
ECHO(UInt8, values[i]) ECHO(UInt16, values[i]) ECHO(UInt32, values[i]) ECHO(UInt64, values[i])

static uint8_t bytes[4][64];
static size_t lengths[4];

fmi3Status fmi3GetBinary(void *c, const unsigned *at, size_t count, size_t *sizes, fmi3Binary *values, size_t n) {
  EACH values[i] = bytes[at[i]], sizes[i] = lengths[at[i]];
  return fmi3OK;
}

fmi3Status fmi3SetBinary(void *c, const unsigned *at, size_t count, const size_t *sizes,
                         const fmi3Binary *values, size_t n) {
  EACH memcpy(bytes[at[i]], values[i], lengths[at[i]] = sizes[i]);
  return fmi3OK;
}

void *fmi3InstantiateCoSimulation(fmi3String name, fmi3String token, fmi3String resources, bool visible,
                                  bool debug, bool events, bool early, const unsigned *watched, size_t count,
                                  void *environment, fmi3LogMessageCallback given,
                                  fmi3IntermediateUpdateCallback update) {
  logger = given;
  tracing = debug;
  if (strcmp(token, "echo") == 0) return &tracing;
  LOG("wrong token");
  return NULL;
}

void fmi3FreeInstance(void *c) { trace("FreeInstance", 0); }

fmi3Status fmi3EnterInitializationMode(void *c, bool tolerant, double tolerance, double start, bool stops,
                                       double stop) {
  trace("tolerance", tolerant ? tolerance : 0);
  return trace("EnterInitializationMode", 0);
}

fmi3Status fmi3DoStep(void *c, double time, double span, bool forget, bool *event, bool *terminate, bool *early,
                      double *reached) {
  return trace("DoStep", 0);
}
#endif
