/* FMI 3 sources may include this name. Consort keeps the whole interface in one header. */
#include "fmi3Functions.h"
