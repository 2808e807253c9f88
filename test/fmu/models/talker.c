/* Logs through FMI 2's variadic logger, with more arguments than fit in registers. */
enum { UNUSED, VARIABLE_COUNT };
#include "consort-fmu.h"

static void fmu_start(Fmu *fmu) {}
static Outcome fmu_update(Fmu *fmu) { return FMU_OK; }

static Outcome fmu_step(Fmu *fmu, double span) {
  (void)fmu_log(fmu, FMU_WARNING, "%s|%5d|%-4u|%lld|%zx|%c|%.*f|%e|100%%", "µs", -42, 7u, -9007199254740993LL,
                (size_t)255, 'z', 2, 3.14159, 1500.0);
  (void)fmu_log(fmu, FMU_WARNING, "%g %g %g %g %g %d %g %g %g %g %s %g %d", 1.5, 2.5, 3.5, 4.5, 5.5, 6, 7.5, 8.5,
                9.5, 10.5, "eleven", 12.5, -13);
  (void)fmu_log(fmu, FMU_WARNING, "5% slower, %d then %Lf then %s", 1, 2.0L, "lost");
  return FMU_OK;
}
