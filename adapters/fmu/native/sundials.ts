import { InputError } from 'consort/adapter';
import koffi, { type LibraryHandle } from 'koffi';
import type { Native, Pointer } from './library.js';
// Loading a library makes koffi's settings final, so the module that chooses them must come first.
import './library.js';

const FILES: Partial<Record<NodeJS.Platform, string>> = {
  darwin: 'libsundials_cvode.6.dylib',
  win32: 'sundials_cvode.dll',
};

export type Sundials = ReturnType<typeof bindAll>;

/** Also keeps each library from being unloaded. */
const loaded = new Map<string, Sundials>();

/** The functions of SUNDIALS 6 that CVODE needs. Its library holds the serial vectors and dense solver too. */
export function loadSundials(): Sundials {
  const file = process.env.CONSORT_CVODE || (FILES[process.platform] ?? 'libsundials_cvode.so.6');
  try {
    const sundials = loaded.get(file) ?? bindAll(file, koffi.load(file));
    loaded.set(file, sundials);
    return sundials;
  } catch {
    throw new InputError(
      `"solver: cvode" needs SUNDIALS 6, and ${file} does not load as that. Install it ` +
        '(Debian: apt-get install libsundials-cvode6), name its library in CONSORT_CVODE, or use "solver: rk45".',
    );
  }
}

function bindAll(file: string, library: LibraryHandle) {
  const call = (prototype: string): Native => library.func(prototype);
  const make = (prototype: string): Native<Pointer> => library.func(`void *${prototype}`);
  return {
    file,
    library,
    createContext: call('int SUNContext_Create(void *, void *)'),
    freeContext: call('int SUNContext_Free(void *)'),
    wrapVector: make('N_VMake_Serial(int64_t, void *, void *)'),
    dataOf: make('N_VGetArrayPointer(void *)'),
    freeVector: call('void N_VDestroy(void *)'),
    createMatrix: make('SUNDenseMatrix(int64_t, int64_t, void *)'),
    freeMatrix: call('void SUNMatDestroy(void *)'),
    createLinearSolver: make('SUNLinSol_Dense(void *, void *, void *)'),
    freeLinearSolver: call('int SUNLinSolFree(void *)'),
    create: make('CVodeCreate(int, void *)'),
    init: call('int CVodeInit(void *, void *, double, void *)'),
    reinit: call('int CVodeReInit(void *, double, void *)'),
    setErrorFile: call('int CVodeSetErrFile(void *, void *)'),
    setTolerances: call('int CVodeSVtolerances(void *, double, void *)'),
    setLinearSolver: call('int CVodeSetLinearSolver(void *, void *, void *)'),
    setStopTime: call('int CVodeSetStopTime(void *, double)'),
    step: call('int CVode(void *, double, void *, void *, int)'),
    interpolate: call('int CVodeGetDky(void *, double, int, void *)'),
    free: call('void CVodeFree(void *)'),
  };
}
