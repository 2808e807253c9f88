/* FMI 2 sources may include this name. Consort keeps the whole interface in one header. */
#include "fmi2Functions.h"
