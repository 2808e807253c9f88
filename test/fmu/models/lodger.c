/* A bad lodger: it adopts the environment's locale for numbers, and crashes when its library is unloaded. */
enum { PARSED, IS_C_LOCALE, VARIABLE_COUNT };
#include <locale.h>
#include <string.h>

#include "consort-fmu.h"

__attribute__((destructor)) static void unload(void) { *(volatile int *)NULL = 1; }

static void fmu_start(Fmu *fmu) {
  /* This gives null for a locale that is not installed, so the test needs none. */
  const char *adopted = setlocale(LC_NUMERIC, "");
  fmu->v[IS_C_LOCALE] = adopted && strcmp(adopted, "C") == 0;
  fmu->v[PARSED] = atof("1.5");
}

static Outcome fmu_update(Fmu *fmu) { return FMU_OK; }
static Outcome fmu_step(Fmu *fmu, double span) { return FMU_OK; }
