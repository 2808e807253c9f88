interface System {
  readonly name: string;
  /** FMI 2's folder for x86-64. On macOS it may hold a universal binary. */
  readonly fmi2Folder: string;
  readonly extension: string;
}

const SYSTEMS: Partial<Record<NodeJS.Platform, System>> = {
  darwin: { name: 'darwin', fmi2Folder: 'darwin64', extension: '.dylib' },
  win32: { name: 'windows', fmi2Folder: 'win64', extension: '.dll' },
};
const ARCHITECTURES: Partial<Record<NodeJS.Architecture, string>> = { x64: 'x86_64', arm64: 'aarch64' };

const { platform, arch } = process;
const system = SYSTEMS[platform] ?? { name: platform, fmi2Folder: `${platform}64`, extension: '.so' };

/** Pointers and variadic arguments are handled for these two 64-bit architectures only. */
export const IS_SUPPORTED = arch in ARCHITECTURES;

/** This machine in FMI 3's words, such as `x86_64-linux`. */
export const PLATFORM = `${ARCHITECTURES[arch] ?? arch}-${system.name}`;

/** The folders under `binaries` that may hold a library for this machine, best first. */
export const BINARY_FOLDERS: readonly string[] =
  arch === 'x64' || platform === 'darwin' ? [PLATFORM, system.fmi2Folder] : [PLATFORM];

export const LIBRARY_EXTENSION = system.extension;
