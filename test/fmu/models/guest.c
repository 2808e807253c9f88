/* Depends on its host: reads a resource, calls libm, and has a function named like one of Node's. */
enum { RESOURCE, COSINE, OWN, VARIABLE_COUNT };
#include <string.h>

#include "consort-fmu.h"

__attribute__((noinline)) unsigned long zlibCompileFlags(void) { return 12345; }

static void fmu_start(Fmu *fmu) {}

static Outcome fmu_update(Fmu *fmu) {
  /* Like many FMUs, it does not decode the URI, and adds no separator to FMI 3's path. */
  char path[5000];
  if (FMI_VERSION == 3) snprintf(path, sizeof path, "%sdata/number.txt", fmu->resources);
  else snprintf(path, sizeof path, "%s/data/number.txt", fmu->resources + strlen("file://"));
  FILE *file = fopen(path, "r");
  if (!file) return fmu_log(fmu, FMU_ERROR, "cannot open %s", path);
  int found = fscanf(file, "%lf", &fmu->v[RESOURCE]);
  fclose(file);
  fmu->v[COSINE] = cos(fmu->v[RESOURCE]);
  fmu->v[OWN] = zlibCompileFlags();
  return found == 1 ? FMU_OK : FMU_ERROR;
}

static Outcome fmu_step(Fmu *fmu, double span) { return FMU_OK; }
