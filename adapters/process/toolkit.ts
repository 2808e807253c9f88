/** `consort/adapter/process`: for adapters whose simulator speaks the process protocol. */

export { type CppProgram, compileProgram } from './compile.js';
export { openProgram, type ProgramSettings, seedOf } from './open-program.js';
export { programKeys, sourceFiles } from './options.js';
