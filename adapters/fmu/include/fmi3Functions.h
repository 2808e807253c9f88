/* The C interface of FMI 3, which an importer supplies to the FMUs that it compiles.
 *
 * FMI3_FUNCTION_PREFIX is accepted and has no effect, as under the standard's FMI3_OVERRIDE_FUNCTION_PREFIX:
 * Consort builds each FMU into a library of its own, where names cannot clash. */
#ifndef fmi3Functions_h
#define fmi3Functions_h
#define fmi3FunctionTypes_h
#define fmi3PlatformTypes_h

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#define fmi3Version "3.0"
#define fmi3FullName(name) name
#define fmi3False false
#define fmi3True true
#define fmi3ClockInactive false
#define fmi3ClockActive true

#if !defined(FMI3_Export) && defined(_WIN32)
#define FMI3_Export __declspec(dllexport)
#elif !defined(FMI3_Export)
#define FMI3_Export __attribute__((visibility("default")))
#endif

#ifdef __cplusplus
extern "C" {
#endif

typedef void *fmi3Instance, *fmi3InstanceEnvironment, *fmi3FMUState;
typedef uint32_t fmi3ValueReference;
typedef bool fmi3Clock;
typedef char fmi3Char;
typedef uint8_t fmi3Byte;
typedef const uint8_t *fmi3Binary;

typedef enum { fmi3OK, fmi3Warning, fmi3Discard, fmi3Error, fmi3Fatal } fmi3Status;
typedef enum { fmi3IntervalNotYetKnown, fmi3IntervalUnchanged, fmi3IntervalChanged } fmi3IntervalQualifier;
typedef enum {
  fmi3Independent, fmi3Constant, fmi3Fixed, fmi3Tunable, fmi3Discrete, fmi3Dependent
} fmi3DependencyKind;

typedef void (*fmi3LogMessageCallback)(void *, fmi3Status, const char *, const char *);
typedef void (*fmi3IntermediateUpdateCallback)(void *, double, bool, bool, bool, bool, bool *, double *);
typedef void (*fmi3ClockUpdateCallback)(void *);
typedef void (*fmi3LockPreemptionCallback)(void), (*fmi3UnlockPreemptionCallback)(void);

/* Declares a function and its <name>TYPE. A method takes the instance first and returns a status. */
#define FMI3_DECLARE_(result, name, parameters) \
  typedef result name##TYPE parameters;         \
  FMI3_Export name##TYPE name
#define FMI3_METHOD0_(name) FMI3_DECLARE_(fmi3Status, name, (fmi3Instance))
#define FMI3_METHOD_(name, ...) FMI3_DECLARE_(fmi3Status, name, (fmi3Instance, __VA_ARGS__))
#define FMI3_CONSTRUCTOR_(name, ...) \
  FMI3_DECLARE_(fmi3Instance, name, (const char *, const char *, const char *, bool, bool, __VA_ARGS__))
#define FMI3_VARIABLES_ const fmi3ValueReference *, size_t
#define FMI3_VALUE_TYPE_(T, ctype)                            \
  typedef ctype fmi3##T;                                      \
  FMI3_METHOD_(fmi3Get##T, FMI3_VARIABLES_, fmi3##T *, size_t); \
  FMI3_METHOD_(fmi3Set##T, FMI3_VARIABLES_, const fmi3##T *, size_t)

/* Life cycle */
FMI3_DECLARE_(const char *, fmi3GetVersion, (void));
FMI3_CONSTRUCTOR_(fmi3InstantiateCoSimulation, bool, bool, FMI3_VARIABLES_, void *, fmi3LogMessageCallback,
                  fmi3IntermediateUpdateCallback);
FMI3_CONSTRUCTOR_(fmi3InstantiateModelExchange, void *, fmi3LogMessageCallback);
FMI3_CONSTRUCTOR_(fmi3InstantiateScheduledExecution, void *, fmi3LogMessageCallback, fmi3ClockUpdateCallback,
                  fmi3LockPreemptionCallback, fmi3UnlockPreemptionCallback);
FMI3_DECLARE_(void, fmi3FreeInstance, (fmi3Instance));
FMI3_METHOD_(fmi3SetDebugLogging, bool, size_t, const char *const *);
FMI3_METHOD0_(fmi3EnterConfigurationMode);
FMI3_METHOD0_(fmi3ExitConfigurationMode);
FMI3_METHOD_(fmi3EnterInitializationMode, bool, double, double, bool, double);
FMI3_METHOD0_(fmi3ExitInitializationMode);
FMI3_METHOD0_(fmi3Terminate);
FMI3_METHOD0_(fmi3Reset);

/* Values */
FMI3_VALUE_TYPE_(Float32, float);
FMI3_VALUE_TYPE_(Float64, double);
FMI3_VALUE_TYPE_(Int8, int8_t);
FMI3_VALUE_TYPE_(Int16, int16_t);
FMI3_VALUE_TYPE_(Int32, int32_t);
FMI3_VALUE_TYPE_(Int64, int64_t);
FMI3_VALUE_TYPE_(UInt8, uint8_t);
FMI3_VALUE_TYPE_(UInt16, uint16_t);
FMI3_VALUE_TYPE_(UInt32, uint32_t);
FMI3_VALUE_TYPE_(UInt64, uint64_t);
FMI3_VALUE_TYPE_(Boolean, bool);
FMI3_VALUE_TYPE_(String, const char *);
FMI3_METHOD_(fmi3GetBinary, FMI3_VARIABLES_, size_t *, fmi3Binary *, size_t);
FMI3_METHOD_(fmi3SetBinary, FMI3_VARIABLES_, const size_t *, const fmi3Binary *, size_t);

/* Dependencies and partial derivatives */
FMI3_METHOD_(fmi3GetNumberOfVariableDependencies, uint32_t, size_t *);
FMI3_METHOD_(fmi3GetVariableDependencies, uint32_t, size_t *, uint32_t *, size_t *, fmi3DependencyKind *,
             size_t);
FMI3_METHOD_(fmi3GetDirectionalDerivative, FMI3_VARIABLES_, FMI3_VARIABLES_, const double *, size_t, double *,
             size_t);
FMI3_METHOD_(fmi3GetAdjointDerivative, FMI3_VARIABLES_, FMI3_VARIABLES_, const double *, size_t, double *,
             size_t);

/* Saved states */
FMI3_METHOD_(fmi3GetFMUState, void **);
FMI3_METHOD_(fmi3SetFMUState, void *);
FMI3_METHOD_(fmi3FreeFMUState, void **);
FMI3_METHOD_(fmi3SerializedFMUStateSize, void *, size_t *);
FMI3_METHOD_(fmi3SerializeFMUState, void *, uint8_t *, size_t);
FMI3_METHOD_(fmi3DeserializeFMUState, const uint8_t *, size_t, void **);

/* Events and clocks */
FMI3_METHOD0_(fmi3EnterEventMode);
FMI3_METHOD0_(fmi3EvaluateDiscreteStates);
FMI3_METHOD_(fmi3UpdateDiscreteStates, bool *, bool *, bool *, bool *, bool *, double *);
FMI3_METHOD_(fmi3GetClock, FMI3_VARIABLES_, bool *);
FMI3_METHOD_(fmi3SetClock, FMI3_VARIABLES_, const bool *);
FMI3_METHOD_(fmi3GetIntervalDecimal, FMI3_VARIABLES_, double *, fmi3IntervalQualifier *);
FMI3_METHOD_(fmi3SetIntervalDecimal, FMI3_VARIABLES_, const double *);
FMI3_METHOD_(fmi3GetIntervalFraction, FMI3_VARIABLES_, uint64_t *, uint64_t *, fmi3IntervalQualifier *);
FMI3_METHOD_(fmi3SetIntervalFraction, FMI3_VARIABLES_, const uint64_t *, const uint64_t *);
FMI3_METHOD_(fmi3GetShiftDecimal, FMI3_VARIABLES_, double *);
FMI3_METHOD_(fmi3SetShiftDecimal, FMI3_VARIABLES_, const double *);
FMI3_METHOD_(fmi3GetShiftFraction, FMI3_VARIABLES_, uint64_t *, uint64_t *);
FMI3_METHOD_(fmi3SetShiftFraction, FMI3_VARIABLES_, const uint64_t *, const uint64_t *);
FMI3_METHOD_(fmi3ActivateModelPartition, uint32_t, double);

/* Co-simulation */
FMI3_METHOD0_(fmi3EnterStepMode);
FMI3_METHOD_(fmi3DoStep, double, double, bool, bool *, bool *, bool *, double *);
FMI3_METHOD_(fmi3GetOutputDerivatives, FMI3_VARIABLES_, const int32_t *, double *, size_t);

/* Model exchange */
FMI3_METHOD0_(fmi3EnterContinuousTimeMode);
FMI3_METHOD_(fmi3CompletedIntegratorStep, bool, bool *, bool *);
FMI3_METHOD_(fmi3SetTime, double);
FMI3_METHOD_(fmi3GetNumberOfContinuousStates, size_t *);
FMI3_METHOD_(fmi3SetContinuousStates, const double *, size_t);
FMI3_METHOD_(fmi3GetContinuousStates, double *, size_t);
FMI3_METHOD_(fmi3GetNominalsOfContinuousStates, double *, size_t);
FMI3_METHOD_(fmi3GetContinuousStateDerivatives, double *, size_t);
FMI3_METHOD_(fmi3GetNumberOfEventIndicators, size_t *);
FMI3_METHOD_(fmi3GetEventIndicators, double *, size_t);

#ifdef __cplusplus
}
#endif
#endif
