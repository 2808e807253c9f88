/* The C interface of FMI 2, which an importer supplies to the FMUs that it compiles.
 *
 * FMI2_FUNCTION_PREFIX is accepted and has no effect. A prefix keeps FMUs apart when they are linked into
 * one program, and Consort builds each into a library of its own. */
#ifndef fmi2Functions_h
#define fmi2Functions_h
#define fmi2FunctionTypes_h
#define fmi2TypesPlatform_h

#include <stddef.h>
#include <stdlib.h>

#define fmi2Version "2.0"
#define fmi2TypesPlatform "default"
#define fmi2FullName(name) name
#define fmi2False 0
#define fmi2True 1

#if !defined(FMI2_Export) && defined(_WIN32)
#define FMI2_Export __declspec(dllexport)
#elif !defined(FMI2_Export)
#define FMI2_Export __attribute__((visibility("default")))
#endif

#ifdef __cplusplus
extern "C" {
#endif

typedef void *fmi2Component, *fmi2ComponentEnvironment, *fmi2FMUstate;
typedef unsigned fmi2ValueReference;
typedef double fmi2Real;
typedef int fmi2Integer, fmi2Boolean;
typedef char fmi2Char, fmi2Byte;
typedef const char *fmi2String;

typedef enum { fmi2OK, fmi2Warning, fmi2Discard, fmi2Error, fmi2Fatal, fmi2Pending } fmi2Status;
typedef enum { fmi2ModelExchange, fmi2CoSimulation } fmi2Type;
typedef enum { fmi2DoStepStatus, fmi2PendingStatus, fmi2LastSuccessfulTime, fmi2Terminated } fmi2StatusKind;

typedef void (*fmi2CallbackLogger)(void *, fmi2String, fmi2Status, fmi2String, fmi2String, ...);
typedef void *(*fmi2CallbackAllocateMemory)(size_t, size_t);
typedef void (*fmi2CallbackFreeMemory)(void *);
typedef void (*fmi2StepFinished)(void *, fmi2Status);

typedef struct {
  fmi2CallbackLogger logger;
  fmi2CallbackAllocateMemory allocateMemory;
  fmi2CallbackFreeMemory freeMemory;
  fmi2StepFinished stepFinished;
  void *componentEnvironment;
} fmi2CallbackFunctions;

typedef struct {
  int newDiscreteStatesNeeded, terminateSimulation, nominalsOfContinuousStatesChanged,
      valuesOfContinuousStatesChanged, nextEventTimeDefined;
  double nextEventTime;
} fmi2EventInfo;

/* Declares a function and its <name>TYPE. A method takes the instance first and returns a status. */
#define FMI2_DECLARE_(result, name, parameters) \
  typedef result name##TYPE parameters;         \
  FMI2_Export name##TYPE name
#define FMI2_METHOD0_(name) FMI2_DECLARE_(fmi2Status, name, (fmi2Component))
#define FMI2_METHOD_(name, ...) FMI2_DECLARE_(fmi2Status, name, (fmi2Component, __VA_ARGS__))
#define FMI2_VARIABLES_ const fmi2ValueReference *, size_t
#define FMI2_ACCESSORS_(T)                                  \
  FMI2_METHOD_(fmi2Get##T, FMI2_VARIABLES_, fmi2##T *);       \
  FMI2_METHOD_(fmi2Set##T, FMI2_VARIABLES_, const fmi2##T *); \
  FMI2_METHOD_(fmi2Get##T##Status, fmi2StatusKind, fmi2##T *)

/* Life cycle */
FMI2_DECLARE_(const char *, fmi2GetVersion, (void));
FMI2_DECLARE_(const char *, fmi2GetTypesPlatform, (void));
FMI2_DECLARE_(fmi2Component, fmi2Instantiate,
              (fmi2String, fmi2Type, fmi2String, fmi2String, const fmi2CallbackFunctions *, int, int));
FMI2_DECLARE_(void, fmi2FreeInstance, (fmi2Component));
FMI2_METHOD_(fmi2SetDebugLogging, int, size_t, const fmi2String *);
FMI2_METHOD_(fmi2SetupExperiment, int, double, double, int, double);
FMI2_METHOD0_(fmi2EnterInitializationMode);
FMI2_METHOD0_(fmi2ExitInitializationMode);
FMI2_METHOD0_(fmi2Terminate);
FMI2_METHOD0_(fmi2Reset);

/* Values */
FMI2_ACCESSORS_(Real);
FMI2_ACCESSORS_(Integer);
FMI2_ACCESSORS_(Boolean);
FMI2_ACCESSORS_(String);
FMI2_METHOD_(fmi2GetDirectionalDerivative, FMI2_VARIABLES_, FMI2_VARIABLES_, const double *, double *);

/* Saved states */
FMI2_METHOD_(fmi2GetFMUstate, void **);
FMI2_METHOD_(fmi2SetFMUstate, void *);
FMI2_METHOD_(fmi2FreeFMUstate, void **);
FMI2_METHOD_(fmi2SerializedFMUstateSize, void *, size_t *);
FMI2_METHOD_(fmi2SerializeFMUstate, void *, char *, size_t);
FMI2_METHOD_(fmi2DeSerializeFMUstate, const char *, size_t, void **);

/* Co-simulation */
FMI2_METHOD_(fmi2DoStep, double, double, int);
FMI2_METHOD0_(fmi2CancelStep);
FMI2_METHOD_(fmi2GetStatus, fmi2StatusKind, fmi2Status *);
FMI2_METHOD_(fmi2SetRealInputDerivatives, FMI2_VARIABLES_, const int *, const double *);
FMI2_METHOD_(fmi2GetRealOutputDerivatives, FMI2_VARIABLES_, const int *, double *);

/* Model exchange */
FMI2_METHOD0_(fmi2EnterEventMode);
FMI2_METHOD0_(fmi2EnterContinuousTimeMode);
FMI2_METHOD_(fmi2NewDiscreteStates, fmi2EventInfo *);
FMI2_METHOD_(fmi2CompletedIntegratorStep, int, int *, int *);
FMI2_METHOD_(fmi2SetTime, double);
FMI2_METHOD_(fmi2SetContinuousStates, const double *, size_t);
FMI2_METHOD_(fmi2GetContinuousStates, double *, size_t);
FMI2_METHOD_(fmi2GetNominalsOfContinuousStates, double *, size_t);
FMI2_METHOD_(fmi2GetDerivatives, double *, size_t);
FMI2_METHOD_(fmi2GetEventIndicators, double *, size_t);

#ifdef __cplusplus
}
#endif
#endif
